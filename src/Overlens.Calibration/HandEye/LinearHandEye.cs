using Overlens.Geometry;

namespace Overlens.Calibration;

/// <summary>A view as the pictures alone place it, and the pose that a tracker gave at that moment.</summary>
internal sealed record TrackedView(FittedView Seen, Pose HandFromBase)
{
    /// <summary>The mean of its points.</summary>
    public Vec3 Middle { get; } = Seen.View.Points.Aggregate((a, b) => a + b) * (1.0 / Seen.View.Points.Length);
}

/// <summary>
/// Solves cameraFromPoints = X · handFromBase · Y for two poses in closed form (after Shah, 2013). The rotations'
/// equation is linear in X's and the transpose of Y's; with those known, the translations' is linear too. It takes
/// three views that are turned about different axes.
/// </summary>
internal static class LinearHandEye
{
    /// <summary>A pull that keeps the equations solvable where the views leave something open.</summary>
    private const double Ridge = 1e-12;

    /// <summary>X and Y, with the tracker's lengths as they are.</summary>
    public static (Pose CameraFromHand, Pose BaseFromPoints) Solve(IReadOnlyList<TrackedView> views)
    {
        (Mat3 x, Mat3 y) = Turns(views);
        double[] t = Shifts(views, x, freeScale: false);
        return (new(x, new(t[0], t[1], t[2])), new(y, new(t[3], t[4], t[5])));
    }

    /// <summary>The length in the pictures of one of the tracker's.</summary>
    public static double Scale(IReadOnlyList<TrackedView> views) => 1 + Shifts(views, Turns(views).X, true)[6];

    /// <summary>
    /// In radians: how far the direction of the carrier that moves least does move. Along one that stays, the camera's
    /// place can't be told from the target's.
    /// </summary>
    public static double LeastSwing(IReadOnlyList<TrackedView> views)
    {
        Vec3 Mean(Func<Mat3, Vec3> column) =>
            views.Aggregate(default(Vec3), (sum, view) => sum + column(view.HandFromBase.Axes)) * (1.0 / views.Count);
        Vec3[] mean = [Mean(m => m.X), Mean(m => m.Y), Mean(m => m.Z)];
        double[] square = [.. from a in mean from b in mean select a.Dot(b)];
        return Math.Sqrt(Math.Max(1 - Factorizations.Eigen(square, 3)[^1].Value, 0));
    }

    private static (Mat3 X, Mat3 Y) Turns(IReadOnlyList<TrackedView> views)
    {
        const int Unknowns = 18;
        double[] matrix = new double[Unknowns * Unknowns], unused = new double[Unknowns], row = new double[Unknowns];
        foreach (TrackedView view in views)
        {
            (double[] hand, double[] seen) =
                (Columns(view.HandFromBase.Axes), Columns(view.Seen.CameraFromPoints.Axes));
            for (int entry = 0; entry < 9; entry++)
            {
                (int j, int i) = Math.DivRem(entry, 3);
                Array.Clear(row);
                for (int k = 0; k < 3; k++)
                    (row[3 * k + i], row[9 + 3 * j + k]) = (hand[3 * j + k], -seen[3 * k + i]);
                NormalEquations.Add(matrix, unused, row, 0);
            }
        }

        double[] v = Factorizations.Eigen(matrix, Unknowns)[0].Vector;
        Mat3 At(int first, double scale) =>
            new(Column(first) * scale, Column(first + 3) * scale, Column(first + 6) * scale);
        Vec3 Column(int first) => new(v[first], v[first + 1], v[first + 2]);
        Mat3 Turn(int first) => RayPose.NearestRotation(At(first, 1 / Math.Cbrt(At(first, 1).Determinant)));
        return (Turn(0), Turn(9).Transposed());
    }

    /// <summary>X's translation, Y's, and what the scale has beyond 1.</summary>
    private static double[] Shifts(IReadOnlyList<TrackedView> views, Mat3 x, bool freeScale)
    {
        const int Unknowns = 7;
        double[] matrix = new double[Unknowns * Unknowns], right = new double[Unknowns];
        foreach (TrackedView view in views)
        {
            (Mat3 turn, Vec3 reach) = (x * view.HandFromBase.Axes, x * view.HandFromBase.Translation);
            foreach (Vec3 axis in (ReadOnlySpan<Vec3>)[new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)])
            {
                Vec3 byY = turn.TransposedTimes(axis);
                NormalEquations.Add(
                    matrix, right, [axis.X, axis.Y, axis.Z, byY.X, byY.Y, byY.Z, freeScale ? axis.Dot(reach) : 0],
                    axis.Dot(view.Seen.CameraFromPoints.Translation - reach));
            }
        }

        for (int i = 0; i < Unknowns; i++)
            matrix[i * Unknowns + i] += Ridge * (1 + matrix[i * Unknowns + i]);
        return NormalEquations.Solve(matrix, right) ? right : new double[Unknowns];
    }

    private static double[] Columns(Mat3 m) => [m.X.X, m.X.Y, m.X.Z, m.Y.X, m.Y.Y, m.Y.Z, m.Z.X, m.Z.Y, m.Z.Z];
}
