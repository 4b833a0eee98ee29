using Overlens.Simd;
using static Overlens.Tracking.Squares.Fitting.EdgeSites;

namespace Overlens.Tracking.Squares.Fitting;

/// <summary>
/// Compares each site's pixels with the blurred picture of the cells around it, and solves
/// pixel = black + contrast·(model + miss·∂model/∂n) there. Black and contrast are free at every site, so shadows,
/// vignetting and glare don't move an edge.
/// </summary>
/// <param name="sites">The sites; their rows of results are filled.</param>
/// <param name="warp">The eight numbers that correct the square's coordinates; see <see cref="ShapeSolver"/>.</param>
/// <param name="span">Cells along the square's side.</param>
/// <param name="blur">The blur's standard deviation in pixels, across u and across v.</param>
/// <param name="bloom">Pixels by which white spreads into black, likewise.</param>
internal readonly unsafe struct SiteMeasurement(
    EdgeSites sites, float* warp, float span, (float U, float V) blur, (float U, float V) bloom) : IKernel
{
    /// <summary>Grey levels squared: no site is trusted beyond the noise of a good camera.</summary>
    private const float NoiseFloor = 4;

    /// <summary>Pixels squared: nor beyond what printing and compression do to an edge.</summary>
    private const float EdgeFloor = 0.02f * 0.02f;

    /// <summary>A site looks like its edge if the model explains this share of its pixels' variance.</summary>
    private const float MinExplained = 0.6f;

    private const float Pixels = Lines * PixelsPerLine;

    [MethodImpl(Kernel)]
    public void Run<TWidth>()
        where TWidth : unmanaged
    {
        for (int first = 0; first < sites.Count; first += Wide<float, TWidth>.Count)
        {
            Sums<TWidth> sums = default;
            Accumulate(sites[0] + first, ref sums);
            Solve(sites[0] + first, sums);
        }
    }

    [MethodImpl(Inline)]
    private static Wide<float, TWidth> Get<TWidth>(float* site, Row row)
        where TWidth : unmanaged => Wide<float, TWidth>.Load(site + (int)row * Capacity);

    /// <summary>A step, blurred by a bell that ends at ±1, whose standard deviation is a third.</summary>
    [MethodImpl(Inline)]
    private static Wide<float, TWidth> Step<TWidth>(Wide<float, TWidth> x)
        where TWidth : unmanaged
    {
        Wide<float, TWidth> x2 = x * x;
        return x.MulAdd(x2.MulAdd(x2.MulAdd(x2.MulAdd(-5 / 32f, 21 / 32f), -35 / 32f), 35 / 32f), 0.5f);
    }

    [MethodImpl(Kernel)]
    private void Accumulate<TWidth>(float* site, ref Sums<TWidth> sums)
        where TWidth : unmanaged
    {
        Wide<float, TWidth> u = Get<TWidth>(site, Row.U), v = Get<TWidth>(site, Row.V);
        Wide<float, TWidth> acrossU = Get<TWidth>(site, Row.AcrossU) > 0;
        Wide<float, TWidth> depth = u.MulAdd(warp[6], v * warp[7]);
        Wide<float, TWidth> du = u.MulAdd(depth + warp[0], v.MulAdd(warp[1], warp[2])) * (span / 2f);
        Wide<float, TWidth> dv = v.MulAdd(depth + warp[4], u.MulAdd(warp[3], warp[5])) * (span / 2f);

        // From cells, and from pixels, to the blurred step's own unit.
        Wide<float, TWidth> perPixel = acrossU.Select(1 / (3 * blur.U), 1 / (3 * blur.V));
        Wide<float, TWidth> perN = Get<TWidth>(site, Row.PixelsPerN) * perPixel;
        Wide<float, TWidth> perT =
            Get<TWidth>(site, Row.PixelsPerT) * acrossU.Select(1 / (3 * blur.V), 1 / (3 * blur.U));
        Wide<float, TWidth> spread = Get<TWidth>(site, Row.Facing) * perPixel * acrossU.Select(bloom.U, bloom.V);
        Wide<float, TWidth> shift = acrossU.Select(du, dv).MulAdd(perN, Get<TWidth>(site, Row.Shift) * perPixel);

        // In large, sharp cells the next edges are out of every pixel's reach.
        Wide<float, TWidth> reach = (Get<TWidth>(site, Row.StepN) * perN).Abs() * (PixelsPerLine / 2 + 1)
            + shift.Abs() + 2 * spread.Abs() + 1;
        bool alone = ((reach > perN) & (perN > 0)).MaskBits() == 0;
        for (int line = 0; line < Lines; line++)
        {
            Wide<float, TWidth> n = Get<TWidth>(site, Row.FirstN + line).MulAdd(perN, shift);
            Wide<float, TWidth> t = Get<TWidth>(site, Row.FirstT + line) + acrossU.Select(dv, du);
            for (int i = 0; i < PixelsPerLine; i++)
            {
                var pixel = new Prediction<TWidth>(
                    site, 1 - Step(((t + 0.5f) * perT).Clamp(-1, 1)), Step(((t - 0.5f) * perT).Clamp(-1, 1)));
                pixel.AddEdge(site, 2, n + spread);
                if (alone)
                {
                    pixel.PassEdge(site, 1);
                }
                else
                {
                    pixel.AddEdge(site, 1, n + perN - spread);
                    pixel.AddEdge(site, 3, n - perN - spread);
                }

                sums.Add(
                    pixel.Value, pixel.ByShift * perPixel, pixel.ByBlur,
                    Get<TWidth>(site, Row.Pixels + line * PixelsPerLine + i));
                n = Get<TWidth>(site, Row.StepN).MulAdd(perN, n);
                t += Get<TWidth>(site, Row.StepT);
            }
        }
    }

    [MethodImpl(Kernel)]
    private static void Solve<TWidth>(float* site, in Sums<TWidth> s)
        where TWidth : unmanaged
    {
        // Take out the black level, then the contrast.
        Wide<float, TWidth> m = s.M * (1 / Pixels), g = s.G * (1 / Pixels), h = s.H * (1 / Pixels);
        Wide<float, TWidth> mg = s.MG - m * s.G, mh = s.MH - m * s.H, mi = s.MI - m * s.I;
        Wide<float, TWidth> overMM = 1 / (s.MM - m * s.M + 1e-4f);
        Wide<float, TWidth> gg = s.GG - g * s.G - mg * mg * overMM + 1e-6f, gi = s.GI - g * s.I - mg * mi * overMM;
        Wide<float, TWidth> gh = s.GH - g * s.H - mg * mh * overMM, variance = s.II - s.I * s.I * (1 / Pixels);

        Wide<float, TWidth> shift = gi / gg, contrast = (mi - mg * shift) * overMM;
        Wide<float, TWidth> unexplained = (variance - mi * mi * overMM - gi * shift).Max(0);
        Wide<float, TWidth> valid = (contrast > 1) & (unexplained < variance * (1 - MinExplained));
        Wide<float, TWidth> trust = contrast / unexplained.MulAdd(1 / (Pixels - 3), NoiseFloor);
        ((shift / contrast) & valid).Store(site + (int)Row.Miss * Capacity);
        ((1 / (1 / (gg * trust * contrast) + EdgeFloor)) & valid).Store(site + (int)Row.Certainty * Capacity);

        Wide<float, TWidth> hi = s.HI - h * s.I - mh * mi * overMM - gh * shift;
        Wide<float, TWidth> hh = s.HH - h * s.H - mh * mh * overMM - gh * gh / gg;
        ((hi * trust) & valid).Store(site + (int)Row.BlurPull * Capacity);
        ((hh * trust * contrast) & valid).Store(site + (int)Row.BlurCertainty * Capacity);
    }

    /// <summary>
    /// One pixel of the model, built up edge by edge from three rows of cells mixed by the blur along t.
    /// </summary>
    private struct Prediction<TWidth>
        where TWidth : unmanaged
    {
        public Wide<float, TWidth> Value, ByShift, ByBlur;
        private readonly Wide<float, TWidth> _before, _own, _after;

        [MethodImpl(Inline)]
        public Prediction(float* site, Wide<float, TWidth> before, Wide<float, TWidth> after)
        {
            (_before, _own, _after) = (before, 1 - before - after, after);
            Value = Mixed(site, 0);
        }

        [MethodImpl(Inline)]
        public void AddEdge(float* site, int edge, Wide<float, TWidth> distance)
        {
            Wide<float, TWidth> x = distance.Clamp(-1, 1), height = Mixed(site, edge), bell = 1 - x * x;
            Wide<float, TWidth> slope = bell * bell * bell * height * (35 / 32f);
            Value = Step(x).MulAdd(height, Value);
            ByShift += slope;
            ByBlur -= slope * x;
        }

        /// <summary>Adds an edge that lies far towards lower n.</summary>
        [MethodImpl(Inline)]
        public void PassEdge(float* site, int edge) => Value += Mixed(site, edge);

        [MethodImpl(Inline)]
        private readonly Wide<float, TWidth> Mixed(float* site, int column) => _before.MulAdd(
            Get<TWidth>(site, Row.Cells + column),
            _own.MulAdd(Get<TWidth>(site, Row.Cells + 4 + column), _after * Get<TWidth>(site, Row.Cells + 8 + column)));
    }

    /// <summary>
    /// Sums and sums of products of the model M, its derivatives G by shift and H by log blur, and the pixels I.
    /// </summary>
    private struct Sums<TWidth>
        where TWidth : unmanaged
    {
        public Wide<float, TWidth> M, G, H, I, MM, MG, MH, MI, GG, GH, GI, HH, HI, II;

        [MethodImpl(Inline)]
        public void Add(Wide<float, TWidth> m, Wide<float, TWidth> g, Wide<float, TWidth> h, Wide<float, TWidth> i)
        {
            M += m;
            G += g;
            H += h;
            I += i;
            MM = m.MulAdd(m, MM);
            MG = m.MulAdd(g, MG);
            MH = m.MulAdd(h, MH);
            MI = m.MulAdd(i, MI);
            GG = g.MulAdd(g, GG);
            GH = g.MulAdd(h, GH);
            GI = g.MulAdd(i, GI);
            HH = h.MulAdd(h, HH);
            HI = h.MulAdd(i, HI);
            II = i.MulAdd(i, II);
        }
    }
}
