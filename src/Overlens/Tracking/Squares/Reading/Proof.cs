using Overlens.Geometry;
using Overlens.Markers;
using Overlens.Tracking.Squares.Fitting;

namespace Overlens.Tracking.Squares.Reading;

/// <summary>How far a reading is believed.</summary>
internal enum Belief
{
    None,

    /// <summary>It could be a letter, or a poor picture of a marker.</summary>
    Doubtful,

    /// <summary>It is a marker of a family that is known to be in use.</summary>
    Likely,

    /// <summary>It is a marker, even if it was picked from all the families that there are.</summary>
    Sure,
}

/// <summary>
/// Decides whether a fit bears its reading out. A long code is nearly proof in itself. A short one turns up in letters,
/// icons and QR codes, so either its edges must lie on the grid as exactly as only a print's do, which leaves room for
/// a finger or a shadow, or its whole picture must match, which also works for small and blurred markers.
/// </summary>
internal static class Proof
{
    /// <summary>
    /// A code that random cells match less often than this is believed even if part of the print is spoilt.
    /// </summary>
    private const double BeyondDoubt = 1e-6;

    /// <summary>Shares of its edges that a marker shows.</summary>
    private const double FewEdges = 0.4, SomeEdges = 0.5, MostEdges = 0.75, NearlyAllEdges = 0.88;

    /// <summary>The share of the outline that shows between two fingers.</summary>
    private const double BetweenFingers = 0.82;

    /// <summary>Pixels: in smaller cells, edges that are in place may be so by chance.</summary>
    private const double MinExactCell = 5.5;

    /// <summary>Pixels: the edges of smaller cells run together, in a long code and in a short one.</summary>
    private const double MinShapedCell = 3.2, MinShapedShortCell = 4.5;

    /// <summary>Cells: the RMS miss of a print's edges when it is sharp, and when it is smeared.</summary>
    private const double SharpScatter = 0.02, SmearedScatter = 0.035;

    /// <summary>Cells by which a corner may be uncertain once the print has been given a shape.</summary>
    private const double MaxNoise = 0.07;

    /// <summary>Share of the side by which all sides may bulge on average. Paper can't; a round letter does.</summary>
    private const double MaxSwelling = 0.022;

    /// <summary>Pixels: no lens is so wide that perspective tapers a square by more than its side over this.</summary>
    private const double NearestEye = 100;

    /// <summary>The share of a border that may be missing on one side, and the cells that may be added to it.</summary>
    private const double MaxTrim = 0.65, MaxExtra = 0.6;

    /// <summary>
    /// Real markers of 2 px a cell differ from their model by up to 0.26 and lack up to 0.11 at their corners. Of
    /// letters that spell a code, 99 in 100 differ by more than 0.3.
    /// </summary>
    private const double MaxDifference = 0.29, MaxLack = 0.14;

    /// <summary>Blur and a thin margin together can make a real one differ and lack by this much.</summary>
    private const double DoubtfulDifference = 0.7, DoubtfulLack = 0.22;

    /// <summary>
    /// Both limits grow by a share for each power of ten by which a code is rarer than this chance. Letters favour
    /// some codes of a few dozen bits far beyond chance, so the share is small unless there are this many.
    /// </summary>
    private const double CommonCode = 3e-3, SlackOfShortCodes = 0.1, SlackOfLongCodes = 0.7, LongCodeBits = 36;

    /// <summary>
    /// Noise scatters the edges and spoils the likeness together: a laparoscope's markers differ by up to 0.5. So the
    /// limits also grow with the scatter in cells, given cells of so many pixels and this share of the edges.
    /// </summary>
    private const double SlackPerScatter = 50, MaxNoisySlack = 1.72, MinNoisyCell = 3.5, NoisyEdges = 0.85;

    /// <summary>
    /// A smeared marker's least cell in pixels and blur in cells, and the share of inner edges that it keeps.
    /// </summary>
    private const double MinSmearedCell = 7, SmearedBlur = 0.2, SmearedEdges = 0.6;

    /// <summary>Cells: under this much blur or bloom, edges are no longer lost at their ends.</summary>
    private const double Crisp = 0.13;

    /// <summary>Cells: in more blur than this, a gap in the outline is as likely a letter's as a finger's.</summary>
    private const double SharpBlur = 0.17;

    [MethodImpl(Kernel)]
    public static Belief Of(in Identity identity, in FittedMarker fit, ReadOnlySpan<bool> white, CellSamples cells)
    {
        CellLayout layout = identity.Family.Layout;
        if (!(fit.InnerShare >= SomeEdges && (fit.OutlineShare >= FewEdges || fit.LacksOutline))
            || !fit.Marker.Corners.Center.IsFinite)
            return Belief.None;
        if (identity.Family is PatternFamily)
            return fit.OutlineShare >= MostEdges ? Belief.Likely : Belief.None;

        double cell = fit.Marker.CellPixels(layout);
        if (identity.Doubt < BeyondDoubt)
        {
            return fit.InnerShare >= NearlyAllEdges || cell < MinExactCell
                || cells.CountWrong(fit.Marker, layout, white).Code <= identity.Errors + 1
                ? Belief.Sure
                : Belief.None;
        }

        if (!IsPlausible(fit, layout))
            return Belief.None;
        if (cell >= MinExactCell && HasExactEdges(identity, fit, white, cells))
            return fit.Scatter < SharpScatter * cell ? Belief.Sure : Belief.Likely;
        if (IsSmearedPrint(fit, layout, white, cells))
            return Belief.Likely;
        if (fit.InnerShare < MostEdges && !IsCorrectedMatrix(identity) && layout.Bits.Length < LongCodeBits)
            return Belief.None;

        Likeness likeness = Likeness.Measure(fit, layout, white);
        double slack = 1 + Math.Max(0, Math.Log10(CommonCode / identity.Doubt))
            * (layout.Bits.Length < LongCodeBits ? SlackOfShortCodes : SlackOfLongCodes);
        if (cell >= MinNoisyCell && fit.InnerShare >= NoisyEdges && fit.OutlineShare >= NoisyEdges
            && fit.Marker.Shape.IsIdeal)
            slack = Math.Max(slack, Math.Min(MaxNoisySlack, SlackPerScatter * fit.Scatter / cell));
        double lack = layout.Bits.Length < LongCodeBits ? MaxLack : MaxLack * Math.Sqrt(slack);
        double worst = Math.Max(likeness.Difference / MaxDifference / slack, likeness.Lack / lack);
        return worst < 0.5 ? Belief.Sure : worst < 1 ? Belief.Likely
            : identity.IsExact && likeness is { Difference: < DoubtfulDifference, Lack: < DoubtfulLack }
                && !HasMovedSide(fit, layout)
            ? Belief.Doubtful
            : Belief.None;
    }

    /// <summary>
    /// Whether a fit may bend the marker and move its sides, which on a small blot would fit anything.
    /// </summary>
    public static bool AllowsShape(in Identity identity, double cellPixels) =>
        cellPixels >= (identity.Doubt < BeyondDoubt ? MinShapedCell : MinShapedShortCell);

    /// <summary>Whether cells that spell no known code are a marker's all the same.</summary>
    public static bool IsGrid(in FittedMarker fit, CellLayout layout, ReadOnlySpan<bool> white)
    {
        // A few bars or a ring lie on some grid too. A code has edges on every line of it.
        for (int line = 2; line < layout.Span - 1; line++)
        {
            (int across, int down) = (0, 0);
            for (int i = 1; i < layout.Span - 1; i++)
            {
                across += white[layout.Index(line, i)] != white[layout.Index(line - 1, i)] ? 1 : 0;
                down += white[layout.Index(i, line)] != white[layout.Index(i, line - 1)] ? 1 : 0;
            }

            if (across == 0 || down == 0)
                return false;
        }

        return Math.Min(fit.InnerShare, fit.OutlineShare) >= NearlyAllEdges
            && IsPlausible(fit, layout) && fit.Scatter < 2 * SmearedScatter * fit.Marker.CellPixels(layout)
            && Likeness.Measure(fit, layout, white) is { Difference: < MaxDifference, Lack: < MaxLack };
    }

    /// <summary>
    /// Each wrong cell takes up to four of a matrix code's few edges, and its correction is what it was chosen for.
    /// </summary>
    private static bool IsCorrectedMatrix(in Identity identity) =>
        !identity.IsExact && identity.Family is CodeFamily code && code.FixedBits != 0;

    /// <summary>
    /// A shaken hand draws each edge twice and aslant, which the fit's even blur matches poorly. What is left to go by
    /// is a large, whole, square outline with every cell right.
    /// </summary>
    private static bool IsSmearedPrint(
        in FittedMarker fit, CellLayout layout, ReadOnlySpan<bool> white, CellSamples cells)
    {
        double cell = fit.Marker.CellPixels(layout);
        return cell >= MinSmearedCell && Math.Max(fit.Blur.U, fit.Blur.V) > SmearedBlur * cell
            && fit.InnerShare >= SmearedEdges && fit.OutlineShare >= NearlyAllEdges && !HasMovedSide(fit, layout)
            && Likeness.Measure(fit, layout, white) is { Difference: < MaxDifference * MaxNoisySlack, Lack: < MaxLack }
            && cells.CountWrong(fit.Marker, layout, white) == (0, 0);
    }

    private static bool HasMovedSide(in FittedMarker fit, CellLayout layout)
    {
        PrintShape shape = fit.Marker.Shape;
        foreach (float offset in shape.Offsets)
        {
            if (Math.Abs(offset) * layout.CellsPerSide > Detection.OtherBorderCells)
                return true;
        }

        return false;
    }

    /// <summary>
    /// Enough offsets make anything fit, so a short code may have one side out of place, and not far.
    /// </summary>
    private static bool IsPlausible(in FittedMarker fit, CellLayout layout)
    {
        PrintShape shape = fit.Marker.Shape;
        double border = layout.Border + shape.Offsets[PrintShape.AllSides], cell = 1 / layout.CellsPerSide;
        Quad quad = fit.Marker.Corners;
        double taper = 1.15 + Math.Sqrt(quad.Area) / NearestEye;
        int moved = 0;
        for (int side = 0; side < 4; side++)
        {
            if ((quad[side + 1] - quad[side]).Length > taper * (quad[side + 3] - quad[side + 2]).Length)
                return false;
            if (shape.Offsets[side] < -MaxTrim * border || shape.Offsets[side] > MaxExtra * cell
                || Math.Abs(shape.Offsets[PrintShape.Slants + side]) > MaxTrim * border)
                return false;
            moved += Math.Abs(shape.Offsets[side]) > Detection.OtherBorderCells * cell ? 1 : 0;
        }

        return moved <= 1 && fit.IsBloomPossible && border > (1 - MaxTrim) * layout.Border
            && (shape.IsIdeal || fit.Noise < MaxNoise * fit.Marker.CellPixels(layout))
            && Math.Abs(shape.Swelling) < MaxSwelling;
    }

    private static bool HasExactEdges(
        in Identity identity, in FittedMarker fit, ReadOnlySpan<bool> white, CellSamples cells)
    {
        CellLayout layout = identity.Family.Layout;
        double cell = fit.Marker.CellPixels(layout), scatter = fit.Scatter / cell;
        if (fit.IsWhole && scatter < SharpScatter && identity.Doubt < CommonCode)
            return true;

        (float bloomU, float bloomV) = fit.Marker.Shape.Bloom;
        double spread = Math.Max(Math.Max(fit.Blur.U, fit.Blur.V), Math.Max(Math.Abs(bloomU), Math.Abs(bloomV)));
        bool sharp = Math.Max(fit.Blur.U, fit.Blur.V) < SharpBlur * cell;
        double needed = IsCorrectedMatrix(identity) ? SomeEdges
            : identity.IsExact && spread < Crisp * cell ? NearlyAllEdges : MostEdges;
        if (!(fit.InnerShare >= needed && fit.WorstSide >= FewEdges && (fit.OutlineShare >= NearlyAllEdges
            ? scatter < SmearedScatter
            : fit.OutlineShare >= BetweenFingers && sharp && scatter < SharpScatter / 2)))
            return false;

        // A cell of the border can only be hidden by something that also hides the outline.
        (int code, int border) = cells.CountWrong(fit.Marker, layout, white);
        return code <= identity.Errors
            && border <= (sharp ? Math.Ceiling((1 - fit.WorstSide) * layout.Span * 2) : 0);
    }
}
