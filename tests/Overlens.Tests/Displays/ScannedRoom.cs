using Overlens.Calibration;
using Overlens.Displays;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;

namespace Overlens.Tests.Displays;

/// <summary>The distance along a unit ray to a surface, or NaN.</summary>
internal delegate double Solid(Vec3 from, Vec3 ray);

/// <summary>
/// Ray-traces what a stereo rig sees of a projector's patterns on an exact surface, with noise and stray light.
/// </summary>
internal sealed class ScannedRoom(Solid surface)
{
    private const int Samples = 2;

    private static readonly Lens _camera = new BrownLens(new(640, 480, 330, 330, 322, 236), -0.06, 0.01, 0, 0, 0);

    public static StereoRig Rig { get; } = new(_camera, _camera, new Pose(new Vec3(0, 0.1, 0), new(-0.5, 0, 0.03)));

    /// <summary>Two of one lens.</summary>
    public StereoRig Cameras { get; init; } = Rig;

    /// <summary>The inside of the half spaces n·x ≤ d.</summary>
    public static Solid Walls(params (Vec3 Normal, double Distance)[] walls) => (from, ray) =>
        walls.Where(wall => wall.Normal.Dot(ray) > 0)
            .Select(wall => (wall.Distance - wall.Normal.Dot(from)) / wall.Normal.Dot(ray))
            .DefaultIfEmpty(double.NaN).Min();

    /// <summary>The outside of the body n·x ≤ d.</summary>
    public static Solid Block(params (Vec3 Normal, double Distance)[] sides) => (from, ray) =>
    {
        (double enters, double leaves) = (0, double.MaxValue);
        foreach ((Vec3 normal, double distance) in sides)
        {
            double along = (distance - normal.Dot(from)) / normal.Dot(ray);
            (enters, leaves) = normal.Dot(ray) < 0
                ? (Math.Max(enters, along), leaves)
                : (enters, Math.Min(leaves, along));
        }

        return enters > 0 && enters < leaves ? enters : double.NaN;
    };

    /// <summary>The inside of a sphere or, with a height of 0, of an upright cylinder.</summary>
    public static Solid Round(Vec3 center, double radius, double height = 1) => (from, ray) =>
    {
        (Vec3 p, Vec3 d) = (from - center, ray);
        (p, d) = (new(p.X, p.Y * height, p.Z), new(d.X, d.Y * height, d.Z));
        return (Math.Sqrt(p.Dot(d) * p.Dot(d) - d.Dot(d) * (p.Dot(p) - radius * radius)) - p.Dot(d)) / d.Dot(d);
    };

    public static Solid Both(Solid a, Solid b) => (from, ray) => double.MinNumber(a(from, ray), b(from, ray));

    public bool BothSee(Vec3 point) =>
        Inside(Cameras.Left.Project(point), Cameras.Left.Width, Cameras.Left.Height)
        && Inside(Cameras.Right.Project(Cameras.RightFromLeft * point), Cameras.Right.Width, Cameras.Right.Height);

    public ProjectorCaptures Capture(string name, Lens lens, Pose projectorFromWorld) =>
        Capture(name, new(lens.Width, lens.Height), point => Seen(lens, projectorFromWorld, point));

    /// <summary>For any optics, given the place in the picture that lights each point.</summary>
    public ProjectorCaptures Capture(string name, GrayCode code, Func<Vec3, Vec2> litBy) => new(
        name, code, Capture($"{name}/left", Pose.Identity, code, litBy),
        Capture($"{name}/right", Cameras.RightFromLeft, code, litBy));

    /// <summary>
    /// Sorted, for the pixels whose true point both cameras see: how far the found point is from the true ray, and from
    /// that point.
    /// </summary>
    public (double[] Pixels, double[] Metres) Errors(Projector found, Lens lens, Pose projectorFromWorld)
    {
        (double Pixels, double Metres)[] errors =
        [
            .. from y in Enumerable.Range(0, lens.Height / 2).Select(y => 2 * y)
               from x in Enumerable.Range(0, lens.Width / 2).Select(x => 2 * x)
               let truth = Hit(lens, projectorFromWorld, new(x, y))
               where Seen(Cameras.Left, Pose.Identity, truth).IsFinite
                   && Seen(Cameras.Right, Cameras.RightFromLeft, truth).IsFinite
               let point = found.PointAt(x, y)
               select point.IsFinite
                   ? ((lens.Project(projectorFromWorld * point) - new Vec2(x, y)).Length, (point - truth).Length)
                   : (double.PositiveInfinity, double.PositiveInfinity),
        ];
        return ([.. errors.Select(error => error.Pixels).Order()], [.. errors.Select(error => error.Metres).Order()]);
    }

    private static bool Inside(Vec2 pixel, int width, int height) =>
        pixel.X > -0.5 && pixel.Y > -0.5 && pixel.X < width - 0.5 && pixel.Y < height - 0.5;

    private Capture Capture(string name, Pose cameraFromWorld, GrayCode code, Func<Vec3, Vec2> litBy)
    {
        (int width, int height) = (Cameras.Left.Width, Cameras.Left.Height);
        var lit = new Vec2[width * height * Samples * Samples];
        for (int i = 0; i < lit.Length; i++)
        {
            (int pixel, int sample) = Math.DivRem(i, Samples * Samples);
            var place = new Vec2(
                pixel % width + (sample % Samples + 0.5) / Samples - 0.5,
                pixel / width + (sample / Samples + 0.5) / Samples - 0.5);
            lit[i] = litBy(Hit(Cameras.Left, cameraFromWorld, place));
        }

        int[] sources =
            Array.ConvertAll(lit, at =>
                Inside(at, code.Width, code.Height) ? (int)(at.Y + 0.5) * code.Width + (int)(at.X + 0.5) : -1);
        return new(name, [.. Enumerable.Range(0, code.Count).Select(i => $"{i:00}.png")], index =>
        {
            bool[] pattern = new bool[code.Width * code.Height];
            for (int i = 0; i < pattern.Length; i++)
                pattern[i] = code.IsLit(index, i % code.Width, i / code.Width);
            (var frame, var noise) = (new Frame(width, height, PixelFormat.Gray8), new Random(index));
            for (int y = 0, i = 0; y < height; y++)
            {
                Span<byte> row = frame.Row(y);
                for (int x = 0; x < width; x++)
                {
                    int level = 20 + noise.Next(7);
                    for (int k = 0; k < Samples * Samples; k++, i++)
                        level += sources[i] >= 0 && pattern[sources[i]] ? 180 / (Samples * Samples) : 0;
                    row[x] = (byte)level;
                }
            }

            return frame;
        });
    }

    private Vec3 Hit(Lens lens, Pose lensFromWorld, Vec2 pixel)
    {
        Pose back = lensFromWorld.Inverse();
        Vec3 ray = back.Axes * lens.Unproject(pixel);
        return back.Translation + ray * surface(back.Translation, ray);
    }

    private Vec2 Seen(Lens lens, Pose lensFromWorld, Vec3 point)
    {
        (Vec2 pixel, Vec3 from) = (lens.Project(lensFromWorld * point), lensFromWorld.Inverse().Translation);
        bool inside = Inside(pixel, lens.Width, lens.Height);
        return inside && surface(from, (point - from).Normalized()) > (point - from).Length - 1e-6 ? pixel : Vec2.None;
    }
}
