using Overlens.Geometry;
using Overlens.Tracking.Poses;

namespace Overlens.Calibration.Mapping;

/// <summary>A marker in one view: its four corners, in its own frame, and the two poses that they allow.</summary>
internal sealed record MarkerSight(int View, int Marker, Sighting[] Corners, Pose First, Pose Second)
{
    /// <summary>Pixels: a sight that is off by more counts ever less.</summary>
    private const double Softness = 2;

    public double Squares(in Pose cameraFromMarker) => PoseRefinement.SquaredError(cameraFromMarker, Corners) / 4;

    public double Cost(in Pose cameraFromMarker) =>
        Math.Log(1 + Math.Min(Squares(cameraFromMarker), 1e12) / (Softness * Softness));

    public double Weight(in Pose cameraFromMarker) => 1 / (1 + Squares(cameraFromMarker) / (Softness * Softness));
}

/// <summary>
/// The poses of views and markers, fitted together. The views are eliminated first (Schur's complement).
/// </summary>
/// <param name="Views">For each its sights.</param>
/// <param name="Cameras">For each view, camera from board.</param>
/// <param name="Markers">Board from marker.</param>
/// <param name="Origin">The marker that stays.</param>
internal sealed record MarkerBundle(MarkerSight[][] Views, Pose[] Cameras, Pose[] Markers, int Origin)
    : ILeastSquares<MarkerBundle>
{
    public Pose Seen(MarkerSight sight) => Cameras[sight.View] * Markers[sight.Marker];

    public double Cost() => Views.Sum(view => view.Sum(sight => sight.Cost(Seen(sight))));

    public Func<double, MarkerBundle?> Steps()
    {
        // Each sight's equations are for the camera's six numbers and then its marker's.
        (double[] Matrix, double[] Right)[][] blocks = [.. Views.Select(view => view.Select(Equations).ToArray())];
        return damping => Step(blocks, damping);
    }

    private static Pose Change(ReadOnlySpan<double> step) =>
        new(new Vec3(step[0], step[1], step[2]), new(step[3], step[4], step[5]));

    private (double[], double[]) Equations(MarkerSight sight)
    {
        (double[] matrix, double[] right, Pose pose) = (new double[144], new double[12], Seen(sight));
        double weight = sight.Weight(pose);
        foreach (Sighting corner in weight > 0 ? sight.Corners : [])
        {
            (Vec3 point, Vec2 miss) = (pose * corner.Point, corner.Miss(pose));
            foreach ((Vec3 pixel, double off) in new[] { (corner.PixelX, miss.X), (corner.PixelY, miss.Y) })
            {
                Vec3 shift = (pixel - corner.Ray * off) * (1 / corner.Ray.Dot(point)), turn = point.Cross(shift);
                Vec3 own = sight.Marker == Origin ? default : pose.Axes.TransposedTimes(shift),
                    ownTurn = corner.Point.Cross(own);
                NormalEquations.Add(
                    matrix, right,
                    [turn.X, turn.Y, turn.Z, shift.X, shift.Y, shift.Z, ownTurn.X, ownTurn.Y, ownTurn.Z, own.X,
                        own.Y, own.Z],
                    -off, weight);
            }
        }

        return (matrix, right);
    }

    private MarkerBundle? Step((double[] Matrix, double[] Right)[][] blocks, double damping)
    {
        const double Ridge = 1e-6;
        int size = 6 * Markers.Length;
        (double[] matrix, double[] step) = (new double[size * size], new double[size]);
        var solved = new (double[] Own, double[][] Ties)[Views.Length];
        for (int v = 0; v < Views.Length; v++)
        {
            double[] camera = [.. Enumerable.Range(0, 36).Select(i => blocks[v].Sum(block =>
                block.Matrix[i / 6 * 12 + i % 6]) * (i % 7 == 0 ? 1 + damping : 1) + (i % 7 == 0 ? Ridge : 0))];
            double[] Solve(double[] right) => NormalEquations.Solve([.. camera], right) ? right : new double[6];
            double[] Tie(int row) => blocks[v][row / 6].Matrix.AsSpan((6 + row % 6) * 12, 6).ToArray();
            int Place(int row) => 6 * Views[v][row / 6].Marker + row % 6;
            double[][] ties = [.. Enumerable.Range(0, 6 * Views[v].Length).Select(Tie)];
            solved[v] = (Solve([.. Enumerable.Range(0, 6).Select(i => blocks[v].Sum(block => block.Right[i]))]),
                [.. ties.Select(tie => Solve([.. tie]))]);
            for (int row = 0; row < ties.Length; row++)
            {
                (double[] own, double[] right) = blocks[v][row / 6];
                step[Place(row)] += right[6 + row % 6] - Dot(ties[row], solved[v].Own);
                for (int k = 0; k <= row % 6; k++)
                    matrix[Place(row) * (size + 1) - row % 6 + k] += own[(6 + row % 6) * 12 + 6 + k] * (
                        k == row % 6 ? 1 + damping : 1);
                for (int other = 0; other < ties.Length; other++)
                    matrix[Place(row) * size + Place(other)] -= Dot(ties[row], solved[v].Ties[other]);
            }
        }

        for (int i = 0; i < size; i++)
            matrix[i * (size + 1)] += Ridge;
        if (!NormalEquations.Solve(matrix, step))
            return null;
        foreach ((int v, (double[] own, double[][] ties)) in solved.Index())
        {
            for (int i = 0; i < 6 * ties.Length; i++)
                own[i % 6] -= ties[i / 6][i % 6] * step[6 * Views[v][i / 36].Marker + i / 6 % 6];
        }

        return this with
        {
            Cameras = [.. Cameras.Select((pose, v) => Change(solved[v].Own) * pose)],
            Markers = [.. Markers.Select((pose, m) => pose * Change(step.AsSpan(6 * m)))],
        };

        static double Dot(double[] a, double[] b) =>
            a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3] + a[4] * b[4] + a[5] * b[5];
    }
}
