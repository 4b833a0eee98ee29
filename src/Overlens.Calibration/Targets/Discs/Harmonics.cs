using Overlens.Geometry;

namespace Overlens.Calibration.Targets;

/// <summary>Smooth functions of an angle, fitted to values at even steps around a circle.</summary>
internal static class Harmonics
{
    private const int Rounds = 4;

    /// <summary>Unit vectors at even steps, clockwise in a picture from the right.</summary>
    public static Vec2[] Directions(int count) =>
        [.. Enumerable.Range(0, count)
            .Select(i => new Vec2(double.CosPi(2.0 * i / count), double.SinPi(2.0 * i / count)))];

    /// <summary>Fits a mean and waves, and draws the values that are missing (NaN) or far off onto them.</summary>
    /// <param name="values">One for each direction.</param>
    /// <param name="directions">From <see cref="Directions"/>.</param>
    /// <param name="waves">Gets the cosine's and the sine's amplitude for one, two and more waves a turn.</param>
    /// <param name="leastScatter">An error that is never taken for an outlier.</param>
    /// <returns>The mean.</returns>
    [MethodImpl(Kernel)]
    public static double Fit(Span<double> values, Vec2[] directions, Span<Vec2> waves, double leastScatter)
    {
        int count = values.Length;
        Span<double> fit = stackalloc double[count], errors = stackalloc double[count];
        Span<double> mended = stackalloc double[count];
        double mean = Median.Of(values);
        fit.Fill(mean);
        for (int round = 0; round < Rounds; round++)
        {
            for (int i = 0; i < count; i++)
                errors[i] = Math.Abs(values[i] - fit[i]);
            double scatter = Math.Max(Median.Of(errors), leastScatter);
            mean = 0;
            for (int i = 0; i < count; i++)
            {
                mended[i] = Median.Weight(errors[i], scatter) is > 0 and var weight
                    ? double.Lerp(fit[i], values[i], weight)
                    : fit[i];
                mean += mended[i] / count;
            }

            fit.Fill(mean);
            for (int order = 1; order <= waves.Length; order++)
            {
                Vec2 wave = default;
                for (int i = 0; i < count; i++)
                    wave += directions[i * order % count] * (2 * mended[i] / count);
                for (int i = 0; i < count; i++)
                    fit[i] += wave.Dot(directions[i * order % count]);
                waves[order - 1] = wave;
            }
        }

        mended.CopyTo(values);
        return mean;
    }
}
