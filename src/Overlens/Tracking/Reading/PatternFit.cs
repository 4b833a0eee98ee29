using Overlens.Geometry;
using Overlens.Markers;
using Overlens.Simd;
using static Overlens.Tracking.Reading.EdgeSites;

namespace Overlens.Tracking.Reading;

/// <summary>
/// Refines a marker whose id is known by fitting the blurred picture of all its edges, inner ones too, to the frame.
/// The unknowns are the blur, the bloom by which exposure and gamma spread white into black (inner edges face both
/// ways, so it can be told from size), and a small homography w of the square's coordinates, which run from -1 to 1:
/// u += w0·u + w1·v + w2 + u·(w6·u + w7·v), and v += w3·u + w4·v + w5 + v·(w6·u + w7·v).
/// </summary>
internal sealed unsafe class PatternFit
{
    private const int Unknowns = 9;
    private const int MaxGatherings = 6, MaxSteps = 4;

    /// <summary>Pixels: the blur of a sharp camera, and the least that sampling by square pixels leaves.</summary>
    private const float UsualBlur = 0.8f, LeastBlur = 0.36f;

    /// <summary>A line of six samples takes in a blurred edge while the blur is at most this many samples.</summary>
    private const float BlurPerSpacing = 1.35f;

    /// <summary>Pixels: the fit ends after a step this small, and gathers again after moving this far.</summary>
    private const double SettledPixels = 0.02, StrayedPixels = 0.8;

    /// <summary>Pixels: the bloom to expect where the edges can't show it.</summary>
    private const double UsualBloom = 0.15;

    /// <summary>A site counts half once it misses by this many times the typical miss.</summary>
    private const float OutlierMisses = 2.5f;

    /// <summary>An edge is in place within so many pixels or cells, whichever is more.</summary>
    private const float InPlacePixels = 0.6f, InPlaceCells = 0.15f;

    /// <summary>
    /// An outline whose sites are less certain than this share of the inner ones keeps this much of its weight.
    /// </summary>
    private const float PoorOutline = 0.4f, PoorOutlineTrust = 0.02f;

    private readonly EdgeSites _sites = new();
    private readonly PinnedBuffer<float> _equations = new((Unknowns + 2) * Capacity);
    private (float U, float V) _blur;
    private double _bloom;

    /// <summary>The share of the marker's edges that looked as they should in the last fit.</summary>
    public double Agreement { get; private set; }

    /// <summary>The standard deviation of a corner's coordinates in the last fit, roughly, in pixels.</summary>
    public double Noise { get; private set; }

    /// <summary>Fits an upright marker that was found at 1 / <paramref name="scale"/> of the frame's size.</summary>
    [MethodImpl(Kernel)]
    public Candidate? Refine(Candidate marker, MarkerFamily family, int id, int scale)
    {
        CellLayout layout = family.Layout;
        Span<bool> white = stackalloc bool[layout.Total * layout.Total];
        family.Draw(id, white);
        foreach (ref bool cell in white)
            cell ^= marker.LightInside != layout.LightInside;

        (_blur, _bloom) = ((UsualBlur * scale, UsualBlur * scale), 0);
        float* warp = stackalloc float[8];
        for (int gathering = 0; gathering < MaxGatherings; gathering++)
        {
            (int U, int V) spacing = (Spacing(_blur.U), Spacing(_blur.V));
            _sites.Gather(marker, layout, white, spacing);
            new Span<float>(warp, 8).Clear();
            double halfSide = Math.Max(marker.PixelsAcross, marker.PixelsDown) / 2;
            for (int step = 0; step < MaxSteps; step++)
            {
                Dispatch.Run(new SiteMeasurement(_sites, warp, (float)layout.CellsPerSide, _blur, (float)_bloom));
                DistrustPoorOutline();
                double moved = Improve(warp, layout) * halfSide;
                if (double.IsNaN(moved))
                    return null;
                if ((!AdjustBlur(spacing) && moved < SettledPixels) || Spacing(_blur.U) > spacing.U
                    || Spacing(_blur.V) > spacing.V)
                    break;
            }

            // The warp corrects coordinates, so the view takes its inverse.
            var correction = new Mat3(
                new(1 + warp[0], warp[3], -warp[6]), new(warp[1], 1 + warp[4], -warp[7]), new(warp[2], warp[5], 1));
            var centered = new Mat3(new(2, 0, 0), new(0, 2, 0), new(-1, -1, 1));
            marker = marker.With(new(marker.View.Matrix * (correction * centered).Inverse() * centered));
            if (Reach(new(warp, 8)) * halfSide < StrayedPixels * Math.Min(spacing.U, spacing.V)
                && Suits(spacing.U, _blur.U) && Suits(spacing.V, _blur.V))
            {
                break;
            }
        }

        Agreement = CountAgreement(layout);
        return marker;
    }

    /// <summary>The share of the code's edges, or else of the outline, that is in place.</summary>
    [MethodImpl(Kernel)]
    private double CountAgreement(CellLayout layout)
    {
        int sites = 0, agreeing = 0;
        for (int i = 0; i < _sites.Count; i++)
        {
            if (_sites[Row.OnOutline][i] > 0 && layout.Bits.Length > 0)
                continue;
            float tolerance = Math.Max(InPlacePixels, InPlaceCells * _sites[Row.PixelsPerN][i]);
            sites++;
            agreeing += _sites[Row.Certainty][i] > 0 && Math.Abs(_sites[Row.Miss][i]) < tolerance ? 1 : 0;
        }

        return (double)agreeing / sites;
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
        {
            float trust = onOutline[i] > 0 ? PoorOutlineTrust : 1;
            certainty[i] *= trust;
            _sites[Row.BlurPull][i] *= trust;
            _sites[Row.BlurCertainty][i] *= trust;
        }
    }

    private static int Spacing(float blur) => (int)MathF.Ceiling(blur / BlurPerSpacing);

    private static bool Suits(int spacing, float blur) => Spacing(blur) <= spacing && 2 * Spacing(blur) > spacing;

    /// <summary>The most that a warp moves a corner along u or v.</summary>
    private static double Reach(ReadOnlySpan<float> w) => Math.Abs(w[6]) + Math.Abs(w[7])
        + Math.Max(Math.Abs(w[0]) + Math.Abs(w[1]) + Math.Abs(w[2]), Math.Abs(w[3]) + Math.Abs(w[4]) + Math.Abs(w[5]));

    /// <summary>
    /// One Gauss-Newton step on the sites' misses. Returns its reach, or NaN if they don't fix the marker.
    /// </summary>
    [MethodImpl(Kernel)]
    private double Improve(float* warp, CellLayout layout)
    {
        Span<double> matrix = stackalloc double[Unknowns * Unknowns], solution = stackalloc double[Unknowns];
        Span<float> step = stackalloc float[Unknowns];
        float* totals = stackalloc float[3];

        // The first round weighs sites by their certainty alone, the second also by how they miss the first's result.
        for (int round = 0; round < 2; round++)
        {
            Dispatch.Run(
                new Weighing(
                    _sites, _equations.Start, (float)layout.CellsPerSide, step, round > 0, matrix, solution, totals));

            // An outline alone can't tell bloom from size.
            double firmness = layout.Bits.Length > 0 ? 1 / (UsualBloom * UsualBloom) : 1e9;
            matrix[^1] += firmness;
            solution[^1] -= firmness * _bloom;
            if (totals[0] < 2 * Unknowns || !NormalEquations.Solve(matrix, solution))
                return double.NaN;
            for (int i = 0; i < Unknowns; i++)
                step[i] = (float)solution[i];
        }

        for (int i = 0; i < 8; i++)
            warp[i] += step[i];
        _bloom += step[8];

        // Corners lie outside all sites, which about doubles the error of the eight parameters there.
        Noise = 2 * Math.Sqrt(8 * Math.Max(totals[1] / totals[0], 1) / totals[2]);
        return Reach(step);
    }

    /// <summary>Moves the blur towards what the sites ask for, and tells whether it changed much.</summary>
    [MethodImpl(Kernel)]
    private bool AdjustBlur((int U, int V) spacing)
    {
        const float LargestStep = 0.5f, SettledStep = 0.08f;
        float pullU = 0, pull = 0, certaintyU = 0, certainty = 0;
        float* acrossU = _sites[Row.AcrossU], pulls = _sites[Row.BlurPull], certainties = _sites[Row.BlurCertainty];
        for (int i = 0; i < _sites.Count; i++)
        {
            (pull, pullU) = (pull + pulls[i], pullU + pulls[i] * acrossU[i]);
            (certainty, certaintyU) = (certainty + certainties[i], certaintyU + certainties[i] * acrossU[i]);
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

    /// <summary>
    /// Builds the normal equations, and totals: the sites that count, their squared misses in standard deviations, and
    /// their weights.
    /// </summary>
    private readonly ref struct Weighing(
        EdgeSites sites, float* rows, float span, Span<float> guess, bool robust, Span<double> matrix,
        Span<double> vector, float* totals) : IKernel
    {
        private readonly Span<float> _guess = guess;
        private readonly Span<double> _matrix = matrix, _vector = vector;

        private float* Weights => rows + Unknowns * Capacity;

        private float* Surprises => rows + (Unknowns + 1) * Capacity;

        [MethodImpl(Kernel)]
        public void Run<TWidth>()
            where TWidth : unmanaged
        {
            if (!robust)
                Linearize<TWidth>();
            Weigh<TWidth>();
            for (int i = 0; i < Unknowns; i++)
            {
                for (int j = 0; j <= i; j++)
                    _matrix[i * Unknowns + j] = Dot<TWidth>(rows + i * Capacity, rows + j * Capacity);
                _vector[i] = Dot<TWidth>(rows + i * Capacity, sites[Row.Miss]);
            }
        }

        /// <summary>How each unknown moves each site's edge, in pixels.</summary>
        [MethodImpl(Kernel)]
        private void Linearize<TWidth>()
            where TWidth : unmanaged
        {
            for (int i = 0; i < sites.Count; i += Wide<float, TWidth>.Count)
            {
                Wide<float, TWidth> u = Wide<float, TWidth>.Load(sites[Row.U] + i);
                Wide<float, TWidth> v = Wide<float, TWidth>.Load(sites[Row.V] + i);
                Wide<float, TWidth> pixels = Wide<float, TWidth>.Load(sites[Row.PixelsPerN] + i) * (span / 2f);
                Wide<float, TWidth> alongU = pixels * Wide<float, TWidth>.Load(sites[Row.AcrossU] + i);
                Wide<float, TWidth> alongV = pixels - alongU;
                Wide<float, TWidth> outwards = alongU * u + alongV * v;
                new Vector3Wide<TWidth>(alongU * u, alongU * v, alongU).Store(rows + i, Capacity);
                new Vector3Wide<TWidth>(alongV * u, alongV * v, alongV).Store(rows + 3 * Capacity + i, Capacity);
                new Vector3Wide<TWidth>(outwards * u, outwards * v, Wide<float, TWidth>.Load(sites[Row.Cells + 6] + i))
                    .Store(rows + 6 * Capacity + i, Capacity);
            }
        }

        [MethodImpl(Kernel)]
        private void Weigh<TWidth>()
            where TWidth : unmanaged
        {
            Wide<float, TWidth> counted = default, surprise = default, weight = default;
            for (int i = 0; i < sites.Count; i += Wide<float, TWidth>.Count)
            {
                Wide<float, TWidth> miss = Wide<float, TWidth>.Load(sites[Row.Miss] + i);
                Wide<float, TWidth> certainty = Wide<float, TWidth>.Load(sites[Row.Certainty] + i);
                for (int k = 0; k < Unknowns; k++)
                    miss -= Wide<float, TWidth>.Load(rows + k * Capacity + i) * _guess[k];
                (miss * miss * certainty).Store(Surprises + i);
                surprise += miss.Abs() * certainty.Sqrt();
                counted += (certainty > 0) & 1f;
            }

            // The mean absolute miss, which a few wild sites sway less than the mean square.
            totals[0] = counted.Sum();
            float typical = 1.25f * surprise.Sum() / totals[0];
            totals[1] = typical * typical * totals[0];
            float softness = robust ? 1 / (OutlierMisses * OutlierMisses * Math.Max(typical * typical, 0.25f)) : 0;
            for (int i = 0; i < sites.Count; i += Wide<float, TWidth>.Count)
            {
                Wide<float, TWidth> own = Wide<float, TWidth>.Load(sites[Row.Certainty] + i)
                    / Wide<float, TWidth>.Load(Surprises + i).MulAdd(softness, 1);
                own.Store(Weights + i);
                weight += own;
            }

            totals[2] = weight.Sum();
        }

        [MethodImpl(Inline)]
        private float Dot<TWidth>(float* a, float* b)
            where TWidth : unmanaged
        {
            Wide<float, TWidth> sum = default;
            for (int i = 0, count = sites.Count; i < count; i += Wide<float, TWidth>.Count)
                sum = (Wide<float, TWidth>.Load(a + i) * Wide<float, TWidth>.Load(b + i))
                    .MulAdd(Wide<float, TWidth>.Load(Weights + i), sum);
            return sum.Sum();
        }
    }
}
