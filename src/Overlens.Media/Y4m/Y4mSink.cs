using Overlens.Imaging;
using Overlens.Media.Clips;
using Overlens.Media.Files;
using Overlens.Pipeline;

namespace Overlens.Media.Y4m;

/// <summary>Writes Y4M in the first frame's size, sampling and encoding. It owns the stream and the file.</summary>
internal sealed class Y4mSink(Stream stream, string name, Clip clip, PendingFile? file = null) : FrameSink
{
    private RawFrames? _raw;

    public static Y4mSink ToFile(string path, Clip clip)
    {
        var file = new PendingFile(path, clip.Inputs);
        try
        {
            return new(file.OpenWrite(), path, clip, file);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public override void Write(Frame frame)
    {
        _raw ??= Start(frame);
        ReadOnlySpan<byte> bytes = _raw.Of(frame);
        stream.Write(Y4mFrames.Marker);
        stream.Write(bytes);
    }

    public override void Complete()
    {
        if (_raw is null)
            throw OutputErrors.NoFrames(name);
        stream.Dispose();
        file?.Commit();
    }

    protected override void Dispose(bool disposing)
    {
        stream.Dispose();
        file?.Dispose();
        _raw?.Dispose();
        base.Dispose(disposing);
    }

    private RawFrames Start(Frame first)
    {
        PixelFormat format = first.Format switch
        {
            PixelFormat.Gray8 or PixelFormat.I422 or PixelFormat.I444 => first.Format,
            PixelFormat.Yuyv => PixelFormat.I422,
            _ => PixelFormat.I420,
        };
        YuvEncoding encoding = first.Format.IsYuv ? first.Encoding : clip.Colors.Encoding(first.Height);
        ColorTags colors = format == PixelFormat.Gray8
            ? new(null, FullRange: !clip.IsLimitedGray)
            : new(ColorTags.MatrixOf(encoding), ColorTags.IsFull(encoding));
        stream.Write(new Y4mHeader(first.Width, first.Height, format, clip with { Colors = colors }).ToBytes());
        return new(name, first.Width, first.Height, format, encoding);
    }
}
