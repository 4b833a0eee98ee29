using Overlens.Geometry;
using Overlens.Lenses;

namespace Overlens.Calibration;

/// <summary>
/// The pose of known points from their rays, which may point anywhere. The direct linear transform finds the matrix M
/// that minimises the sum of |ray × M·point|²; the nearest rigid motion to it is the start for least squares.
/// </summary>
internal static class RayPose
{
    private const int MostPoints = 200;

    /// <summary>Each step about halves a stretch, and near a rotation squares the error.</summary>
    private const int PolarSteps = 12;

    /// <summary>
    /// M's columns for the points in their spread's frame: x, y, then z unless flat, then the origin.
    /// </summary>
    public static Vec3[] LinearMap(Vec3[] points, Vec3[] rays, PointSpread spread, bool flat)
    {
        int columns = flat ? 3 : 4, size = 3 * columns;
        double[] matrix = new double[size * size];
        Vec3[] pull = new Vec3[columns];
        Accumulate(points, rays, spread, matrix, pull);
        double[] m = Factorizations.Eigen(matrix, size)[0].Vector;
        Vec3[] map = [.. Enumerable.Range(0, columns).Select(c => new Vec3(m[3 * c], m[3 * c + 1], m[3 * c + 2]))];

        // The points lie along their rays, not behind the eye.
        return map.Zip(pull, (column, toward) => column.Dot(toward)).Sum() < 0
            ? Array.ConvertAll(map, column => -column)
            : map;
    }

    /// <summary>The linear estimate, as a station of one camera.</summary>
    public static Station Estimate(Camera camera, Lens lens, View view, PointSpread spread)
    {
        Vec3[] rays = Array.ConvertAll(view.Pixels, lens.Unproject);
        var flat = new Station(Rigid(LinearMap(view.Points, rays, spread, flat: true), spread), [view]);
        if (spread.IsFlat)
            return flat;

        // Points with little depth leave the full matrix loose, and their best plane does better.
        var full = new Station(Rigid(LinearMap(view.Points, rays, spread, flat: false), spread), [view]);
        return new Bundle([camera], [full]).Cost() < new Bundle([camera], [flat]).Cost() ? full : flat;
    }

    /// <summary>The pose with the least error in pixels.</summary>
    public static Pose Solve(Camera camera, Lens lens, View view)
    {
        view = view.Thinned(MostPoints);
        camera = camera with { Free = 0, FromFirst = Pose.Identity };
        var spread = new PointSpread(view.Points);
        Bundle best = Refined(Estimate(camera, lens, view, spread).FirstFromPoints);

        // A small plane looks much the same when it leans the other way.
        if (spread.IsFlat && Refined(LeaningOtherWay(best.Stations[0].FirstFromPoints, spread)) is var other
            && other.Cost() < best.Cost())
            best = other;
        return best.Stations[0].FirstFromPoints;

        Bundle Refined(Pose pose) => new Bundle([camera], [new(pose, [view])]).Minimize(LevenbergMarquardt.Rough);
    }

    /// <summary>Of a matrix that is roughly one.</summary>
    public static Mat3 NearestRotation(Mat3 turn)
    {
        for (int i = 0; i < PolarSteps; i++)
        {
            Mat3 dual = turn.Inverse().Transposed();
            turn = new((turn.X + dual.X) * 0.5, (turn.Y + dual.Y) * 0.5, (turn.Z + dual.Z) * 0.5);
        }

        // By way of its axis and angle, so that it is a rotation even if the steps were too few.
        return Mat3.Rotation(turn.ToAxisAngle());
    }

    [MethodImpl(Kernel)]
    private static void Accumulate(Vec3[] points, Vec3[] rays, PointSpread spread, double[] matrix, Vec3[] pull)
    {
        Span<double> row = stackalloc double[3 * pull.Length], unused = stackalloc double[3 * pull.Length],
            x = stackalloc double[4];
        for (int i = 0; i < points.Length; i++)
        {
            if (!rays[i].IsFinite)
                continue;
            (x[0], x[1], x[2]) = spread.ToLocal(points[i]);
            x[pull.Length - 1] = 1;
            Mat3 frame = Mat3.Facing(rays[i]);
            foreach (Vec3 across in (ReadOnlySpan<Vec3>)[frame.X, frame.Y])
            {
                for (int c = 0; c < pull.Length; c++)
                    (row[3 * c], row[3 * c + 1], row[3 * c + 2]) = across * x[c];
                NormalEquations.Add(matrix, unused, row, 0);
            }

            for (int c = 0; c < pull.Length; c++)
                pull[c] += rays[i] * x[c];
        }
    }

    private static Pose Rigid(Vec3[] map, PointSpread spread)
    {
        double scale = 2 / (map[0].Length + map[1].Length);
        Vec3 x = map[0] * scale, y = map[1] * scale, z = map.Length == 4 ? map[2] * scale : x.Cross(y);
        var turn = new Mat3(x, y, z.Dot(x.Cross(y)) > 0 ? z : x.Cross(y));
        return Placed(NearestRotation(turn), map[^1] * (scale * spread.Size), spread);
    }

    private static Pose LeaningOtherWay(Pose pose, PointSpread spread)
    {
        Vec3 center = pose * spread.Center, sight = center.Normalized();
        Mat3 axes = pose.Axes * spread.Axes;
        return Placed(new(Mirrored(axes.X), Mirrored(axes.Y), -Mirrored(axes.Z)), center, spread);

        Vec3 Mirrored(Vec3 v) => v - sight * (2 * v.Dot(sight));
    }

    /// <summary>The pose that takes the spread's axes and centre to these.</summary>
    private static Pose Placed(Mat3 axes, Vec3 center, PointSpread spread)
    {
        Mat3 turn = axes * spread.Axes.Transposed();
        return new(turn, center - turn * spread.Center);
    }
}
