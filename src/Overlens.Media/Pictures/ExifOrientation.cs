using System.Buffers.Binary;
using System.Runtime.InteropServices;
using Overlens.Imaging;
using SkiaSharp;

namespace Overlens.Media.Pictures;

/// <summary>EXIF's eight ways to store a picture, named for where the first stored row and column are shown.</summary>
internal static class ExifOrientation
{
    private const int OrientationTag = 0x112, EntryBytes = 12;

    /// <summary>A quarter turn reads down columns; strips this wide keep those rows in the first cache.</summary>
    private const int StripPixels = 64;

    /// <summary>A larger photo is turned in its own memory, which is slower.</summary>
    private const int MostCopiedBytes = 1 << 26;

    /// <summary>Finds the orientation in an EXIF block, which is laid out as a TIFF file.</summary>
    public static SKEncodedOrigin? Read(ReadOnlySpan<byte> exif)
    {
        if (exif.Length < 8)
            return null;
        bool little = exif[0] == 'I';
        uint directory = little
            ? BinaryPrimitives.ReadUInt32LittleEndian(exif[4..])
            : BinaryPrimitives.ReadUInt32BigEndian(exif[4..]);
        if (directory > exif.Length - 2)
            return null;

        ReadOnlySpan<byte> entry = exif[((int)directory + 2)..];
        for (int left = Word(exif[(int)directory..]); left > 0 && entry.Length >= EntryBytes; left--)
        {
            if (Word(entry) == OrientationTag && Word(entry[8..]) is >= 1 and <= 8 and var value)
                return (SKEncodedOrigin)value;
            entry = entry[EntryBytes..];
        }

        return null;

        int Word(ReadOnlySpan<byte> at) => little ? at[0] | at[1] << 8 : at[0] << 8 | at[1];
    }

    /// <summary>Takes over a pooled Gray8 or Rgba frame, and gives it upright.</summary>
    public static Frame Upright(Frame stored, SKEncodedOrigin origin)
    {
        stored.Turn = PictureTurn.FromExif((int)origin);
        if (origin == SKEncodedOrigin.TopLeft)
            return stored;
        int width = stored.Width, lastColumn = width - 1, lastRow = (stored.Height - 1) * width;

        // Where the shown top left pixel is stored, and the steps from it to the right and down.
        (int, int, int) walk = origin switch
        {
            SKEncodedOrigin.TopRight => (lastColumn, -1, width),
            SKEncodedOrigin.BottomRight => (lastRow + lastColumn, -1, -width),
            SKEncodedOrigin.BottomLeft => (lastRow, 1, -width),
            SKEncodedOrigin.LeftTop => (0, width, 1),
            SKEncodedOrigin.RightTop => (lastRow, -width, 1),
            SKEncodedOrigin.RightBottom => (lastRow + lastColumn, -width, -1),
            SKEncodedOrigin.LeftBottom => (lastColumn, width, -1),
            _ => (0, 1, width),
        };
        (int across, int down) = origin >= SKEncodedOrigin.LeftTop ? (stored.Height, width) : (width, stored.Height);
        bool inPlace = stored.Format != PixelFormat.Gray8 && stored.Packed.Length > MostCopiedBytes;
        Frame shown = inPlace ? stored.Reshaped(across, down) : new(across, down, stored.Format);
        if (inPlace)
            GatherInPlace(shown, walk);
        else if (stored.Format == PixelFormat.Gray8)
            Gather(stored.Packed.Span, shown.Packed.Span, 1, shown, walk);
        else
            Gather(Pixels(stored), Pixels(shown), 1, shown, walk);
        shown.Turn = stored.Turn;
        stored.Dispose();
        return shown;
    }

    /// <summary>Takes over a frame that was turned upright, and gives it as its file has it.</summary>
    public static Frame AsStored(Frame shown)
    {
        if (shown.Turn is not { } turn || turn == PictureTurn.None)
            return shown;
        Frame stored = Upright(shown, (SKEncodedOrigin)turn.Inverse.Exif);
        stored.Turn = PictureTurn.None;
        return stored;
    }

    private static Span<uint> Pixels(Frame frame) => MemoryMarshal.Cast<byte, uint>(frame.Packed.Span);

    /// <summary>Moves one channel at a time, which takes a quarter of the memory that a second frame would.</summary>
    private static void GatherInPlace(Frame shown, (int Start, int Right, int Down) walk)
    {
        byte[] channel = GC.AllocateUninitializedArray<byte>(shown.Width * shown.Height);
        for (int c = 0; c < 4; c++)
        {
            Span<byte> bytes = shown.Packed.Span[c..];
            for (int i = 0; i < channel.Length; i++)
                channel[i] = bytes[4 * i];
            Gather<byte>(channel, bytes, 4, shown, walk);
        }
    }

    private static void Gather<T>(
        Span<T> from, Span<T> to, int step, Frame shown, (int Start, int Right, int Down) walk)
    {
        int width = shown.Width, height = shown.Height;
        for (int left = 0; left < width; left += StripPixels)
        {
            int right = Math.Min(left + StripPixels, width);
            for (int y = 0; y < height; y++)
            {
                for (int x = left; x < right; x++)
                    to[(y * width + x) * step] = from[walk.Start + x * walk.Right + y * walk.Down];
            }
        }
    }
}
