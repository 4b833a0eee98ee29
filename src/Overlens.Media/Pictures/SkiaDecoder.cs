using Overlens.Imaging;
using Overlens.Media.Files;
using SkiaSharp;

namespace Overlens.Media.Pictures;

/// <summary>Decodes PNG, JPEG, WebP, BMP and GIF straight into a frame.</summary>
internal static unsafe class SkiaDecoder
{
    /// <summary>Each block of 8×8 pixels takes at least one bit.</summary>
    private const int MostJpegPixelsPerByte = 512;

    /// <summary>Turns the picture as <paramref name="origin"/> says, and without that as its EXIF does.</summary>
    public static Frame Decode(ReadOnlySpan<byte> file, string name, WhiteRule white, SKEncodedOrigin? origin = null)
    {
        // Skia calls a PNG with a huge side invalid; this gives the true reason.
        if (PngChunks.Size(file) is var (width, height))
            InputFile.CheckSize(name, width, height);
        if (PngChunks.IsTooShort(file) || JpegSegments.IsCutOffProgressive(file))
            throw InputFile.CutOff(name);

        fixed (byte* start = file)
        {
            using SKData data = SKData.Create((nint)start, file.Length);
            using SKCodec codec = SKCodec.Create(new SKMemoryStream(data), out SKCodecResult opened)
                ?? throw Failure(name, opened);
            Frame stored = Pixels(codec, file.Length, name);
            if (DeepPng.Is(file) && white(WhiteLevel.Brightest(stored)) is < WhiteLevel.Full and var level)
                ReadLowBits(file, name, stored, WhiteLevel.Shift(level));
            return ExifOrientation.Upright(stored, origin ?? PngChunks.Orientation(file) ?? codec.EncodedOrigin);
        }
    }

    public static bool IsAnimated(string path)
    {
        using FileStream stream = InputFile.Open(path);
        using SKCodec? codec = SKCodec.Create(stream);
        return codec?.FrameCount > 1;
    }

    /// <summary>Replaces the colours, and keeps the alpha that Skia has read.</summary>
    private static void ReadLowBits(ReadOnlySpan<byte> file, string name, Frame frame, int shift)
    {
        (int step, int colors) = frame.Format == PixelFormat.Gray8 ? (1, 1) : (4, 3);
        DeepPng.Read(file, name, frame.Width, frame.Height, (index, color) =>
        {
            Span<byte> pixel = frame.Packed.Span.Slice(index * step, colors);
            for (int c = 0; c < colors; c++)
                pixel[c] = byte.CreateSaturating(color[c % color.Length] >> shift);
        });
    }

    private static Frame Pixels(SKCodec codec, long fileBytes, string name)
    {
        SKImageInfo stored = codec.Info;
        InputFile.CheckSize(name, stored.Width, stored.Height);
        if (codec.EncodedFormat == SKEncodedImageFormat.Jpeg
            && (long)stored.Width * stored.Height > MostJpegPixelsPerByte * fileBytes)
        {
            throw InputFile.CutOff(name);
        }

        bool gray = stored.ColorType == SKColorType.Gray8;

        // With no colour space to convert to, Skia leaves the numbers alone.
        var wanted = new SKImageInfo(
            stored.Width,
            stored.Height,
            gray ? SKColorType.Gray8 : SKColorType.Rgba8888,
            stored.AlphaType == SKAlphaType.Opaque ? SKAlphaType.Opaque : SKAlphaType.Unpremul);
        var frame = new Frame(stored.Width, stored.Height, gray ? PixelFormat.Gray8 : PixelFormat.Rgba);
        SKCodecResult result;
        fixed (byte* pixels = frame.Packed.Span)
            result = codec.GetPixels(wanted, (nint)pixels);
        if (result == SKCodecResult.Success)
            return frame;
        frame.Dispose();
        throw Failure(name, result);
    }

    private static InputException Failure(string name, SKCodecResult result) => result == SKCodecResult.IncompleteInput
        ? InputFile.CutOff(name)
        : InputFile.Damaged(name, "its picture can't be decoded");
}
