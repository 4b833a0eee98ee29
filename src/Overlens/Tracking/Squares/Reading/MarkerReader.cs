using Overlens.Markers;
using Overlens.Tracking.Squares.Fitting;

namespace Overlens.Tracking.Squares.Reading;

/// <summary>Decides which marker a square is, if any, and measures it. One for each thread.</summary>
internal sealed class MarkerReader
{
    /// <summary>Pixels: the edges of smaller cells can't be searched for one by one.</summary>
    private const double MinAlignedCell = 3;

    /// <summary>A square is worth a second look if this share of its cells is plainly black or white.</summary>
    private const double MinClarity = 0.65;

    /// <summary>Share of a border of two cells at which it is told from one of a single cell.</summary>
    private const double WideBorderDepth = 0.8;

    /// <summary>Cells by which white is taken to have spread in a marker that is burnt out.</summary>
    private const double BurntCells = 0.35;

    private readonly PatternFit _fit = new();
    private readonly PatternReader _patterns = new();
    private readonly CellSamples _cells = new();
    private readonly MarkerFamily[][] _kinds;
    private readonly TrackerOptions _options;

    /// <param name="families">What a square may be.</param>
    /// <param name="options">Whether prints with black and white swapped count too, and whether it is a survey.</param>
    public MarkerReader(MarkerFamily[] families, TrackerOptions options)
    {
        // Families whose cells lie alike share their samples.
        _options = options;
        _kinds = [.. families
            .GroupBy(family => family is CodeFamily { Layout: { HasOuterBits: false, HasHole: false } layout }
                ? (layout.Span, layout.Border, layout.LightInside)
                : (object)family)
            .Select(kind => kind.ToArray())];
    }

    /// <summary>Readings that only other markers beside them can bear out. The caller empties it.</summary>
    public List<Detection> Doubtful { get; } = new(16);

    /// <summary>The marker, or a square that the user should be told about.</summary>
    /// <param name="candidate">The square.</param>
    /// <param name="scale">The frame's pixels to each of the picture in which it was found.</param>
    [MethodImpl(Kernel)]
    public Detection? Read(in Candidate candidate, int scale)
    {
        if (Read(candidate, _kinds, scale, careful: false, out bool framed) is { } plain)
            return plain;

        Detection? unknown = null;
        for (int kind = 0; kind < _kinds.Length; kind++)
        {
            if (_kinds[kind][0] is not CodeFamily { Layout: var layout } || !Suits(candidate, layout))
                continue;
            if ((framed || HasWideBorder(layout)) && LookAgain(candidate, kind, scale, ref unknown) is { } found)
                return found;
            if (ReadBurnt(candidate, kind, scale) is { } burnt)
                return burnt;
        }

        return unknown;
    }

    /// <summary>OpenCV's and AprilTag's codes are printed in a border of one cell or of two.</summary>
    private static double BorderOf(CellLayout layout, int cells) => (double)cells / (layout.Span - 2 + 2 * cells);

    private static bool HasWideBorder(CellLayout layout) => layout.Border * layout.CellsPerSide > CellLayout.WideBorder;

    private bool Suits(in Candidate candidate, CellLayout layout) =>
        layout.LightInside == candidate.LightInside || _options.WhiteOnBlack || _options.Survey;

    /// <summary>Tries a square that didn't read as a print that is imperfect, or has the other usual border.</summary>
    private Detection? LookAgain(in Candidate candidate, int kind, int scale, ref Detection? unknown)
    {
        var family = (CodeFamily)_kinds[kind][0];
        CellLayout layout = family.Layout;
        bool framed = _cells.Take(candidate, layout, scale), wide = HasWideBorder(layout);
        bool otherBorder = family.FixedBits == 0 && family.TakesAnyBorder
            && (wide || (framed && _cells.IsBorderAt(WideBorderDepth * BorderOf(layout, 2))));
        if (framed && ReadAligned(candidate, kind, scale, ref unknown) is { } aligned)
            return aligned;
        if (!otherBorder)
            return null;

        Candidate other = candidate.WithBorder(layout, BorderOf(layout, wide ? 1 : 2));
        return Read(other, _kinds.AsSpan(kind, 1), scale, careful: false, out framed)
            ?? (framed && _cells.Take(other, layout, scale) ? ReadAligned(other, kind, scale, ref unknown) : null);
    }

    /// <summary>
    /// Where white is clipped it may have eaten most of the border, and the true outline lies farther out.
    /// </summary>
    private Detection? ReadBurnt(in Candidate candidate, int kind, int scale)
    {
        CellLayout layout = _kinds[kind][0].Layout;
        double eaten = BurntCells / layout.CellsPerSide;
        if (candidate.LightInside || candidate.CellPixels(layout) < MinAlignedCell * scale
            || !(Math.Min(candidate.Sample(0.5, -eaten), candidate.Sample(0.5, 1 + eaten)) > CellSamples.Clipped))
            return null;
        float bloom = (float)(eaten * Math.Min(candidate.PixelsAcross, candidate.PixelsDown));
        Candidate grown = candidate.With(candidate.View.Grown(eaten), candidate.Shape with { Bloom = (bloom, bloom) });
        return Read(grown, _kinds.AsSpan(kind, 1), scale, careful: false, out _);
    }

    /// <summary>Reads the square where it is, upright or else in a mirror.</summary>
    [MethodImpl(Kernel)]
    private Detection? Read(
        in Candidate candidate, ReadOnlySpan<MarkerFamily[]> kinds, int scale, bool careful, out bool framed)
    {
        (Identity? upright, Identity? mirrored, framed) = (null, null, false);
        _patterns.Reset();
        foreach (MarkerFamily[] kind in kinds)
        {
            CellLayout layout = kind[0].Layout;
            if (!Suits(candidate, layout))
                continue;
            if (kind[0] is PatternFamily pattern)
            {
                _patterns.Read(candidate, pattern, ref upright, ref mirrored);
            }
            else if (_cells.Take(candidate, layout, scale, careful))
            {
                CodeReader.Read(_cells, kind, candidate.LightInside != layout.LightInside, ref upright, ref mirrored);
                framed = true;
            }
        }

        if (upright is { IsExact: true } && Measure(candidate, upright.Value) is { } plain)
            return plain;

        // Error correction could take a mirrored marker for another one, so the better reading wins.
        if (mirrored is { } reading && !(upright?.Doubt <= 2 * reading.Doubt)
            && Measure(candidate.Mirrored(), reading, mirrored: true) is { Corners: var corners } seen)
        {
            return seen with
            {
                Oddity = seen.Oddity | Oddity.Mirrored,
                Corners = new(corners[0], corners[3], corners[2], corners[1]),
            };
        }

        return upright is { IsExact: false } ? Measure(candidate, upright.Value) : null;
    }

    /// <summary>
    /// A bend, a trimmed border or bloom puts the cells elsewhere than the outline says. Most of those that were just
    /// sampled are still right, so the grid is moved onto their edges and read again.
    /// </summary>
    private Detection? ReadAligned(in Candidate candidate, int kind, int scale, ref Detection? unknown)
    {
        var family = (CodeFamily)_kinds[kind][0];
        CellLayout layout = family.Layout;
        Span<bool> white = stackalloc bool[layout.Total * layout.Total];
        if (candidate.CellPixels(layout) < MinAlignedCell * scale || _cells.Guess(white) < MinClarity
            || _fit.Align(candidate, layout, white) is not { } aligned)
            return null;
        Detection? found = Read(aligned, _kinds.AsSpan(kind, 1), scale, careful: true, out bool framed);
        if (found is null && framed && unknown is null && _options.Survey && family.FixedBits == 0
            && family.TakesAnyBorder && _cells.Take(aligned, layout, scale) && _cells.Guess(white) >= MinClarity
            && _fit.Refine(aligned, layout, white, shaped: true) is { } fit && Proof.IsGrid(fit, layout, white))
        {
            unknown = Detection.Of(family, 0, fit) with { Oddity = Oddity.Unknown, IsSure = true };
        }

        return found;
    }

    private Detection? Measure(in Candidate candidate, in Identity identity, bool mirrored = false)
    {
        CellLayout layout = identity.Family.Layout;
        bool negative = candidate.LightInside != layout.LightInside;
        Span<bool> white = stackalloc bool[layout.Total * layout.Total];
        identity.Family.Draw(identity.Id, white, negative);
        bool shaped = Proof.AllowsShape(identity, candidate.CellPixels(layout));
        FittedMarker? fitted = _fit.Refine(candidate.Turned(identity.Turns), layout, white, shaped);

        // A thin margin on dark ground is no edge that the fit knows, and the outline is where it was found. But if
        // the fit has left that behind, it has shrunk onto the cells inside a wider border.
        if (fitted is { LacksOutline: true, Marker: var shrunken }
            && Math.Sqrt(candidate.Corners.Area / shrunken.Corners.Area) is var ratio
            && (ratio - 1) * layout.CellsPerSide / 2 > Detection.OtherBorderCells)
        {
            PrintShape shape = shrunken.Shape with { Offsets = default };
            shape.Offsets[PrintShape.AllSides] = (float)((ratio - 1) / 2);
            fitted = layout.HasOuterBits
                ? null
                : _fit.Refine(shrunken.With(shrunken.View, shape), layout, white, shaped);
            fitted = fitted is { LacksOutline: true } ? null : fitted;
        }

        if (fitted is not { } fit || Proof.Of(identity, fit, white, _cells) is not (> Belief.None and var belief))
            return null;
        Detection detection = Detection.Of(identity.Family, identity.Id, fit) with
        {
            Oddity = negative && !_options.WhiteOnBlack ? Oddity.Inverted : Oddity.None,
            IsSure = belief == Belief.Sure,
        };
        if (belief == Belief.Doubtful && !mirrored)
            Doubtful.Add(detection);
        return belief == Belief.Doubtful ? null : detection;
    }
}
