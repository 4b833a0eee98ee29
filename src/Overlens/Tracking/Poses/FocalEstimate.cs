using Overlens.Geometry;
using Overlens.Lenses;

namespace Overlens.Tracking.Poses;

/// <summary>
/// Finds a pinhole's focal length from tilted views of flat things, which have their true proportions and right angles
/// only through the true one. Views are pooled by the way that they face, so a long look from one side counts once.
/// </summary>
internal sealed class FocalEstimate
{
    /// <summary>The logarithms of the zoom that are tried: from about 125° across to 10°.</summary>
    private const double Least = -1.2, Step = 0.06;

    private const int Steps = 53, Tilts = 4, Directions = 8;

    /// <summary>Standard deviations of that logarithm: among cameras, and the largest that counts as found.</summary>
    private const double Spread = 0.6, Telling = 0.1;

    /// <summary>The share by which printers, bent paper and a lens's distortion change proportions.</summary>
    private const double PrintDoubt = 0.004;

    /// <summary>The least change of the logarithm that is worth a new lens.</summary>
    private const double Noticeable = 0.015;

    /// <summary>The views of a frame that are taken, at most, and the smallest in pixels.</summary>
    private const int MostViews = 6, LeastPixels = 24;

    /// <summary>For each pool and zoom, the mean of −2 log likelihood.</summary>
    private readonly double[] _costs = new double[Tilts * Directions * Steps];
    private readonly int[] _counts = new int[Tilts * Directions];

    /// <summary>The focal length over the guessed one.</summary>
    public double Zoom { get; private set; } = 1;

    /// <summary>The lens that was found, if any.</summary>
    public Lens? Lens { get; private set; }

    public void Forget()
    {
        Array.Clear(_counts);
        (Zoom, Lens) = (1, null);
    }

    /// <summary>Takes a frame's sights, as measured through the guessed lens.</summary>
    public void Add(ReadOnlySpan<FlatSight> sights, Lens guessed)
    {
        for (int i = 0; i < sights.Length; i += sights.Length / MostViews + 1)
        {
            if (!sights[i].IsHeld && sights[i].Pixels > LeastPixels)
                Add(sights[i]);
        }

        if (sights.IsEmpty)
            return;
        (double best, double doubt) = Posterior();
        if (!(doubt < Telling) || (Lens is not null && Math.Abs(best - Math.Log(Zoom)) < Math.Max(Noticeable, doubt)))
            return;
        Zoom = Math.Exp(best);
        Lens = PinholeLens.WithFocal(guessed, guessed.Intrinsics.Fx * Zoom);
    }

    [MethodImpl(Kernel)]
    private void Add(in FlatSight sight)
    {
        (Vec3 x, Vec3 y) = (sight.View.Matrix.X * (1 / sight.Sides.X), sight.View.Matrix.Y * (1 / sight.Sides.Y));
        Vec3 normal = x.Cross(y).Normalized();
        int tilt = Math.Min((int)(double.AcosPi(Math.Min(Math.Abs(normal.Z), 1)) * 2.5 * Tilts), Tilts - 1);
        int direction = tilt == 0 ? 0 : (int)((double.Atan2Pi(normal.Y, normal.X) + 1) * Directions / 2) % Directions;
        int pool = tilt * Directions + direction;
        double share = 1.0 / (_counts[pool] = Math.Min(_counts[pool] + 1, 100));

        // How steeply it recedes is a difference of differences, and the noisier the smaller its angle is.
        double noise = Math.Max(sight.Noise, 0.05) / sight.Pixels;
        double angle = Math.Sqrt(x.Cross(y).Length * sight.Sides.X * sight.Sides.Y) / sight.View.Ray(0.5, 0.5).Length;
        double variance = PrintDoubt * PrintDoubt + 4 * noise * noise * (1 + 1 / (angle * angle));
        (double zoom, double growth) = (Math.Exp(Least), Math.Exp(Step));
        for (int i = 0; i < Steps; i++, zoom *= growth)
        {
            (Vec3 across, Vec3 down) = (x with { Z = x.Z * zoom }, y with { Z = y.Z * zoom });
            (double xx, double yy) = (across.Dot(across), down.Dot(down));
            Vec2 miss = new Vec2(xx - yy, 2 * across.Dot(down)) * (1 / (xx + yy));
            ref double mean = ref _costs[pool * Steps + i];
            mean += (6 * Math.Log(1 + miss.Dot(miss) / (4 * variance)) - mean) * share;
        }
    }

    /// <summary>The likeliest logarithm of the zoom, and the root mean square of the others' way from it.</summary>
    [MethodImpl(Kernel)]
    private (double Best, double Doubt) Posterior()
    {
        Span<double> total = stackalloc double[Steps];
        for (int i = 0; i < Steps; i++)
            total[i] = (Least + i * Step) * (Least + i * Step) / (Spread * Spread);
        for (int pool = 0; pool < _counts.Length; pool++)
        {
            for (int i = 0; i < Steps && _counts[pool] > 0; i++)
                total[i] += _costs[pool * Steps + i];
        }

        int best = 1;
        for (int i = 2; i < Steps - 1; i++)
            best = total[i] < total[best] ? i : best;
        (double before, double after) = (total[best - 1], total[best + 1]);
        double place = best + (before - after) / (2 * (before + after - 2 * total[best]));
        (double sum, double weights) = (0, 0);
        for (int i = 0; i < Steps; i++)
        {
            double weight = Math.Exp((total[best] - total[i]) / 2);
            (sum, weights) = (sum + weight * (i - place) * (i - place), weights + weight);
        }

        return (Least + place * Step, Math.Abs(place - best) < 1 ? Step * Math.Sqrt(sum / weights) : double.NaN);
    }
}
