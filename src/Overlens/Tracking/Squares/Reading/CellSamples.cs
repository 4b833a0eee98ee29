using Overlens.Geometry;
using Overlens.Markers;
using Overlens.Tracking.Squares.Fitting;

namespace Overlens.Tracking.Squares.Reading;

/// <summary>
/// The brightness of a candidate's cells, and the ways of telling black from white that its light calls for.
/// </summary>
internal sealed class CellSamples
{
    /// <summary>White that is above this grey has been clipped.</summary>
    public const float Clipped = 245;

    /// <summary>Pixels: cells closer together than this can't be told apart.</summary>
    private const double MinCellPixels = 0.9;

    /// <summary>Pixels: cells of this size are read as they are; smaller ones also sharpened.</summary>
    private const double SharpCellPixels = 5;

    /// <summary>Grey levels: with less contrast, noise matters and each cell is sampled several times.</summary>
    private const float FaintContrast = 16;

    /// <summary>Where white is clipped, a thin black cell may be only this share of the contrast darker.</summary>
    private const float BurntShare = 0.12f;

    /// <summary>A cell is clear if it lies this share of the contrast from the middle grey.</summary>
    private const float ClearShare = 0.3f;

    /// <summary>The share of a code's cells that the rarer colour takes, at least.</summary>
    private const double FewestOfAColour = 0.1;

    /// <summary>The samples that a cell gets when one is not enough: its middle, and towards each corner.</summary>
    private const int Spots = 5;

    private const int MaxCells = (CodeFamily.MaxGridSide + 4) * (CodeFamily.MaxGridSide + 4);

    private readonly Shading _shading = new();

    // Each cell's brightness, and how far that is above the middle grey in even light.
    private readonly float[] _greys = new float[MaxCells], _even = new float[MaxCells];
    private Candidate _candidate;
    private CellLayout _layout = null!;
    private BorderLevels _levels;
    private bool _small, _shadingKnown;

    /// <summary>The ways to tell black from white, in the order in which they are tried.</summary>
    public enum Way
    {
        Shaded,
        Even,
        OneLevel,
        Sharpened,
        SharpenedMuch,
        Burnt,
        Count,
    }

    /// <summary>Samples a candidate's cells. Returns false if it is too small or has no such border.</summary>
    /// <param name="candidate">The square.</param>
    /// <param name="layout">The layout to try.</param>
    /// <param name="scale">The frame's pixels to each of the picture in which the square was found.</param>
    /// <param name="careful">Whether to go by the median of several samples, which a streak doesn't sway.</param>
    [MethodImpl(Kernel)]
    public bool Take(in Candidate candidate, CellLayout layout, int scale, bool careful = false)
    {
        if (!(candidate.CellPixels(layout) >= MinCellPixels * scale) || !Start(candidate, layout))
            return false;
        _small = candidate.CellPixels(layout) < SharpCellPixels * scale;
        careful = candidate.CellPixels(layout) >= SharpCellPixels
            && (_levels.Contrast < FaintContrast || (careful && Burn == 0));

        // The rings that hold no bits are taken as printed.
        bool negative = candidate.LightInside != layout.LightInside;
        for (int i = 0; i < layout.Blank.Length; i++)
            _even[i] = (layout.Blank[i] != negative ? 0.5f : -0.5f) * _levels.Contrast;
        Span<float> spots = stackalloc float[Spots];
        foreach ((int x, int y) in layout.Bits)
        {
            (Vec2 point, int index) = (Middle(x, y), layout.Index(x, y));
            _greys[index] = careful ? Around(x, y, spots)[Spots / 2] : candidate.Sample(point);
            _even[index] = _greys[index] - _levels.Middle(point.X, point.Y);
        }

        return true;
    }

    /// <summary>Fills the cells as they appear, or returns false if the light doesn't call for that way.</summary>
    [MethodImpl(Kernel)]
    public bool TryTell(Way way, Span<bool> white)
    {
        if (!(way switch
        {
            Way.OneLevel => !float.IsNaN(_levels.ShadowLevel),
            Way.Shaded => _levels.IsShadowed,
            Way.Sharpened or Way.SharpenedMuch => _small,
            _ => way == Way.Even || Burn > 0,
        }))
            return false;

        CellLayout layout = _layout;
        int total = layout.Total;
        for (int i = 0; i < white.Length; i++)
            white[i] = _even[i] > 0;
        foreach ((int x, int y) in way == Way.Even ? [] : layout.Bits)
        {
            int i = layout.Index(x, y);
            bool inner = Math.Min(x, y) > -layout.Margin && Math.Max(x, y) < layout.Span + layout.Margin - 1;
            white[i] = way switch
            {
                Way.OneLevel => _greys[i] > _levels.ShadowLevel,
                Way.Shaded => _greys[i] > Level(Middle(x, y)),
                Way.Burnt => _even[i] > Burn,

                // Some of each neighbour is taken out of the cell.
                _ => !inner ? white[i] : _even[i] + (way == Way.Sharpened ? 0.25f : 0.7f)
                    * (4 * _even[i] - _even[i - 1] - _even[i + 1] - _even[i - total] - _even[i + total]) > 0,
            };
        }

        return true;
    }

    /// <summary>
    /// Fills the cells as they most likely appear, whether or not they spell a code. Returns the share of them that is
    /// plainly black or white, or 0 if too few are plainly of one of the two.
    /// </summary>
    [MethodImpl(Kernel)]
    public double Guess(Span<bool> white)
    {
        _ = TryTell(Way.Shaded, white) || TryTell(Way.Even, white);
        (int blacks, int whites) = (0, 0);
        foreach ((int x, int y) in _layout.Bits)
        {
            int i = _layout.Index(x, y);
            float level = Level(Middle(x, y)), clear = ClearShare * (_levels.IsShadowed ? level : _levels.Contrast);
            blacks += _greys[i] < level - clear ? 1 : 0;
            whites += _greys[i] > level + clear ? 1 : 0;
        }

        double bits = _layout.Bits.Length;
        return Math.Min(blacks, whites) < FewestOfAColour * bits ? 0 : (blacks + whites) / bits;
    }

    /// <summary>Whether the ring at a share of the side inside the outline still has the border's colour.</summary>
    [MethodImpl(Kernel)]
    public bool IsBorderAt(double depth)
    {
        const int PerSide = 4, MaxFaults = 3;
        int faults = 0;
        for (int i = 0; i < 4 * PerSide && faults <= MaxFaults; i++)
        {
            Vec2 corner = SquareView.CornerOfSquare(i);
            Vec2 point = corner + (SquareView.CornerOfSquare(i + 1) - corner) * ((i / 4 + 0.5) / PerSide);
            point = point * (1 - 2 * depth) + new Vec2(depth, depth);
            faults += _candidate.Sample(point) > Level(point) != _candidate.LightInside ? 1 : 0;
        }

        return faults <= MaxFaults;
    }

    /// <summary>The cells inside the outline, of the code and of the border, that lack their colour.</summary>
    /// <param name="marker">A marker that has been fitted.</param>
    /// <param name="layout">Its layout.</param>
    /// <param name="white">Its cells as they should appear.</param>
    [MethodImpl(Kernel)]
    public (int Code, int Border) CountWrong(in Candidate marker, CellLayout layout, ReadOnlySpan<bool> white)
    {
        if (!Start(marker, layout))
            return (layout.Bits.Length, 4 * layout.Span);
        Span<float> spots = stackalloc float[Spots];
        (int code, int border) = (0, 0);
        for (int i = 0; i < layout.Span * layout.Span; i++)
        {
            (int y, int x) = Math.DivRem(i, layout.Span);
            if (!layout.Defined[layout.Index(x, y)])
                continue;

            // A streak takes two spots of a cell. But the inner half of a wide border, which is as much, may be where
            // another family has a ring of bits.
            bool rim = layout.Ring(x, y) == 0;
            bool wide = rim && layout.Border * layout.CellsPerSide > CellLayout.WideBorder;
            float level = Level(marker.Point(layout, x + 0.5, y + 0.5));
            Around(x, y, spots);
            bool wrong = white[layout.Index(x, y)]
                ? spots[2] < level
                : Burn > 0 ? spots[0] > level + Burn : spots[wide ? 3 : 2] > level;
            (code, border) = (code + (wrong && !rim ? 1 : 0), border + (wrong && rim ? 1 : 0));
        }

        // Where a shadow's edge crosses the border, the level between black and white is only roughly known.
        return (code, _levels.IsShadowed ? Math.Max(border - 2, 0) : border);
    }

    /// <summary>How far above the middle grey a black cell may be, if white is clipped; else 0.</summary>
    private float Burn =>
        _levels.Middle(0.5, 0.5) + _levels.Contrast / 2 > Clipped ? (0.5f - BurntShare) * _levels.Contrast : 0;

    private bool Start(in Candidate candidate, CellLayout layout)
    {
        if (BorderLevels.Measure(candidate, layout.Span, layout.Border) is not { } levels)
            return false;
        _candidate = candidate;
        (_layout, _levels, _shadingKnown) = (layout, levels, false);
        return true;
    }

    private Vec2 Middle(int x, int y) => new(_layout.Position(x + 0.5), _layout.Position(y + 0.5));

    /// <summary>The grey between black and white at a point of the square.</summary>
    private float Level(Vec2 point)
    {
        if (!_levels.IsShadowed)
            return _levels.Middle(point.X, point.Y);
        if (!_shadingKnown)
            _shading.Measure(_candidate, _layout);
        _shadingKnown = true;
        return _shading.Middle(point);
    }

    /// <summary>Samples a cell in several spots, and returns them in rising order.</summary>
    [MethodImpl(Kernel)]
    private Span<float> Around(int x, int y, Span<float> spots)
    {
        const double Reach = 0.27;
        for (int i = 0; i < Spots; i++)
        {
            // The four make a windmill, so that no two lie on a streak along the grid.
            Vec2 spot = i == 4 ? default : new Vec2((i & 1) * 2 - 1, (i & 2) - 1) * Reach;
            spot = i is 0 or 3 ? new(spot.X, spot.Y * 0.55) : new(spot.X * 0.55, spot.Y);
            float value = _candidate.Sample(_candidate.Point(_layout, x + 0.5 + spot.X, y + 0.5 + spot.Y));
            int place = i;
            for (; place > 0 && spots[place - 1] > value; place--)
                spots[place] = spots[place - 1];
            spots[place] = value;
        }

        return spots;
    }
}
