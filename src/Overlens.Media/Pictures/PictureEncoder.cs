using System.Text;
using Overlens.Imaging;
using Overlens.Media.Clips;
using SkiaSharp;

namespace Overlens.Media.Pictures;

/// <summary>Writes frames of any format as pictures of one kind, given by its extension in lower case.</summary>
internal sealed class PictureEncoder(string extension) : IDisposable
{
    public static readonly string[] Extensions = [".png", ".jpg", ".jpeg", ".webp", ".pgm", ".ppm"];

    /// <summary>High enough that a marker's edges show no ringing.</summary>
    private const int LossyQuality = 95;

    private const int WebPMaxSide = 16383;

    /// <summary>One filter and zlib's fastest level: trying all five at the usual level takes far longer.</summary>
    private static readonly SKPngEncoderOptions FastPng = new(SKPngEncoderFilterFlags.Sub, zLibLevel: 1);

    private readonly SquarePixels _square = new();
    private Frame? _converted;

    public void Write(Frame frame, Stream stream, string name)
    {
        frame = _square.Of(frame);
        if (extension is ".pgm" or ".ppm")
            WriteNetpbm(frame, stream);
        else
            WriteWithSkia(frame, stream, name);
    }

    public void Dispose()
    {
        _converted?.Dispose();
        _square.Dispose();
    }

    private void WriteNetpbm(Frame frame, Stream stream)
    {
        bool gray = extension == ".pgm";
        stream.Write(Encoding.ASCII.GetBytes($"P{(gray ? 5 : 6)}\n{frame.Width} {frame.Height}\n255\n"));
        stream.Write(Packed(frame, gray ? PixelFormat.Gray8 : PixelFormat.Rgb24).Packed.Span);
    }

    private unsafe void WriteWithSkia(Frame frame, Stream stream, string name)
    {
        if (extension == ".webp" && Math.Max(frame.Width, frame.Height) > WebPMaxSide)
            throw new InputException($"{name} can't hold a side of over {WebPMaxSide} pixels. Write a PNG instead.");

        bool gray = frame.Format == PixelFormat.Gray8;
        frame = Packed(frame, gray ? PixelFormat.Gray8 : PixelFormat.Rgba);
        var info = new SKImageInfo(
            frame.Width,
            frame.Height,
            gray ? SKColorType.Gray8 : SKColorType.Rgba8888,
            Transparency.IsOpaque(frame) ? SKAlphaType.Opaque : SKAlphaType.Unpremul);
        fixed (byte* pixels = frame.Packed.Span)
        {
            // Encoded in memory first, because an exception from the stream can't cross Skia's native code.
            using var pixmap = new SKPixmap(info, (nint)pixels);
            using SKData encoded = extension switch
            {
                ".png" => pixmap.Encode(FastPng),
                ".webp" => pixmap.Encode(new SKWebpEncoderOptions(SKWebpEncoderCompression.Lossy, LossyQuality)),
                _ => pixmap.Encode(new SKJpegEncoderOptions(
                    LossyQuality, SKJpegEncoderDownsample.Downsample444, SKJpegEncoderAlphaOption.Ignore)),
            } ?? throw new InputException($"The picture can't be encoded as {name}. Try a PNG or a smaller picture.");
            stream.Write(encoded.Span);
        }
    }

    private Frame Packed(Frame frame, PixelFormat format)
    {
        if (frame.Format == format && !frame.Packed.IsEmpty)
            return frame;
        Frame converted = Frame.Reuse(ref _converted, frame.Width, frame.Height, format);
        frame.CopyTo(converted);
        return converted;
    }
}
