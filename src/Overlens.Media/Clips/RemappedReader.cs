using System.Diagnostics.CodeAnalysis;
using Overlens.Imaging;
using Overlens.Lenses;

namespace Overlens.Media.Clips;

/// <summary>
/// An input as another lens would have seen it. That has square pixels, whatever the input has. For a picture that
/// lies another way than the remap's, both lenses are turned, so that it stays upright and whole.
/// </summary>
internal sealed class RemappedReader : MediaReader
{
    private readonly MediaReader _input;
    private readonly Remap _remap;
    private (PictureTurn Turn, Remap Remap)? _turned;
    private Frame? _source;

    public RemappedReader(MediaReader input, Remap remap)
        : this(input, remap, View(remap, remap.From.TurnTo(input.Width, input.Height, input.Clip.Turn)))
    {
    }

    private RemappedReader(MediaReader input, Remap remap, Lens view)
        : base(input.Name, view.Width, view.Height, input.FrameCount,
            input.Clip with { PixelAspect = Ratio.One, Turn = null }) =>
        (_input, _remap, IsStill, Warnings) = (input, remap, input.IsStill, input.Warnings);

    public override bool Read([NotNullWhen(true)] ref Frame? frame)
    {
        bool more = _input.Read(ref _source);
        Warnings = _input.Warnings;
        if (!more)
            return false;
        Remap remap = Turned(_remap.From.TurnTo(_source!.Width, _source.Height, _source.Turn));
        if ((_source.Width, _source.Height) != (remap.From.Width, remap.From.Height))
        {
            throw new InputException(
                $"{_source.File ?? Name} is {_source.Width}×{_source.Height}, after pictures of "
                + $"{remap.From.Width}×{remap.From.Height}. Undistort one size at a time.");
        }

        remap.Apply(_source, frame = Frame.Reuse(ref frame, remap.To.Width, remap.To.Height, _source.Format));
        return true;
    }

    protected override void Dispose(bool disposing)
    {
        _turned?.Remap.Dispose();
        base.Dispose(disposing);
    }

    /// <summary>A panorama shows all directions, however the camera was held.</summary>
    private static Lens View(Remap remap, PictureTurn turn) =>
        remap.To is PanoramaLens ? remap.To : remap.To.Turned(turn);

    /// <summary>Only the last one is kept, since a photo's table takes some 70 MB.</summary>
    private Remap Turned(PictureTurn turn)
    {
        if (turn == PictureTurn.None)
            return _remap;
        if (_turned is { } kept && kept.Turn == turn)
            return kept.Remap;
        _turned?.Remap.Dispose();
        _turned = (turn, new(_remap.From.Turned(turn), View(_remap, turn), _remap.Threads));
        return _turned.Value.Remap;
    }
}
