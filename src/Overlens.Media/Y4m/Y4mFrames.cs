using Overlens.Imaging;
using Overlens.Media.Files;
using Overlens.Media.Video;

namespace Overlens.Media.Y4m;

internal enum FrameRead
{
    Whole,
    End,
    CutOff,
}

/// <summary>Reads the frames that follow a Y4M header, from a file, standard input or ffmpeg.</summary>
/// <param name="stream">The stream, after its header.</param>
/// <param name="name">What messages call it.</param>
/// <param name="header">What the frames are to be.</param>
/// <param name="toneMap">What makes them of the stream's deeper ones, if it has such.</param>
internal sealed class Y4mFrames(Stream stream, string name, Y4mHeader header, ToneMap? toneMap = null)
{
    private readonly PixelFormat _format = header.Format ?? throw new InputException(
        $"{name} is not 8-bit 4:2:0, 4:2:2, 4:4:4 or grey Y4M. Make it with FFmpeg's -pix_fmt yuv420p.");

    /// <summary>A frame's line without tags.</summary>
    public static ReadOnlySpan<byte> Marker => "FRAME\n"u8;

    public long Count { get; private set; }

    public FrameRead Read(ref Frame? frame)
    {
        Span<byte> line = stackalloc byte[Marker.Length];
        int length = stream.ReadAtLeast(line, line.Length, throwOnEndOfStream: false);
        if (length < line.Length)
            return length == 0 ? FrameRead.End : FrameRead.CutOff;
        if (!line.StartsWith(Marker[..^1]))
            throw InputFile.Damaged(name, $"frame {Count} is not where its header says");
        for (int next = line[^1]; next != '\n'; next = stream.ReadByte())
        {
            if (next < 0 || ++length > Y4mHeader.MaxLineBytes)
                return FrameRead.CutOff;
        }

        // A frame over the caller's memory is not one run of bytes.
        if (frame is { Packed.IsEmpty: true })
        {
            frame.Dispose();
            frame = null;
        }

        Frame target = Frame.Reuse(ref frame, header.Width, header.Height, _format);
        Span<byte> bytes = toneMap is null ? target.Packed.Span : toneMap.Input;
        if (stream.ReadAtLeast(bytes, bytes.Length, false) < bytes.Length)
            return FrameRead.CutOff;
        toneMap?.Apply(target);
        target.Encoding = header.Clip.Colors.Encoding(header.Height);
        target.PixelAspect = header.Clip.PixelAspect.Value;
        target.Turn = header.Clip.Turn;
        target.Time = header.Clip.Rate.TimeOf(Count++);
        return FrameRead.Whole;
    }
}
