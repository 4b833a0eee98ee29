using Overlens.Imaging;
using SkiaSharp;

namespace Overlens.Media.Clips;

/// <summary>
/// Stretches anamorphic frames to the width that a player shows, for all that can't be told a pixel aspect.
/// </summary>
internal sealed class SquarePixels : IDisposable
{
    private Frame? _stored, _shown;

    public static int Width(int width, int height, double pixelAspect) =>
        (int)Math.Clamp(Math.Round(width * pixelAspect), 1, Math.Min(Frame.MaxSide, Frame.MaxPixels / height));

    /// <summary>The frame itself if its pixels are square, and else a copy that holds until the next call.</summary>
    public unsafe Frame Of(Frame frame)
    {
        int width = Width(frame.Width, frame.Height, frame.PixelAspect);
        if (width == frame.Width)
            return frame;

        (PixelFormat format, SKColorType type) = frame.Format == PixelFormat.Gray8
            ? (PixelFormat.Gray8, SKColorType.Gray8)
            : (PixelFormat.Rgba, SKColorType.Rgba8888);
        Frame stored = Frame.Reuse(ref _stored, frame.Width, frame.Height, format);
        Frame shown = Frame.Reuse(ref _shown, width, frame.Height, format);
        frame.CopyTo(stored);
        fixed (byte* from = stored.Packed.Span, to = shown.Packed.Span)
        {
            using var source = new SKPixmap(new(stored.Width, stored.Height, type, SKAlphaType.Opaque), (nint)from);
            using var target = new SKPixmap(new(shown.Width, shown.Height, type, SKAlphaType.Opaque), (nint)to);
            source.ScalePixels(target, new SKSamplingOptions(SKCubicResampler.CatmullRom));
        }

        shown.Time = frame.Time;
        return shown;
    }

    public void Dispose()
    {
        _stored?.Dispose();
        _shown?.Dispose();
    }
}
