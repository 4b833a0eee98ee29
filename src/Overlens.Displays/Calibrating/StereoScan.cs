using Overlens.Calibration;
using Overlens.Geometry;

namespace Overlens.Displays;

/// <summary>The nodes of one projector, measured by a stereo rig whose left camera is the world.</summary>
internal sealed class StereoScan
{
    private const int FewestNodes = 30;

    /// <summary>
    /// Camera pixels: a typical gap between the two rays that is noticeable, and one that means another rig.
    /// </summary>
    private const double LooseGap = 0.5, BrokenGap = 2;

    /// <summary>A node whose rays miss by this many times the typical gap is wrongly matched.</summary>
    private const double OutlierGaps = 6;

    /// <summary>Camera pixels: no node is taken to be known better than this.</summary>
    private const double LeastNoise = 0.03;

    /// <exception cref="InputException">The cameras share too little, or don't stand as the rig says.</exception>
    public StereoScan(ProjectorCaptures captures, CodeMap left, CodeMap right, StereoRig rig)
    {
        (Name, Code, Grid) = (captures.Name, captures.Code, NodeGrid.For(captures.Code, [left, right]));
        Warnings = [.. left.Warnings, .. right.Warnings];
        Pose leftFromRight = rig.RightFromLeft.Inverse();
        (Lenses.Lens first, Lenses.Lens second) =
            (Fitted(rig.Left, left, captures.Left), Fitted(rig.Right, right, captures.Right));
        (Vec3 Point, double Gap, double Lever)[] meetings = [.. Grid.Locate(left).Zip(Grid.Locate(right), (a, b) =>
            a.IsFinite && b.IsFinite
                ? Meet(first.Unproject(a), leftFromRight.Translation, leftFromRight.Axes * second.Unproject(b))
                : (Vec3.None, double.NaN, 0))];
        double[] gaps = [.. meetings.Select(meeting => meeting.Gap).Where(double.IsFinite).Order()];
        if (gaps.Length < FewestNodes)
        {
            throw new InputException(
                $"The two cameras see too little of projector {Name} in common. "
                + "Check that left and right are not swapped, and aim both at its picture.");
        }

        double pixel = 1 / first.Intrinsics.Fx, usual = gaps[gaps.Length / 2];
        double noise = Math.Max(1.5 * usual, LeastNoise * pixel);
        string moved = FormattableString.Invariant(
            $"The cameras' rays to projector {Name} miss each other by {usual / pixel:F1} px, so a camera has moved since the rig was calibrated, or it is another rig.");
        if (usual > BrokenGap * pixel)
            throw new InputException($"{moved} Calibrate the pair again.");
        if (usual > LooseGap * pixel)
            Warnings.Add(moved);

        Vec3[] points = [.. meetings.Select(meeting => meeting.Gap < OutlierGaps * noise ? meeting.Point : Vec3.None)];
        Vec3 eye = leftFromRight.Translation * 0.5;
        Vec3[] normals = [.. points.Select((_, node) => NormalAt(points, node))];
        double[] sides = [.. normals.Zip(points, (normal, point) => normal.Dot(eye - point))];
        LooksMirrored = sides.Count(side => side > 0) > sides.Count(side => side < 0);
        Cloud = new(
            Grid.Columns,
            [.. points.Select((point, i) =>
                new CloudPoint(point, noise * meetings[i].Lever, normals[i] * Math.CopySign(1, sides[i]), eye))]);
    }

    public string Name { get; }

    public GrayCode Code { get; }

    public NodeGrid Grid { get; }

    public Cloud Cloud { get; }

    /// <summary>Whether the cameras see its picture as in a mirror.</summary>
    public bool LooksMirrored { get; }

    public List<string> Warnings { get; }

    /// <summary>
    /// The cloud with each point slid along its line of sight, to where it best suits both the cameras and the
    /// projector.
    /// </summary>
    public Cloud WithThirdView(ProjectorFit fit) =>
        fit.Model is null ? Cloud : new(Grid.Columns, [.. Cloud.Points.Select((point, node) =>
        {
            Vec3 deviation = (point.Position - point.Eye).Normalized() * point.Noise;
            Vec2 pixel = fit.Project(point.Position);
            Vec2 slope = fit.Project(point.Position + deviation) - pixel;
            double deviations = slope.Dot(Grid.Middle(node) - pixel) / (fit.Rms * fit.Rms + slope.Dot(slope));
            return Math.Abs(deviations) < OutlierGaps
                ? point with { Position = point.Position + deviation * deviations }
                : point;
        })]);

    private static Lenses.Lens Fitted(Lenses.Lens lens, CodeMap map, Capture capture) =>
        lens.Fits(map.Width, map.Height)
            ? lens.Resize(map.Width, map.Height)
            : throw new InputException(
                $"The pictures in {capture.Name} are {map.Width}×{map.Height}, and the rig's camera is "
                + $"{lens.Width}×{lens.Height}.");

    /// <summary>
    /// Where a unit ray from the origin passes one from elsewhere; the radians by which they miss; and the metres of
    /// depth to a radian.
    /// </summary>
    private static (Vec3 Point, double Gap, double Lever) Meet(Vec3 ray, Vec3 from, Vec3 other)
    {
        Vec3 across = ray.Cross(other);
        double sine = across.Length, along = from.Cross(other).Dot(across) / (sine * sine);
        double otherAlong = from.Cross(ray).Dot(across) / (sine * sine);
        (Vec3 a, Vec3 b) = (ray * along, from + other * otherAlong);
        return along > 0 && otherAlong > 0
            ? ((a + b) * 0.5, (a - b).Length / along, along / sine)
            : (Vec3.None, double.NaN, 0);
    }

    /// <summary>Right across down, from the nodes two steps away, which evens out their noise.</summary>
    private Vec3 NormalAt(Vec3[] points, int node)
    {
        const int Reach = 2;
        (int row, int column) = Math.DivRem(node, Grid.Columns);
        Vec3 At(int x, int y) =>
            points[Math.Clamp(y, 0, Grid.Rows - 1) * Grid.Columns + Math.Clamp(x, 0, Grid.Columns - 1)];
        return (At(column + Reach, row) - At(column - Reach, row))
            .Cross(At(column, row + Reach) - At(column, row - Reach)).Normalized();
    }
}
