using Overlens.Imaging;

namespace Overlens.Media.Clips;

/// <summary>Turns frames of any format and stride into the bytes of one raw video, without allocating.</summary>
internal sealed class RawFrames(string name, int width, int height, PixelFormat format, YuvEncoding encoding)
    : IDisposable
{
    private Frame? _whole;
    private Frame? _picture;

    /// <summary>
    /// Whether an odd I420 picture gets its last column and row again, as H.264 needs. Padding there keeps every
    /// pixel, and so the camera's calibration, where it was.
    /// </summary>
    public bool PadToEven { get; init; }

    public int Width => PadToEven ? width + (width & 1) : width;

    public int Height => PadToEven ? height + (height & 1) : height;

    /// <summary>The bytes hold until the next call.</summary>
    public ReadOnlySpan<byte> Of(Frame frame)
    {
        if (frame.Width != width || frame.Height != height)
        {
            throw new InputException(
                $"All frames of {name} must have one size, but {frame.File ?? "one"} of {frame.Width}×{frame.Height} "
                + $"follows {width}×{height}. Write a folder, or use pictures of one size.");
        }

        bool padded = Width != width || Height != height;
        if (!padded && frame.Format == format && (!format.IsYuv || frame.Encoding == encoding) && !frame.Packed.IsEmpty)
            return frame.Packed.Span;

        _whole ??= new(Width, Height, format);
        _picture ??= Frame.Wrap(width, height, format, _whole.Planes);
        _picture.Encoding = encoding;
        frame.CopyTo(_picture);

        // The chroma planes round their size up already.
        for (int y = 0; Width != width && y < height; y++)
            _whole.Row(y)[width] = _whole.Row(y)[width - 1];
        if (Height != height)
            _whole.Row(height - 1).CopyTo(_whole.Row(height));
        return _whole.Packed.Span;
    }

    public void Dispose()
    {
        _picture?.Dispose();
        _whole?.Dispose();
    }
}
