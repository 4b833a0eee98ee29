using OpenCvSharp;
using Overlens.Calibration;
using Overlens.Calibration.Targets;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;

namespace Overlens.Peers;

/// <summary>
/// Grey photographs of a calibration target through a known lens, ray-traced with 64 rays a pixel on edges.
/// </summary>
public sealed record TargetShot(Target Target, Lens Lens)
{
    private const int Grid = 8;
    private const float Ink = 25, Paper = 220, Ground = 110;

    /// <summary>Row spacings of paper around the outermost points.</summary>
    private const double Margin = 1.7;

    /// <summary>Pixels, as a standard deviation.</summary>
    public double Blur { get; init; } = 0.7;

    /// <summary>Grey levels, as a standard deviation.</summary>
    public double Noise { get; init; } = 2;

    /// <summary>Changes a pixel's grey level before the blur, as shade, a mask, glare or a hand would.</summary>
    public Func<Vec2, float, float>? Light { get; init; }

    /// <summary>
    /// The pose that has the target's middle at a pixel, so many of its diagonals away, turned and tilted by degrees.
    /// </summary>
    public Pose At(double x, double y, double distance, double turn = 20, double tilt = 25, double tiltAxis = 0)
    {
        (Vec3 low, Vec3 high) = Extent();
        Vec3 ray = Lens.Unproject(new(x, y)), axis = new(double.CosPi(tiltAxis / 180), double.SinPi(tiltAxis / 180), 0);
        return new Pose(Mat3.Facing(ray), ray * (distance * (high - low).Length))
            * new Pose(axis * double.DegreesToRadians(tilt), default)
            * new Pose(new Vec3(0, 0, double.DegreesToRadians(turn)), default) * new Pose(
                default(Vec3), (low + high) * -0.5);
    }

    /// <summary>
    /// Where the target's points are in the picture. Of a disc, that is its centre and not its centroid.
    /// </summary>
    public Vec2[] Points(Pose pose) => [.. Target.Points.Select(point => Lens.Project(pose * point))];

    /// <summary>The centroid of a disc's picture, and its area.</summary>
    public (Vec2 Centroid, double Area) Disc(Pose pose, int index)
    {
        const int Sides = 720;
        double radius = ((CircleGrid)Target).PrintedRadius, area = 0;
        Vec2 Rim(int i) => Lens.Project(
            pose * (Target.Points[index]
                + new Vec3(double.CosPi(2.0 * i / Sides), double.SinPi(2.0 * i / Sides), 0) * radius));
        Vec2 moment = default;
        for (int i = 0; i < Sides; i++)
        {
            (Vec2 a, Vec2 b) = (Rim(i), Rim(i + 1));
            (area, moment) = (area + a.Cross(b) / 2, moment + (a + b) * (a.Cross(b) / 6));
        }

        return (moment * (1 / area), area);
    }

    public Frame Take(Pose pose, int seed = 1)
    {
        using var light = new Mat(Lens.Height, Lens.Width, MatType.CV_32F);
        Trace(pose.Inverse(), light.AsSpan<float>());
        using Mat blurred = Blur > 0 ? light.GaussianBlur(default, Blur) : light.Clone();
        var frame = new Frame(Lens.Width, Lens.Height, PixelFormat.Gray8);
        var random = new Random(seed);
        Span<float> gray = blurred.AsSpan<float>();
        Span<byte> pixels = frame.Packed.Span;
        for (int i = 0; i < pixels.Length; i++)
            pixels[i] = (byte)Math.Clamp(
                gray[i] + Noise * Math.Sqrt(6) * (random.NextDouble() - random.NextDouble()) + 0.5, 0, 255);
        return frame;
    }

    private (Vec3 Low, Vec3 High) Extent() =>
        (Target.Points[0], new(Target.Points.Max(point => point.X), Target.Points[^1].Y, 0));

    private void Trace(Pose inverse, Span<float> light)
    {
        Func<Vec2, float> print = Print();
        (Vec2 At, float Gray)[] above = Row(0);
        for (int y = 0; y < Lens.Height; y++)
        {
            (Vec2 At, float Gray)[] below = Row(y + 1);
            for (int x = 0; x < Lens.Width; x++)
            {
                float gray = above[x].Gray;
                if (gray != above[x + 1].Gray || gray != below[x].Gray || gray != below[x + 1].Gray)
                {
                    gray = 0;
                    for (int i = 0; i < Grid * Grid; i++)
                    {
                        // Every ray has a row and a column of its own, so upright edges are as exact as slanted ones.
                        double u = (i + 0.5) / (Grid * Grid), v = (i % Grid * Grid + i / Grid + 0.5) / (Grid * Grid);
                        gray += print((above[x].At * (1 - u) + above[x + 1].At * u) * (1 - v)
                            + (below[x].At * (1 - u) + below[x + 1].At * u) * v) / (Grid * Grid);
                    }
                }

                light[y * Lens.Width + x] = Light?.Invoke(new(x, y), gray) ?? gray;
            }

            above = below;
        }

        // The pixels' upper corners on the target, in row spacings.
        (Vec2, float)[] Row(int y) => [.. Enumerable.Range(0, Lens.Width + 1).Select(x =>
        {
            Vec3 ray = inverse.Axes * Lens.Unproject(new(x - 0.5, y - 0.5));
            double distance = -inverse.Translation.Z / ray.Z;
            Vec3 hit = (inverse.Translation + ray * distance) * (1 / Target.Spacing);
            Vec2 at = distance > 0 ? new(hit.X, hit.Y) : Vec2.None;
            return (at, print(at));
        })];
    }

    private Func<Vec2, float> Print()
    {
        (Vec3 low, Vec3 high) = Extent();
        (low, high) = (low * (1 / Target.Spacing), high * (1 / Target.Spacing));
        Func<Vec2, bool> isInk = Target switch
        {
            CircleGrid circles => Discs(circles),
            CharucoBoard board => Charuco(board),
            AprilGridTarget tags => Tags(tags.Grid),
            _ => p => p.X >= -1 && p.Y >= -1 && p.X < Target.Columns && p.Y < Target.Rows
                && ((int)(p.X + 1) + (int)(p.Y + 1)) % 2 == 0,
        };
        return p => p.X > low.X - Margin && p.Y > low.Y - Margin && p.X < high.X + Margin && p.Y < high.Y + Margin
            ? isInk(p) ? Ink : Paper
            : Ground;
    }

    private static Func<Vec2, bool> Discs(CircleGrid grid)
    {
        HashSet<Vec2> centers =
            [.. grid.Points.Select(p => new Vec2(Math.Round(p.X / grid.Spacing), Math.Round(p.Y / grid.Spacing)))];
        double radius = grid.PrintedRadius / grid.Spacing;
        return p =>
            new Vec2(Math.Round(p.X), Math.Round(p.Y)) is var center && (p - center).Length < radius
                && centers.Contains(center);
    }

    private static Func<Vec2, bool> Tags(Markers.AprilGrid grid)
    {
        Markers.CodeFamily family = Markers.AprilGrid.Family;
        bool[][] white = new bool[grid.Columns * grid.Rows][];
        for (int id = 0; id < white.Length; id++)
            family.Draw(id, white[id] = new bool[family.Layout.Total * family.Layout.Total]);

        // Ten cells a side, of which the border takes two at each end.
        int CellAt(double share) => Math.Clamp((int)(10 * share) - 1, 0, 7);
        return p =>
        {
            (int x, int y) = ((int)Math.Floor(p.X), (int)Math.Floor(p.Y));
            (double u, double v) = (p - new Vec2(x, y)) * (1 + grid.GapShare);
            return x < grid.Columns && y < grid.Rows && (u > 1 && v > 1
                ? x >= -1 && y >= -1
                : u <= 1 && v <= 1 && x >= 0 && y >= 0
                    && !white[(grid.Rows - 1 - y) * grid.Columns + x][family.Layout.Index(CellAt(u), CellAt(v))]);
        };
    }

    private static Func<Vec2, bool> Charuco(CharucoBoard board)
    {
        var markers = new bool[board.Columns * board.Rows][];
        Markers.CellLayout layout = board.Family.Layout;
        for (int square = 0, id = 0; square < markers.Length; square++)
        {
            if ((square % board.Columns + square / board.Columns) % 2 == (board.Layout.StartsLight ? 0 : 1))
                board.Family.Draw(id++, markers[square] = new bool[layout.Total * layout.Total]);
        }

        int CellAt(double at) =>
            (int)Math.Floor(((at % 1 - 0.5) * board.Spacing / board.MarkerSide + 0.5) * layout.Span);
        return p => p.X >= 0 && p.Y >= 0 && p.X < board.Columns && p.Y < board.Rows
            && (markers[(int)p.Y * board.Columns + (int)p.X] is not { } white
                || (layout.Ring(CellAt(p.X), CellAt(p.Y)) >= 0 && !white[layout.Index(CellAt(p.X), CellAt(p.Y))]));
    }
}
