using System.Diagnostics.CodeAnalysis;
using Overlens.Imaging;
using Overlens.Lenses;

namespace Overlens.Media.Clips;

/// <summary>An input as another lens would have seen it. That has square pixels, whatever the input has.</summary>
internal sealed class RemappedReader : MediaReader
{
    private readonly MediaReader _input;
    private readonly Remap _remap;
    private Frame? _source;

    public RemappedReader(MediaReader input, Remap remap)
        : base(input.Name, remap.To.Width, remap.To.Height, input.FrameCount,
            input.Clip with { PixelAspect = Ratio.One }) =>
        (_input, _remap, IsStill, Warnings) = (input, remap, input.IsStill, input.Warnings);

    public override bool Read([NotNullWhen(true)] ref Frame? frame)
    {
        bool more = _input.Read(ref _source);
        Warnings = _input.Warnings;
        if (!more)
            return false;
        if ((_source!.Width, _source.Height) != (_remap.From.Width, _remap.From.Height))
        {
            throw new InputException(
                $"{_source.File ?? Name} is {_source.Width}×{_source.Height}, after pictures of "
                + $"{_remap.From.Width}×{_remap.From.Height}. Undistort one size at a time.");
        }

        _remap.Apply(_source, frame = Frame.Reuse(ref frame, Width, Height, _source.Format));
        return true;
    }
}
