using Overlens.Imaging;
using Overlens.OpenGL.Objects;
using Overlens.Styles.Filters;

namespace Overlens.OpenGL.Passes;

/// <summary>Runs a list of passes back and forth between two textures of one size. Nothing is read back.</summary>
internal sealed unsafe class FilterPasses : IDisposable
{
    private readonly FilterShaders _shaders;
    private readonly Filter[] _passes;
    private readonly SidePicture?[] _sides;
    private readonly Turns _turns;
    private readonly GlTexture? _paper;

    // For each pass: two textures if it remembers, and a small picture with its own passes if it reduces.
    private readonly Turns?[] _histories;
    private readonly (GlTexture Small, FilterPasses Passes)?[] _reductions;
    private bool _primed;

    public FilterPasses(FilterShaders shaders, Filter[] passes, int width, int height, Func<Frame> paper)
    {
        (_shaders, _passes, _sides) = (shaders, passes, [.. passes.Select(pass => pass.Side)]);
        _turns = new(shaders, width, height);
        _histories = [.. _sides.Select(side => side is SidePicture.History ? new Turns(shaders, width, height) : null)];
        _reductions = [.. _sides.Select(side =>
            side is SidePicture.Reduced reduced ? Reduction(reduced) : ((GlTexture, FilterPasses)?)null)];
        if (_sides.Any(side => side is SidePicture.Paper))
        {
            using Frame sheet = paper(), rgba = sheet.ConvertTo(PixelFormat.Rgba);
            fixed (byte* first = rgba.Row(0))
                (_paper = shaders.Picture(width, height))
                    .Upload(new(0, 0, width, height), first, rgba.Planes[0].Stride);
        }

        (GlTexture, FilterPasses) Reduction(SidePicture.Reduced reduced)
        {
            GlTexture small = shaders.Picture(
                (width + reduced.Factor - 1) / reduced.Factor, (height + reduced.Factor - 1) / reduced.Factor);
            return (small, new(shaders, reduced.Passes, small.Width, small.Height, paper));
        }
    }

    /// <summary>A texture that may be filled and then be the input.</summary>
    public GlTexture Spare() => _turns.Next();

    /// <summary>Returns the texture that holds the result until the next call.</summary>
    /// <param name="picture">The input.</param>
    /// <param name="followsLast">Whether it continues the last one.</param>
    public GlTexture Run(GlTexture picture, bool followsLast)
    {
        for (int i = 0; i < _passes.Length; i++)
        {
            GlTexture? side = _histories[i] is not { } history ? _paper
                : _primed && followsLast ? history.Last : picture;
            if (_reductions[i] is var (small, passes))
                side = passes.Run(
                    _shaders.Run("reduce", [new(((SidePicture.Reduced)_sides[i]!).Factor)], picture, null, small),
                    followsLast);
            picture =
                _shaders.Run(_passes[i].Name, _passes[i].Parameters, picture, side, (_histories[i] ?? _turns).Next());
        }

        _primed = true;
        return picture;
    }

    public void Dispose()
    {
        foreach (IDisposable? part in (IDisposable?[])[_turns, _paper, .. _histories,
            .. _reductions.Select(r => r?.Small), .. _reductions.Select(r => r?.Passes)])
            part?.Dispose();
    }

    /// <summary>Two textures that are written in turn.</summary>
    private sealed class Turns(FilterShaders shaders, int width, int height) : IDisposable
    {
        private GlTexture _other = shaders.Picture(width, height);

        public GlTexture Last { get; private set; } = shaders.Picture(width, height);

        public GlTexture Next()
        {
            (Last, _other) = (_other, Last);
            return Last;
        }

        public void Dispose()
        {
            Last.Dispose();
            _other.Dispose();
        }
    }
}
