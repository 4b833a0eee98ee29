using Overlens.Imaging;
using Overlens.Media.Files;
using SkiaSharp;

namespace Overlens.Media.Pictures;

/// <summary>Decodes PNG, JPEG, WebP, BMP and GIF straight into a frame.</summary>
internal static unsafe class SkiaDecoder
{
    public static Frame Decode(ReadOnlySpan<byte> file, string name)
    {
        // Skia calls a PNG with a huge side invalid; this gives the true reason.
        if (PngChunks.Size(file) is var (width, height))
            InputFile.CheckSize(name, width, height);
        if (JpegSegments.IsCutOffProgressive(file))
            throw InputFile.CutOff(name);

        fixed (byte* start = file)
        {
            using SKData data = SKData.Create((nint)start, file.Length);
            using SKCodec codec = SKCodec.Create(new SKMemoryStream(data), out SKCodecResult opened)
                ?? throw Failure(name, opened);
            Frame stored = Pixels(codec, name);
            SKEncodedOrigin origin = PngChunks.Orientation(file) ?? codec.EncodedOrigin;
            if (origin == SKEncodedOrigin.TopLeft)
                return stored;
            using (stored)
                return ExifOrientation.Upright(stored, origin);
        }
    }

    public static bool IsAnimated(string path)
    {
        using FileStream stream = InputFile.Open(path);
        using SKCodec? codec = SKCodec.Create(stream);
        return codec?.FrameCount > 1;
    }

    private static Frame Pixels(SKCodec codec, string name)
    {
        SKImageInfo stored = codec.Info;
        InputFile.CheckSize(name, stored.Width, stored.Height);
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
