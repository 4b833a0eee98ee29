namespace Overlens.Calibration;

/// <summary>What the curvature of the cost at its minimum tells about a fit.</summary>
internal static class Precision
{
    /// <summary>With fewer stations, the rest don't fix the lens when one is held out.</summary>
    private const int FewestToHoldOut = 4;

    /// <summary>
    /// The standard deviations of the shared unknowns if the misses are independent noise; infinite if they aren't
    /// fixed.
    /// </summary>
    public static double[] Deviations(Bundle bundle)
    {
        StationEquations[] stations = Array.ConvertAll(bundle.Stations, bundle.Linearize);
        double[] matrix = bundle.Reduce(stations, 0).Matrix;
        double variance = stations.Sum(station => station.Cost) / Redundancy(bundle);
        return [.. Enumerable.Range(0, bundle.SharedCount).Select(i =>
        {
            double[] unit = new double[bundle.SharedCount];
            unit[i] = 1;
            return Factorizations.Solve(matrix, unit) is { } column && variance >= 0
                ? Math.Sqrt(variance * column[i])
                : double.PositiveInfinity;
        })];
    }

    /// <summary>
    /// Each station's sum of squared misses under the lens that the other stations give, with only its pose fitted. One
    /// Gauss-Newton step from the full fit stands for each of those fits, so all of them cost about as much as one
    /// step. With very few stations it is the expected error on held-out points (generalised cross-validation).
    /// </summary>
    public static double[] HeldOutCosts(Bundle bundle)
    {
        StationEquations[] stations = Array.ConvertAll(bundle.Stations, bundle.Linearize);
        if (stations.Length < FewestToHoldOut)
            return [.. stations.Select(
                station => station.Cost * Math.Pow(2.0 * bundle.PointCount / Math.Max(Redundancy(bundle), 1), 2))];

        int size = bundle.SharedCount;
        ReducedEquations all = bundle.Reduce(stations, 0);
        return [.. stations.Select(station =>
        {
            var own = new ReducedEquations(size);
            station.EliminatePose(0, own);
            if (Factorizations.Solve(Less(all.Matrix, own.Matrix), Less(all.Right, own.Right)) is not { } step)
                return double.PositiveInfinity;
            double cost = station.Cost;
            for (int i = 0; i < size; i++)
            {
                cost -= 2 * own.Right[i] * step[i];
                for (int j = 0; j <= i; j++)
                    cost += (i == j ? 1 : 2) * own.Matrix[i * size + j] * step[i] * step[j];
            }

            return Math.Max(cost, 0);
        })];
    }

    private static int Redundancy(Bundle bundle) =>
        2 * bundle.PointCount - bundle.SharedCount - Bundle.PoseValues * bundle.Stations.Length;

    private static double[] Less(double[] a, double[] b) => [.. a.Zip(b, (x, y) => x - y)];
}
