using System.Diagnostics.CodeAnalysis;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Pipeline;

namespace Overlens.Desktop;

/// <summary>Plays a video, a folder or one picture over and over, with times that keep rising.</summary>
/// <param name="reader">The file as it is open now. It is disposed with this.</param>
/// <param name="reopen">Opens it from its start.</param>
internal sealed class LoopedFile(MediaReader reader, Func<MediaReader> reopen) : FrameSource
{
    private Frame? _still;
    private double _time;

    public override bool Read([NotNullWhen(true)] ref Frame? frame)
    {
        if (reader.IsStill)
        {
            if (_still is null && !reader.Read(ref _still))
                return false;
            frame = Frame.Reuse(ref frame, _still.Width, _still.Height, _still.Format);
            frame.Encoding = _still.Encoding;
            _still.CopyTo(frame);
        }
        else if (!reader.Read(ref frame))
        {
            reader.Dispose();
            reader = reopen();
            if (!reader.Read(ref frame))
                return false;
        }

        frame.Time = _time;
        _time += 1 / reader.FrameRate;
        return true;
    }

    protected override void Dispose(bool disposing)
    {
        _still?.Dispose();
        reader.Dispose();
        base.Dispose(disposing);
    }
}
