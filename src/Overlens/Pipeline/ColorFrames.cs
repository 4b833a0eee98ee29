using System.Diagnostics.CodeAnalysis;
using Overlens.Imaging;

namespace Overlens.Pipeline;

/// <summary>Passes frames on, turning grey ones to RGB so that what is drawn on them keeps its colours.</summary>
internal sealed class ColorFrames(FrameSource source) : FrameSource
{
    private Frame? _gray;

    public override bool Read([NotNullWhen(true)] ref Frame? frame)
    {
        if (_gray is null)
        {
            if (!source.Read(ref frame))
                return false;
            if (frame.Format != PixelFormat.Gray8)
                return true;
            (_gray, frame) = (frame, null);
        }
        else if (!source.Read(ref _gray))
        {
            return false;
        }

        frame = Frame.Reuse(ref frame, _gray.Width, _gray.Height, PixelFormat.Rgb24);
        _gray.CopyTo(frame);
        return true;
    }
}
