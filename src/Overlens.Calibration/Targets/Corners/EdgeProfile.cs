using Overlens.Geometry;

namespace Overlens.Calibration.Targets;

/// <summary>Measures an edge along a line that crosses it from dark to light.</summary>
internal static class EdgeProfile
{
    /// <summary>Samples in half a window.</summary>
    public const int Density = 5;

    /// <summary>Samples to each side, which leaves the window room to move.</summary>
    private const int Reach = 8;

    /// <summary>Half windows: an edge that is farther off is another one.</summary>
    private const float MostShift = 0.8f;

    /// <summary>
    /// Where the slope balances under a smooth window, in half windows from the point, and the grey levels that it
    /// climbs there. Neither black nor white need be known, so uneven light doesn't move it. NaN if there is no edge.
    /// </summary>
    [MethodImpl(Kernel)]
    public static (double Offset, double Contrast) Locate(in Level level, Vec2 point, Vec2 halfWindow)
    {
        const int Rounds = 4;
        Span<float> slopes = stackalloc float[2 * Reach];
        Vec2 step = halfWindow * (1.0 / Density);
        float before = level.Sample(point - step * Reach), offset = 0, climb = 0;
        for (int i = 0; i < slopes.Length; i++)
        {
            float gray = level.Sample(point + step * (i + 1 - Reach));
            (slopes[i], before) = (gray - before, gray);
        }

        for (int round = 0; round < Rounds; round++)
        {
            float moment = 0, stiffness = 0;
            climb = 0;
            for (int i = 0; i < slopes.Length; i++)
            {
                float x = (i + 0.5f - Reach) * (1f / Density) - offset, rest = float.MaxNative(1 - x * x, 0);
                float weighted = slopes[i] * rest;
                climb += weighted * rest;
                moment += weighted * rest * x;
                stiffness += weighted * (1 - 5 * x * x);
            }

            // Newton's step overshoots from afar, so the first is to the centroid, and later ones are bounded.
            offset += moment / (round == 0 ? climb : Math.Max(stiffness, climb / 3));
            if (!(climb > 0 && Math.Abs(offset) < MostShift))
                return (double.NaN, double.NaN);
        }

        return (offset, climb);
    }

    /// <summary>
    /// The standard deviation of the blur of the edge between two points, as a share of their distance.
    /// </summary>
    public static double Spread(Level level, Vec2 dark, Vec2 light)
    {
        const double QuartileSpan = 1.349;
        const int Halvings = 12;
        float low = level.Sample(dark), high = level.Sample(light);
        return high > low ? (Passing(0.75f) - Passing(0.25f)) / QuartileSpan : double.NaN;

        double Passing(float share)
        {
            double at = 0.5, step = 0.25;
            for (int i = 0; i < Halvings; i++, step /= 2)
                at += level.Sample(dark + (light - dark) * at) < float.Lerp(low, high, share) ? step : -step;
            return at;
        }
    }
}
