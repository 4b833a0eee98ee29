namespace Overlens.Calibration;

/// <summary>
/// Minimises a bundle's cost by Gauss-Newton steps, damped more after each that fails and less after each that works.
/// </summary>
internal static class LevenbergMarquardt
{
    /// <summary>Shares of the cost. A step that gains less ends a first guess, or a final fit.</summary>
    public const double Rough = 1e-3, Fine = 1e-7;

    private const int MostSteps = 100;
    private const double FirstDamping = 1e-4, LeastDamping = 1e-12, MostDamping = 1e6;

    public static Bundle Minimize(this Bundle bundle, double tolerance = Fine)
    {
        double cost = bundle.Cost(), damping = FirstDamping;
        for (int steps = 0; steps < MostSteps && double.IsFinite(cost); steps++)
        {
            StationEquations[] equations = Array.ConvertAll(bundle.Stations, bundle.Linearize);
            double before = cost;
            for (; damping < MostDamping; damping *= 10)
            {
                ReducedEquations reduced = bundle.Reduce(equations, damping);
                if (Factorizations.Solve(reduced.Matrix, reduced.Right) is { } step
                    && bundle.Moved(step, equations) is var moved && moved.Cost() is var after && after < cost)
                {
                    (bundle, cost, damping) = (moved, after, Math.Max(damping / 10, LeastDamping));
                    break;
                }
            }

            if (before - cost <= tolerance * before)
                break;
        }

        return bundle;
    }
}
