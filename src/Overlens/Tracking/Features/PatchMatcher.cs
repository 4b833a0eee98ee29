using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Simd;

namespace Overlens.Tracking.Features;

/// <summary>Where a patch was found, in the pixels of the picture that it was sought in.</summary>
internal struct PatchMatch
{
    /// <summary>From where it was expected.</summary>
    public Vec2 Shift;

    /// <summary>The direction in which it is fixed best: across its edge, if that is all it has.</summary>
    public Vec2 Direction;

    /// <summary>One over the standard deviation of the shift along that direction, and across it.</summary>
    public float Sureness, CrossSureness;

    /// <summary>The correlation there; 0 if it was not found.</summary>
    public float Likeness;

    /// <summary>
    /// The standard deviation of the patch's own grey levels, and the picture's levels to one of them.
    /// </summary>
    public float Contrast, Gain;

    /// <summary>
    /// How much more blur would suit it, as <see cref="PatchMatcher.Blur"/> counts, and the weight of that.
    /// </summary>
    public float MoreBlur, BlurWeight;
}

/// <summary>
/// Finds a small patch of one picture in another, to a small part of a pixel and from about three pixels away: Lucas
/// and Kanade's method, with the brightness and the contrast free. The patch is drawn as it should look there, so only
/// a shift is left to find. Its transparent parts, which are 0, don't count.
/// </summary>
internal sealed unsafe class PatchMatcher
{
    /// <summary>Pixels. The outer ring only gives the slopes of those within.</summary>
    public const int Side = 12;

    /// <summary>
    /// Rows follow each other without a gap, so kernels run from the first inner pixel over this many.
    /// </summary>
    private const int First = Side + 1, Run = 128, Room = First + Run + Side + 3;

    private const int MostSteps = 6, MostTaps = 4;

    /// <summary>Pixels: the farthest that a patch may go, and a step that ends the search.</summary>
    private const double Reach = 4, Settled = 0.08;

    /// <summary>
    /// Texels a pixel: the level of the source is as coarse as this allows, which about has a lens's blur.
    /// </summary>
    private const double LeastStep = 0.8;

    /// <summary>Square grey levels, and square pixels: no picture is cleaner, and no shift is known better.</summary>
    private const float LeastNoise = 1, LeastVariance = 0.03f * 0.03f;

    /// <summary>The share of an edge's firmness across itself that noise and aliasing give it along itself.</summary>
    private const double Slack = 0.02;

    private static readonly SampleGrid Grid = new(SampleGrid.Square(Side));

    private readonly PinnedBuffer<float> _memory = new(9 * Room);
    private readonly float* _drawn, _tap, _inner, _weight, _gray, _byX, _byY, _curve, _window;
    private float _count, _sum, _sumX, _sumY, _sumCurve, _spread, _alongX, _alongY, _alongCurve, _curves;
    private double _xx, _xy, _yy;

    public PatchMatcher()
    {
        new Span<float>(_memory.Start, 9 * Room).Clear();
        _drawn = _memory.Start;
        _tap = _drawn + Room;
        _inner = _tap + Room;
        _weight = _inner + Room;
        _gray = _weight + Room;
        _byX = _gray + Room;
        _byY = _byX + Room;
        _curve = _byY + Room;
        _window = _curve + Room;
        for (int i = 0; i < Side * (Side - 2); i++)
            _inner[i] = i % Side < Side - 2 ? 1 : 0;
    }

    /// <summary>
    /// The share of its Laplacian that is added to a patch: half the square pixels of blur that it lacks.
    /// </summary>
    public float Blur { get; set; }

    /// <param name="source">The picture that the patch is from.</param>
    /// <param name="texel">Its middle there.</param>
    /// <param name="texelsFromPixels">The step there for one in the other picture.</param>
    /// <param name="picture">Where to look.</param>
    /// <param name="pixel">Where its middle is expected.</param>
    /// <param name="match">The result.</param>
    /// <returns>False if too little of it is in either picture to try.</returns>
    [MethodImpl(Kernel)]
    public bool Match<TWidth>(
        Octaves source, Vec2 texel, in Mat2 texelsFromPixels, in LumaView picture, Vec2 pixel, out PatchMatch match)
        where TWidth : unmanaged
    {
        const double Middle = (Side - 1) / 2.0;
        match = default;
        if (!picture.Contains(pixel, Middle + 1))
            return false;
        (int left, int top) = ((int)(pixel.X - Middle + 0.5), (int)(pixel.Y - Middle + 0.5));
        Draw<TWidth>(
            source, texel + texelsFromPixels * (new Vec2(left + Middle, top + Middle) - pixel), texelsFromPixels);
        if (!Prepare<TWidth>())
            return false;
        match.Contrast = MathF.Sqrt(_spread / _count);
        Search<TWidth>(picture, left, top, ref match);
        return true;
    }

    /// <summary>A slanted patch is the mean of several, side by side along the way that it is squeezed.</summary>
    [MethodImpl(Kernel)]
    private void Draw<TWidth>(Octaves source, Vec2 texel, in Mat2 axes)
        where TWidth : unmanaged
    {
        (double most, double least, Vec2 squeezed) = axes.Stretches();
        int level = Math.Clamp(Math.ILogB(Math.Max(least, most / (MostTaps + 2)) / LeastStep), 0, source.Count - 1);
        (LumaView picture, Vec2 origin, Mat2 steps) =
            (source[level], Octaves.ToLevel(texel, level), axes * (1.0 / (1 << level)));
        int taps = Math.Clamp((int)(most / (1 << level) / (2 * LeastStep) + 0.85), 1, MostTaps);
        Vec2 gap = steps * squeezed * (1.5 / taps);
        Grid.Take<TWidth>(picture, origin - gap * ((taps - 1) / 2.0), steps, _drawn, masks: true);
        for (int tap = 1; tap < taps; tap++)
        {
            Grid.Take<TWidth>(picture, origin + gap * (tap - (taps - 1) / 2.0), steps, _tap, masks: true);
            Wide<float, TWidth> share = 1f / (tap + 1);
            for (int i = 0; i < Side * Side; i += Wide<float, TWidth>.Count)
            {
                Wide<float, TWidth> mean = Wide<float, TWidth>.Load(_drawn + i);
                (Wide<float, TWidth>.Load(_tap + i) - mean).MulAdd(share, mean).Store(_drawn + i);
            }
        }
    }

    /// <summary>The patch's slopes, less what a change of brightness or contrast could do as well.</summary>
    [MethodImpl(Kernel)]
    private bool Prepare<TWidth>()
        where TWidth : unmanaged
    {
        Wide<float, TWidth> count =
            default, sum = default, sumX = default, sumY = default, sumCurve = default, blur = Blur;
        for (int i = 0; i < Run; i += Wide<float, TWidth>.Count)
        {
            float* at = _drawn + First + i;
            Wide<float, TWidth> before = Wide<float, TWidth>.Load(at - 1), after = Wide<float, TWidth>.Load(at + 1);
            Wide<float, TWidth> above =
                Wide<float, TWidth>.Load(at - Side), below = Wide<float, TWidth>.Load(at + Side);
            Wide<float, TWidth> own =
                Wide<float, TWidth>.Load(at), curve = own.MulAdd(-4, before + after + above + below);
            Wide<float, TWidth> counts = curve.Equal(curve) & (Wide<float, TWidth>.Load(_inner + i) > 0);
            Wide<float, TWidth> x = (after - before) * 0.5f & counts, y = (below - above) * 0.5f & counts;
            (own, curve) = (curve.MulAdd(blur, own - 128) & counts, curve & counts);
            (counts & 1f).Store(_weight + i);
            own.Store(_gray + i);
            x.Store(_byX + i);
            y.Store(_byY + i);
            curve.Store(_curve + i);
            (count, sum, sumX, sumY, sumCurve) =
                (count + (counts & 1f), sum + own, sumX + x, sumY + y, sumCurve + curve);
        }

        (_count, _sum, _sumX, _sumY, _sumCurve) = (count.Sum(), sum.Sum(), sumX.Sum(), sumY.Sum(), sumCurve.Sum());
        return _count >= Run / 3 && Correlate<TWidth>();
    }

    [MethodImpl(Kernel)]
    private bool Correlate<TWidth>()
        where TWidth : unmanaged
    {
        Wide<float, TWidth> gg = default, gx = default, gy = default, gc = default, xx = default, xy = default;
        Wide<float, TWidth> yy = default, cc = default;
        for (int i = 0; i < Run; i += Wide<float, TWidth>.Count)
        {
            Wide<float, TWidth> g = Wide<float, TWidth>.Load(_gray + i), x = Wide<float, TWidth>.Load(_byX + i);
            Wide<float, TWidth> y = Wide<float, TWidth>.Load(_byY + i), c = Wide<float, TWidth>.Load(_curve + i);
            (gg, gx, gy, gc) = (g.MulAdd(g, gg), g.MulAdd(x, gx), g.MulAdd(y, gy), g.MulAdd(c, gc));
            (xx, xy, yy, cc) = (x.MulAdd(x, xx), x.MulAdd(y, xy), y.MulAdd(y, yy), c.MulAdd(c, cc));
        }

        float share = 1 / _count, mean = _sum * share;
        _spread = gg.Sum() - _sum * mean;
        if (!(_spread > _count))
            return false;
        (_alongX, _alongY) = ((gx.Sum() - _sumX * mean) / _spread, (gy.Sum() - _sumY * mean) / _spread);
        _alongCurve = (gc.Sum() - _sumCurve * mean) / _spread;
        _xx = xx.Sum() - _sumX * _sumX * share - _alongX * _alongX * _spread;
        _xy = xy.Sum() - _sumX * _sumY * share - _alongX * _alongY * _spread;
        _yy = yy.Sum() - _sumY * _sumY * share - _alongY * _alongY * _spread;
        _curves = cc.Sum() - _sumCurve * _sumCurve * share - _alongCurve * _alongCurve * _spread;
        return _xx + _yy > 0;
    }

    [MethodImpl(Kernel)]
    private void Search<TWidth>(in LumaView picture, int left, int top, ref PatchMatch match)
        where TWidth : unmanaged
    {
        (double firm, double loose, match.Direction) = Mat2.Eigen(_xx, _xy, _yy);
        double slack = Slack * firm;
        Mat2 solve = new Mat2(new(_xx + slack, _xy), new(_xy, _yy + slack)).Inverse();
        (int X, int Y) loaded = (-1, -1);
        for (int steps = 1; ; steps++)
        {
            (double x, double y) = match.Shift + new Vec2(left, top);
            if (!(x >= 0 && y >= 0 && x < picture.Width - Side + 1 && y < picture.Height - Side + 1))
                return;
            if (loaded != ((int)x, (int)y))
                Load(picture, loaded = ((int)x, (int)y));
            Sums seen = Compare<TWidth>((float)(x - loaded.X), (float)(y - loaded.Y));
            float mean =
                seen.Gray / _count, spread = seen.Squares - seen.Gray * mean, shared = seen.Patch - _sum * mean;

            // Far from its place a patch is unlike the picture, which must not pass for a low contrast.
            float gain = MathF.Sqrt(spread / _spread);
            var pull = new Vec2(seen.X - _sumX * mean - _alongX * shared, seen.Y - _sumY * mean - _alongY * shared);
            Vec2 step = solve * pull * (-1 / gain);
            double length = step.Length;
            match.Shift += step * Math.Min(1.5 / length, 1);
            if (!(match.Shift.Dot(match.Shift) < Reach * Reach))
                return;
            if (length > Settled && steps < MostSteps)
                continue;
            if (length > 4 * Settled || !(shared > 0))
                return;
            (match.Likeness, match.Gain) = (shared / (gain * _spread), shared / _spread);
            double noise =
                (spread - match.Gain * shared) / _count + LeastNoise, firmness = match.Gain * match.Gain / noise;
            match.Sureness = (float)Math.Sqrt(1 / (1 / (firmness * firm) + LeastVariance));
            match.CrossSureness =
                loose > slack ? (float)Math.Sqrt(1 / (1 / (firmness * (loose - slack)) + LeastVariance)) : 0;
            match.BlurWeight = _curves / _spread;
            match.MoreBlur = (seen.Curve - _sumCurve * mean - _alongCurve * shared) / (match.Gain * _curves + 1);
            return;
        }
    }

    [MethodImpl(Kernel)]
    private void Load(in LumaView picture, (int X, int Y) corner)
    {
        for (int y = 0; y < Side; y++)
        {
            byte* row = picture.Row(corner.Y + y) + corner.X;
            for (int x = 0; x < Side; x += Wide<float, Width128>.Count)
                (new Wide<int, Width128>(Moves<Width128>.LoadBytes(row + x)) - 128).ToFloats()
                    .Store(_window + y * Side + x);
        }
    }

    /// <summary>Sums over the picture, moved by a part of a pixel.</summary>
    [MethodImpl(Kernel)]
    private Sums Compare<TWidth>(float across, float down)
        where TWidth : unmanaged
    {
        Wide<float, TWidth> gray =
            default, squares = default, patch = default, x = default, y = default, curve = default;
        Wide<float, TWidth> a =
            (1 - across) * (1 - down), b = across * (1 - down), c = (1 - across) * down, d = across * down;
        for (int i = 0; i < Run; i += Wide<float, TWidth>.Count)
        {
            float* at = _window + First + i;
            Wide<float, TWidth> seen = Wide<float, TWidth>.Load(_weight + i) * Wide<float, TWidth>.Load(at).MulAdd(
                a, Wide<float, TWidth>.Load(at + 1).MulAdd(
                    b, Wide<float, TWidth>.Load(at + Side).MulAdd(c, Wide<float, TWidth>.Load(at + Side + 1) * d)));
            (gray, squares) = (gray + seen, seen.MulAdd(seen, squares));
            patch = seen.MulAdd(Wide<float, TWidth>.Load(_gray + i), patch);
            x = seen.MulAdd(Wide<float, TWidth>.Load(_byX + i), x);
            y = seen.MulAdd(Wide<float, TWidth>.Load(_byY + i), y);
            curve = seen.MulAdd(Wide<float, TWidth>.Load(_curve + i), curve);
        }

        return new(gray.Sum(), squares.Sum(), patch.Sum(), x.Sum(), y.Sum(), curve.Sum());
    }

    /// <summary>Of the picture's levels: alone, squared, and times the patch's levels, slopes and Laplacian.</summary>
    private readonly record struct Sums(float Gray, float Squares, float Patch, float X, float Y, float Curve);
}
