using Overlens.Geometry;
using Overlens.Markers;
using Overlens.Simd;
using static Overlens.Tracking.Squares.Fitting.EdgeSites;

namespace Overlens.Tracking.Squares.Fitting;

/// <summary>
/// Refines a marker whose cells are known by fitting the blurred picture of all its edges, inner ones too, to the
/// frame. The unknowns are the view, the blur, and the bloom by which exposure and gamma spread white into black (inner
/// edges face both ways, so it can be told from size). An ideal print is tried first, being the quickest and the most
/// exact. Only if its misses say that it doesn't hold is the print given a <see cref="PrintShape"/>.
/// </summary>
internal sealed unsafe class PatternFit
{
    private const int MaxGatherings = 10, MaxShapedGatherings = 4, MaxSteps = 4;

    /// <summary>
    /// More sites would not make a flat print's corners more exact, and fewer do if it is sharp and large.
    /// </summary>
    private const int EnoughSites = 176, EnoughSharpSites = 124;

    /// <summary>Pixels to a cell from which a marker is large.</summary>
    private const double LargeCell = 11;

    /// <summary>Pixels: the least blur that sampling by square pixels leaves.</summary>
    private const float LeastBlur = 0.36f;

    /// <summary>A line of six samples takes in a blurred edge while the blur is at most this many samples.</summary>
    private const float BlurPerSpacing = 1.35f;

    /// <summary>Pixels: the fit ends after a step this small, and gathers again after moving this far.</summary>
    private const double SettledPixels = 0.12, StrayedPixels = 0.6;

    /// <summary>
    /// Pixels of RMS miss that a shape must remove, and the same in blurs. Lenses, printers and compression
    /// leave about that much on a flat print.
    /// </summary>
    private const double FitGain = 0.05, GainPerBlur = 0.065;

    /// <summary>Pixels: in smaller cells a camera's sharpening moves edges by more, the smaller they are.</summary>
    private const double ClearCell = 8;

    /// <summary>The degree of bend that a flat fit is tested against.</summary>
    private const int TrialDegree = 4;

    /// <summary>A bend gets at most a degree for so many pixels of the side.</summary>
    private const double PixelsPerDegree = 12;

    /// <summary>An edge is in place within so many pixels or cells, whichever is more.</summary>
    private const float InPlacePixels = 0.6f, InPlaceCells = 0.15f;

    /// <summary>A side of which this share is in place is the marker's own, with something lying on it.</summary>
    private const double PartlyCovered = 0.5;

    /// <summary>
    /// Cells of blur from which a picture counts as blurred, and the share of inner edges that it shows.
    /// </summary>
    private const double BlurredCells = 0.17, MostEdges = 0.8;

    /// <summary>A bent print is taken over a flat one if that misfits by this many times as much.</summary>
    private const double BendLead = 1.15;

    /// <summary>
    /// Pixels, or blurs if that is more: an edge that misses by more counts as much as one that is absent.
    /// </summary>
    private const float LostPixels = 0.4f, LostBlurs = 0.5f;

    /// <summary>
    /// An outline whose sites are less certain than this share of the inner ones keeps this much of its weight.
    /// </summary>
    private const float PoorOutline = 0.4f, PoorOutlineTrust = 0.02f;

    private readonly EdgeSites _sites = new();
    private readonly ShapeSolver _solver;
    private readonly CoarseFit _coarse;
    private (float U, float V) _blur;

    public PatternFit()
    {
        _solver = new(_sites);
        _coarse = new(_sites, _solver);
    }

    /// <summary>Fits an upright marker.</summary>
    /// <param name="marker">Where it is, to within most of a cell.</param>
    /// <param name="layout">Its layout.</param>
    /// <param name="white">Its cells as they appear.</param>
    /// <param name="shaped">Whether its bend and offsets may change.</param>
    [MethodImpl(Kernel)]
    public FittedMarker? Refine(in Candidate marker, CellLayout layout, ReadOnlySpan<bool> white, bool shaped)
    {
        _blur = FirstBlur(marker);
        FittedMarker? best = marker.Shape.IsIdeal || !shaped ? Polish(marker, layout, white, default) : null;
        if (!shaped || Holds(best, layout))
            return best;

        // A bend can stand in for a border that is cut or covered, so a flat print gets its chance too: first, unless
        // the marker already looks bent.
        Freedom freedom = FreedomOf(marker, layout, PrintShape.MaxDegree);
        FittedMarker? bent = null, ideal = best;
        if (marker.Shape.Degree > 0)
        {
            bent = Shape(marker, ideal, layout, white, freedom);
            if (bent is { IsWhole: true, Marker.Shape: { Degree: <= TrialDegree, HasOffsets: false } })
                return bent;
        }

        if (freedom.Offsets)
        {
            Candidate flat = marker.With(marker.View, marker.Shape with { Degree = 0, Bend = default });
            FittedMarker? trimmed = Shape(flat, ideal, layout, white, freedom with { Degree = 0 });
            if (trimmed?.Misfit < LeastGain(marker, layout) && Holds(trimmed, layout))
                return trimmed;
            best = Better(best, trimmed, lead: 0.9);
        }

        bent = marker.Shape.Degree > 0 ? bent : Shape(marker, ideal, layout, white, freedom);
        return Better(best, bent, BendLead);
    }

    /// <summary>Fits a marker whose shape and proportions are known, and of which much may be hidden.</summary>
    public FittedMarker? Follow(in Candidate marker, CellLayout layout, ReadOnlySpan<bool> white, Vec2 proportions)
    {
        _blur = FirstBlur(marker);
        var rigid = new Freedom { Proportions = proportions };
        return _coarse.Align(marker, layout, white, rigid) is { } aligned
            ? Polish(aligned, layout, white, rigid)
            : null;
    }

    /// <summary>Brings a marker to within a pixel of its edges, some of which may be wrong or hidden.</summary>
    /// <param name="marker">Where it is, to within most of a cell.</param>
    /// <param name="layout">Its layout.</param>
    /// <param name="white">Its cells as they appear.</param>
    public Candidate? Align(in Candidate marker, CellLayout layout, ReadOnlySpan<bool> white) =>
        _coarse.Align(marker, layout, white, FreedomOf(marker, layout, CoarseFit.MaxDegree));

    private static int SitesFor(in Candidate marker, CellLayout layout, Freedom freedom) =>
        freedom.Degree > 0 ? Capacity
        : marker.Blur < Candidate.UsualBlur && marker.CellPixels(layout) > LargeCell ? EnoughSharpSites : EnoughSites;

    private static (float U, float V) FirstBlur(in Candidate marker) =>
        (Math.Max(marker.Blur, LeastBlur), Math.Max(marker.Blur, LeastBlur));

    private double LeastGain(in Candidate marker, CellLayout layout) => Math.Max(
        FitGain * Math.Max(1, ClearCell / marker.CellPixels(layout)), GainPerBlur * Math.Max(_blur.U, _blur.V));

    private static Freedom FreedomOf(in Candidate marker, CellLayout layout, int degree) => new(
        Math.Clamp((int)(Math.Sqrt(marker.PixelsAcross * marker.PixelsDown) / PixelsPerDegree), 2, degree),
        layout.Bits.Length > 0 && !layout.HasOuterBits, 0);

    private static FittedMarker? Better(in FittedMarker? simpler, in FittedMarker? other, double lead) =>
        simpler is not { } a ? other : other is not { } b ? simpler
            : (a.IsBloomPossible == b.IsBloomPossible ? b.Misfit * lead < a.Misfit : b.IsBloomPossible) ? b : a;

    /// <summary>
    /// Whether the last fit leaves nothing to explain. Edges that are out of reach say nothing; if they are few and all
    /// on the outline, something covers them. In a blurred picture all are in reach, and those missing are washed out.
    /// </summary>
    private bool Holds(in FittedMarker? last, CellLayout layout)
    {
        if (last is not { IsBloomPossible: true, Marker: var marker } fit)
            return false;
        bool found = Math.Min(fit.Blur.U, fit.Blur.V) > BlurredCells * marker.CellPixels(layout)
            ? fit.InnerShare >= MostEdges
            : fit.InnerShare >= FittedMarker.NearlyAll && fit.WorstSide >= PartlyCovered;
        return found && !_solver.WouldUse(
            layout, FreedomOf(marker, layout, TrialDegree) with { LeastGain = LeastGain(marker, layout) });
    }

    /// <summary>Fits with some freedom: from the ideal print's fit if that has found all edges, else afresh.</summary>
    private FittedMarker? Shape(
        in Candidate marker, in FittedMarker? ideal, CellLayout layout, ReadOnlySpan<bool> white, Freedom freedom)
    {
        _blur = ideal?.Blur ?? FirstBlur(marker);
        Candidate? start =
            ideal is { IsWhole: true } ? ideal.Value.Marker : _coarse.Align(marker, layout, white, freedom);
        return start is null ? null : Polish(start.Value, layout, white, freedom);
    }

    [MethodImpl(Kernel)]
    private FittedMarker? Polish(Candidate marker, CellLayout layout, ReadOnlySpan<bool> white, Freedom freedom)
    {
        for (int gathering = 0; gathering < MaxGatherings; gathering++)
        {
            (int U, int V) spacing = (Spacing(_blur.U), Spacing(_blur.V));
            _sites.Gather(marker, layout, white, spacing, SitesFor(marker, layout, freedom));
            _solver.Start(marker, layout, freedom with { LeastGain = LeastGain(marker, layout) });
            for (int step = 0; step < MaxSteps; step++)
            {
                fixed (float* warp = _solver.Warp)
                    Dispatch.Run(new SiteMeasurement(_sites, warp, (float)layout.CellsPerSide, _blur, _solver.Bloom));
                DistrustPoorOutline();
                double moved = _solver.Step(freedom.Proportions is null ? 2 : 3);
                if (double.IsNaN(moved))
                    return null;
                if ((!AdjustBlur(spacing) && moved < SettledPixels) || Spacing(_blur.U) > spacing.U
                    || Spacing(_blur.V) > spacing.V)
                    break;
            }

            marker = _solver.Apply(marker);

            // In noise the choice of a shape may never settle.
            if (gathering == MaxShapedGatherings && (freedom.Offsets || freedom.Degree > 0))
                break;
            if (!(marker.PixelsAcross > 0 && marker.PixelsDown > 0))
                return null;
            if (_solver.Moved < StrayedPixels * Math.Min(spacing.U, spacing.V)
                && Suits(spacing.U, _blur.U) && Suits(spacing.V, _blur.V))
            {
                break;
            }
        }

        return Judge(marker);
    }

    /// <summary>Counts the edges that are in place.</summary>
    [MethodImpl(Kernel)]
    private FittedMarker Judge(in Candidate marker)
    {
        // The inner edges, then each side.
        Span<int> sites = [0, 0, 0, 0, 0], placed = [0, 0, 0, 0, 0];
        Span<float> squares = [0, 0, 0, 0, 0];
        ReadOnlySpan<float> misses = _solver.Remaining();
        float lost = Math.Max(LostPixels, LostBlurs * Math.Max(_blur.U, _blur.V));
        for (int i = 0; i < misses.Length; i++)
        {
            float miss = _sites[Row.Certainty][i] > 0 ? Math.Abs(misses[i]) : float.MaxValue;
            int group = _sites.SideOf(i) + 1;
            sites[group]++;
            placed[group] += miss < float.MaxNative(InPlacePixels, InPlaceCells * _sites[Row.PixelsPerN][i]) ? 1 : 0;
            squares[group] += float.MinNative(miss, lost) * float.MinNative(miss, lost);
        }

        (double worstShare, double outline, float allSquares, float worstSquares) = (1, 0, squares[0], 0);
        for (int group = 1; group < sites.Length; group++)
        {
            worstShare = sites[group] > 0 ? Math.Min(worstShare, (double)placed[group] / sites[group]) : worstShare;
            outline += (double)placed[group] / (misses.Length - sites[0]);
            (allSquares, worstSquares) = (allSquares + squares[group], Math.Max(worstSquares, squares[group]));
        }

        return new(marker, sites[0] > 0 ? (double)placed[0] / sites[0] : outline, outline, worstShare)
        {
            Scatter = _solver.Scatter,
            Misfit = Math.Sqrt((allSquares - (sites[0] > 0 ? worstSquares : 0)) / misses.Length),
            Noise = _solver.CornerNoise(),
            Blur = _blur,
        };
    }

    /// <summary>
    /// A margin that is thinner than the model's cell makes the outline fit badly and pushes it inwards, all round, so
    /// that no site stands out. The inner edges then have to do.
    /// </summary>
    [MethodImpl(Kernel)]
    private void DistrustPoorOutline()
    {
        float* onOutline = _sites[Row.OnOutline], certainty = _sites[Row.Certainty];
        float outerSites = 0, outer = 0, all = 0;
        for (int i = 0; i < _sites.Count; i++)
            (outerSites, outer, all) =
                (outerSites + onOutline[i], outer + onOutline[i] * certainty[i], all + certainty[i]);
        if (!(outer / outerSites < PoorOutline * (all - outer) / (_sites.Count - outerSites)))
            return;
        for (int i = 0; i < _sites.Count; i++)
            certainty[i] *= onOutline[i] > 0 ? PoorOutlineTrust : 1;
    }

    private static int Spacing(float blur) => (int)MathF.Ceiling(blur / BlurPerSpacing);

    private static bool Suits(int spacing, float blur) => Spacing(blur) <= spacing && 2 * Spacing(blur) > spacing;

    /// <summary>Moves the blur towards what the sites ask for, and tells whether it changed much.</summary>
    [MethodImpl(Kernel)]
    private bool AdjustBlur((int U, int V) spacing)
    {
        const float LargestStep = 0.8f, SettledStep = 0.12f, OutlineSayInBlur = 0.1f;
        float pullU = 0, pull = 0, certaintyU = 0, certainty = 0;
        float* onOutline = _sites[Row.OnOutline];
        float* acrossU = _sites[Row.AcrossU], pulls = _sites[Row.BlurPull], certainties = _sites[Row.BlurCertainty];
        for (int i = 0; i < _sites.Count; i++)
        {
            // A thin margin makes the outline look sharper than it is, and would so hide itself.
            float weight = 1 - (1 - OutlineSayInBlur) * onOutline[i], weightU = weight * acrossU[i];
            (pull, pullU) = (pull + pulls[i] * weight, pullU + pulls[i] * weightU);
            (certainty, certaintyU) = (certainty + certainties[i] * weight, certaintyU + certainties[i] * weightU);
        }

        (float U, float V) before = _blur;
        _blur = (Adjusted(_blur.U, pullU, certaintyU, spacing.U),
            Adjusted(_blur.V, pull - pullU, certainty - certaintyU, spacing.V));
        return Math.Abs(_blur.U / before.U - 1) > SettledStep || Math.Abs(_blur.V / before.V - 1) > SettledStep;

        static float Adjusted(float blur, float pull, float certainty, int spacing) =>
            Math.Max(
                LeastBlur * spacing,
                blur * MathF.Exp(Math.Clamp(pull / (Math.Abs(certainty) + 1), -LargestStep, LargestStep)));
    }
}
