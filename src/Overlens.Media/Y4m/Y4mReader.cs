using System.Diagnostics.CodeAnalysis;
using Overlens.Imaging;
using Overlens.Media.Clips;
using Overlens.Media.Files;

namespace Overlens.Media.Y4m;

/// <summary>Y4M from a file or a pipe.</summary>
internal sealed class Y4mReader : MediaReader
{
    private readonly Stream _stream;
    private readonly Y4mFrames _frames;

    private Y4mReader(Stream stream, string name, Y4mHeader header, int? count)
        : base(name, header.Width, header.Height, count, header.Clip) =>
        (_stream, _frames) = (stream, new(stream, name, header));

    /// <summary>Takes over a stream whose header has been read.</summary>
    public static Y4mReader Open(Stream stream, string name, Y4mHeader header, Ratio? rate, string[] inputs)
    {
        int? count = null;
        if (stream.CanSeek)
        {
            long frames = (stream.Length - stream.Position) / (Y4mFrames.Marker.Length + header.FrameBytes);
            count = frames > 0 ? int.CreateSaturating(frames) : throw InputFile.CutOff(name);
        }

        Clip clip = header.Clip with { Rate = rate ?? header.Clip.Rate, Inputs = inputs };
        return new(stream, name, header with { Clip = clip }, count);
    }

    public override bool Read([NotNullWhen(true)] ref Frame? frame) => _frames.Read(ref frame) switch
    {
        FrameRead.Whole => frame is not null,
        FrameRead.End when _frames.Count > 0 => false,
        _ => throw InputFile.CutOff(Name),
    };

    protected override void Dispose(bool disposing)
    {
        _stream.Dispose();
        base.Dispose(disposing);
    }
}
