namespace Overlens.Geometry;

/// <summary>
/// An estimate whose misses can be squared, summed and made linear. It never changes; a step is another.
/// </summary>
internal interface ILeastSquares<TSelf>
    where TSelf : class, ILeastSquares<TSelf>
{
    double Cost();

    /// <summary>
    /// Makes the misses linear here. The result takes a damping, as a share of the normal equations' diagonal, and
    /// gives the estimate after that step, or null if the equations have no solution.
    /// </summary>
    Func<double, TSelf?> Steps();
}

/// <summary>
/// Minimises a cost by Gauss-Newton steps, damped more after each that fails and less after each that works. It is for
/// large problems; one that is solved in every frame uses <see cref="NormalEquations"/>, which doesn't allocate.
/// </summary>
internal static class LevenbergMarquardt
{
    /// <summary>Shares of the cost. A step that gains less ends a first guess, or a final fit.</summary>
    public const double Rough = 1e-3, Fine = 1e-7;

    private const int MostSteps = 100;
    private const double FirstDamping = 1e-4, LeastDamping = 1e-12, MostDamping = 1e6;

    public static T Minimize<T>(this T estimate, double tolerance = Fine)
        where T : class, ILeastSquares<T>
    {
        double cost = estimate.Cost(), damping = FirstDamping;
        for (int steps = 0; steps < MostSteps && double.IsFinite(cost); steps++)
        {
            Func<double, T?> step = estimate.Steps();
            double before = cost;
            for (; damping < MostDamping; damping *= 10)
            {
                if (step(damping) is { } moved && moved.Cost() is var after && after < cost)
                {
                    (estimate, cost, damping) = (moved, after, Math.Max(damping / 10, LeastDamping));
                    break;
                }
            }

            if (before - cost <= tolerance * before)
                break;
        }

        return estimate;
    }
}
