namespace Overlens.Calibration.Targets;

/// <summary>The middle of some measurements, and the weights that let a fit ignore those far from it.</summary>
internal static class Median
{
    /// <summary>Median errors at which a measurement counts for nothing: Tukey's 4.7 standard deviations.</summary>
    private const double Cutoff = 7;

    /// <summary>NaN stands for a missing value, and is the answer if all are.</summary>
    [MethodImpl(Kernel)]
    public static double Of(ReadOnlySpan<double> values)
    {
        Span<double> known = stackalloc double[values.Length];
        int count = 0;
        foreach (double value in values)
        {
            if (!double.IsNaN(value))
                known[count++] = value;
        }

        known[..count].Sort();
        return count > 0 ? known[count / 2] : double.NaN;
    }

    /// <summary>From 1 for no error down to 0 for a gross or a missing one.</summary>
    [MethodImpl(Inline)]
    public static double Weight(double error, double medianError)
    {
        double share = error / (Cutoff * medianError), rest = 1 - share * share;
        return rest > 0 ? rest * rest : 0;
    }
}
