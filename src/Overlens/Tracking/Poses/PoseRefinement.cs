using Overlens.Geometry;

namespace Overlens.Tracking.Poses;

/// <summary>A pose, and the sum of its squared misses in pixels.</summary>
internal readonly record struct FittedPose(Pose Pose, double SquaredError);

/// <summary>
/// Minimises the squared pixel misses of sightings over a turn about the object's origin and a shift.
/// Gauss-Newton with Marquardt's damping, which a square seen face on needs: its tilt is then barely fixed.
/// Finds the minimum nearest to the start.
/// </summary>
internal static class PoseRefinement
{
    private const int MaxSteps = 20;

    /// <summary>
    /// Pixels squared, and a share of the error: a step that gains less than both together is the last.
    /// </summary>
    private const double NegligibleGain = 1e-7, NegligibleShare = 1e-4;

    public static double SquaredError(in Pose pose, ReadOnlySpan<Sighting> sightings)
    {
        double sum = 0;
        foreach (ref readonly Sighting sighting in sightings)
        {
            Vec2 miss = sighting.Miss(pose);
            sum += miss.Dot(miss);
        }

        return sum;
    }

    [MethodImpl(Kernel)]
    public static FittedPose Refine(Pose pose, ReadOnlySpan<Sighting> sightings)
    {
        Span<double> matrix = stackalloc double[36], step = stackalloc double[6];
        double error = SquaredError(pose, sightings), damping = 1e-6;
        for (int i = 0; i < MaxSteps && double.IsFinite(error); i++)
        {
            matrix.Clear();
            step.Clear();
            foreach (ref readonly Sighting sighting in sightings)
            {
                Vec3 arm = pose.Axes * sighting.Point;
                Vec2 miss = sighting.Miss(pose);
                double nearness = 1 / sighting.Ray.Dot(arm + pose.Translation);
                AddRow(matrix, step, arm, (sighting.PixelX - sighting.Ray * miss.X) * nearness, miss.X);
                AddRow(matrix, step, arm, (sighting.PixelY - sighting.Ray * miss.Y) * nearness, miss.Y);
            }

            for (int k = 0; k < 6; k++)
                matrix[7 * k] *= 1 + damping;
            if (!NormalEquations.Solve(matrix, step))
                break;

            var next = new Pose(
                Mat3.Rotation(new(step[0], step[1], step[2])) * pose.Axes,
                pose.Translation + new Vec3(step[3], step[4], step[5]));
            double gain = error - SquaredError(next, sightings);
            if (gain > 0)
                (pose, error, damping) = (next, error - gain, damping / 10);
            else
                damping = Math.Max(10 * damping, 0.1);
            if (Math.Abs(gain) < NegligibleGain + NegligibleShare * error)
                break;
        }

        return new(pose, Math.Max(error, 0));
    }

    private static void AddRow(Span<double> matrix, Span<double> vector, Vec3 arm, Vec3 byShift, double miss)
    {
        Vec3 byTurn = arm.Cross(byShift);
        NormalEquations.Add(matrix, vector, [byTurn.X, byTurn.Y, byTurn.Z, byShift.X, byShift.Y, byShift.Z], -miss);
    }
}
