using System.Buffers.Binary;
using System.IO.Compression;
using Overlens.Media.Files;

namespace Overlens.Media.Pictures;

/// <summary>Reads all the bits of a 16-bit PNG, of which Skia gives only the high byte.</summary>
internal static class DeepPng
{
    public const byte UpFilter = 2;

    /// <summary>The first pixel and the steps of each pass of an interlaced picture.</summary>
    private static readonly (int X, int Y, int Across, int Down)[] Adam7 =
        [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2)];

    /// <summary>Takes a pixel's grey, or its red, green and blue, by its place in the picture, row by row.</summary>
    public delegate void PixelTaker(int index, ReadOnlySpan<ushort> color);

    public static bool Is(ReadOnlySpan<byte> file) => PngChunks.Find(file, "IHDR"u8) is [.., 16, _, _, _, _];

    /// <summary>Reads a picture whose size the caller has checked.</summary>
    public static void Read(ReadOnlySpan<byte> file, string name, int width, int height, PixelTaker take)
    {
        ReadOnlySpan<byte> header = PngChunks.Find(file, "IHDR"u8);
        int channels = PngChunks.Channels(header[^4]);
        using var packed = new MemoryStream();
        foreach (Range chunk in PngChunks.FindAll(file, "IDAT"u8))
            packed.Write(file[chunk]);
        packed.Position = 0;
        try
        {
            using var zlib = new ZLibStream(packed, CompressionMode.Decompress);
            foreach ((int X, int Y, int Across, int Down) pass in header[^1] == 0 ? [(0, 0, 1, 1)] : Adam7)
            {
                if (pass.X < width)
                    ReadPass(zlib, width, height, channels, pass, take);
            }

            // Reading to the end tests zlib's checksum.
            if (zlib.ReadByte() >= 0)
                throw new InvalidDataException();
        }
        catch (EndOfStreamException)
        {
            throw InputFile.CutOff(name);
        }
        catch (Exception e) when (e is InvalidDataException or IOException)
        {
            throw InputFile.Damaged(name, "its pixels can't be unpacked");
        }
    }

    private static void ReadPass(
        Stream zlib, int width, int height, int channels, (int X, int Y, int Across, int Down) pass, PixelTaker take)
    {
        (int count, int step) = ((width - pass.X + pass.Across - 1) / pass.Across, sizeof(ushort) * channels);
        Span<ushort> color = stackalloc ushort[channels < 3 ? 1 : 3];

        // Each row starts with a pixel of zeros, which is what the filters take to lie left of the picture.
        byte[] row = new byte[(count + 1) * step], above = new byte[row.Length];
        for (int y = pass.Y; y < height; y += pass.Down, (row, above) = (above, row))
        {
            int filter = zlib.ReadByte();
            zlib.ReadExactly(row.AsSpan(step));
            for (int i = step; i < row.Length; i++)
            {
                row[i] += (byte)(filter switch
                {
                    0 => 0,
                    1 => row[i - step],
                    UpFilter => above[i],
                    3 => (row[i - step] + above[i]) / 2,
                    4 => Paeth(row[i - step], above[i], above[i - step]),
                    _ => throw new InvalidDataException(),
                });
            }

            for (int i = 0; i < count; i++)
            {
                for (int c = 0; c < color.Length; c++)
                    color[c] = BinaryPrimitives.ReadUInt16BigEndian(row.AsSpan((i + 1) * step + sizeof(ushort) * c));
                take(y * width + pass.X + i * pass.Across, color);
            }
        }
    }

    private static int Paeth(int left, int up, int corner)
    {
        (int toLeft, int toUp) = (Math.Abs(up - corner), Math.Abs(left - corner));
        int toCorner = Math.Abs(left + up - 2 * corner);
        return toLeft <= toUp && toLeft <= toCorner ? left : toUp <= toCorner ? up : corner;
    }
}
