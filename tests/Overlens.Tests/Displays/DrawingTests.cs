using Overlens.Cli.Commands;
using Overlens.Displays;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Peers;
using Overlens.Scenes;

namespace Overlens.Tests.Displays;

public class DrawingTests
{
    /// <summary>A fisheye, and an ordinary projector of a ragged size that overlaps it across a corner.</summary>
    internal static readonly Display Room = Display.Create(BoxRoom.Walls,
    [
        ("fisheye", BoxRoom.Fisheye(640, 480), BoxRoom.At(new(0.1, 0.1, 1.6))),
        ("narrow", PinholeLens.FromFieldOfView(331, 201, 45), BoxRoom.At(new(-0.5, 0, 0), 40)),
    ]);

    internal static readonly Vec3[] Eyes = [new(0, 0, 0.8), new(0.9, -0.4, 1.5)];
    private static readonly BlendOptions Unblended = new() { Blend = false };

    public static TheoryData<string> Kinds => [.. Renderers.Kinds];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void StraightLinesStayStraightAcrossCornersFromTwoEyes(string kind)
    {
        // A great circle is straight in every flat view. This one slants across the end wall and both sides.
        Vec3 normal = new Vec3(0.15, 1, 0.1).Normalized();
        using Frame line =
            Painted(new PanoramaLens(2048, 1024), ray => 255 * Math.Exp(-Math.Pow(ray.Dot(normal) / 0.015, 2)));
        var content = DisplayContent.Panorama(line);
        using DisplayRendererChoice drawing = Open(kind);
        foreach (Vec3 eye in Eyes)
        {
            drawing.Renderer.Eye = eye;
            using var preview = new DisplayPreview(Room, eye, 640, 480, 2.2);
            (double worst, int walls) = Bend(preview, drawing.Renderer.Render(content), eye, normal);
            Assert.InRange(worst, 0, 0.5);
            Assert.True(walls >= 2, "The line crosses no corner.");

            using var uncorrected = new SoftwareDisplayRenderer(DisplayPreview.Uncorrected(Room, eye)) { Eye = eye };
            Assert.InRange(Bend(preview, uncorrected.Render(content), eye, normal).Worst, 5, double.MaxValue);
        }
    }

    [Theory]
    [InlineData("cpu", 2.2)]
    [InlineData("gl", 2.2)]
    [InlineData("cpu", 1.8)]
    [InlineData("gl", 1.8)]
    public void OverlapsAreEvenInLinearLight(string kind, double gamma)
    {
        using Frame gray = BoxRoom.Picture(64, 32, (_, _) => 180);
        double wanted = Math.Pow(180 / 255.0, gamma);
        Assert.All(Overlaps(new() { Gamma = gamma }), light => Assert.InRange(light / wanted, 0.97, 1.03));
        Assert.All(Overlaps(Unblended with { Gamma = gamma }), light => Assert.InRange(light / wanted, 1.99, 2.01));

        double[] Overlaps(BlendOptions options)
        {
            using DisplayRendererChoice drawing = Open(kind, options);
            IReadOnlyList<Frame> frames = drawing.Renderer.Render(DisplayContent.Panorama(gray));
            float[][] lights =
                [.. frames.Select(frame =>
                    Greens(frame).Select(value => (float)Math.Pow(value / 255.0, gamma)).ToArray())];
            (Projector fisheye, Projector narrow) = (Room.Projectors[0], Room.Projectors[1]);
            double[] sums = [.. narrow.Points.Index()
                .Where(at => fisheye.PixelLighting(at.Item) is { X: > 2 and < 637 })
                .Select(at => (double)lights[1][at.Index] + fisheye.Sample(lights[0], fisheye.PixelLighting(at.Item)))];
            Assert.True(sums.Length > 10_000);
            return sums;
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void EachKindOfPictureLiesWhereItsLensSays(string kind)
    {
        static double Level(Vec3 ray) => 128 + 60 * Math.Sin(5 * ray.X + 1) + 60 * Math.Sin(4 * ray.Y + 3 * ray.Z);
        const double Focal = 500 / Math.PI;
        using Frame panorama = Painted(new PanoramaLens(1001, 499), Level),
            flat = Painted(PinholeLens.FromFieldOfView(800, 450, 100), Level);
        using Frame dome =
            Painted(
                new FisheyeLens(new(500, 500, Focal, Focal, 249.5, 249.5)), ray => Level(new(ray.X, -ray.Z, ray.Y)));
        using Frame planar = panorama.ConvertTo(PixelFormat.I444);
        using DisplayRendererChoice drawing = Open(kind, Unblended);

        // Past the projector and close to the wall, the viewer has the picture on all sides.
        Vec3 eye = drawing.Renderer.Eye = new(0.3, 0.2, 2.6);
        double tangent = Math.Tan(double.DegreesToRadians(50));
        Check(DisplayContent.Panorama(planar), 170, 20, _ => 1);
        Check(DisplayContent.Dome(dome), 30, -25, ray => -ray.Y);
        Check(DisplayContent.Flat(flat, 100), 40, 10,
            ray => Math.Min(ray.Z * tangent - Math.Abs(ray.X), ray.Z * tangent * 450 / 800 - Math.Abs(ray.Y)));

        void Check(DisplayContent content, double yaw, double pitch, Func<Vec3, double> inside)
        {
            (content.Yaw, content.Pitch) = (yaw, pitch);
            ((double east, double north), (double up, double level)) =
                (double.SinCosPi(yaw / 180), double.SinCosPi(pitch / 180));
            Vec3 front = new(east * level, -up, north * level), right = new(north, 0, -east);
            var axes = new Mat3(right, front.Cross(right), front);
            int shown = 0;
            foreach ((Projector projector, Frame frame) in Room.Projectors.Zip(drawing.Renderer.Render(content)))
            {
                foreach ((int i, byte value) in Greens(frame).Index())
                {
                    Vec3 ray = axes.TransposedTimes((Vec3.From(projector.Points[i]) - eye).Normalized());
                    if (Math.Abs(inside(ray)) > 0.03)
                        Assert.InRange(value - (inside(ray) > 0 ? Level(ray) : 0), -4, 4);
                    shown += value > 0 ? 1 : 0;
                }
            }

            Assert.True(shown > 5000);
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void AGridFinerThanThePixelsTurnsToItsMean(string kind)
    {
        using Frame grid = BoxRoom.Picture(8192, 4096, (x, y) => ((x ^ y) & 1) * 255);
        using DisplayRendererChoice drawing = Open(kind, Unblended);
        drawing.Renderer.Eye = new(0, 0, 1.5);
        Assert.All(Greens(drawing.Renderer.Render(DisplayContent.Panorama(grid))[0]).Distinct(),
            value => Assert.InRange(value, 125, 130));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void ASceneStaysInPlaceAllAroundAMovingEye(string kind)
    {
        // They lie on seams and corners of the cube, and behind the viewer.
        Vec3[] centers =
            [new(0, 0, 5), new(3, 0, 5.6), new(-3, -3, 5.6), new(4, 1, 1), new(-4, 0.5, 1.2), new(0, 4, 2)];
        var scene = new Scene();
        foreach (Vec3 center in centers)
            scene.Nodes.Add(new Sphere
            {
                Radius = 0.7,
                Translation = center,
                Material = new UnlitMaterial { Color = new(1, 1, 1) },
            });
        (DisplayContent content, System.Numerics.Vector3[] points) =
            (DisplayContent.FromScene(scene), Room.Projectors[0].Points);
        using DisplayRendererChoice drawing = Open(kind, Unblended);
        foreach (Vec3 eye in (Vec3[])[Eyes[0], new(0, 0, 2.6)])
        {
            drawing.Renderer.Eye = eye;
            int behind = 0;
            foreach ((int i, byte value) in Greens(drawing.Renderer.Render(content)[0]).Index())
            {
                Vec3 ray = Vec3.From(points[i]) - eye;
                double outside =
                    centers.Min(center => ray.AngleTo(center - eye) - Math.Asin(0.7 / (center - eye).Length));

                // An edge is soft for two pixels, each of which takes this angle at most, and for a texel of the cube.
                double pixel = ((int[])[-640, -1, 1, 640]).Max(step =>
                    ray.AngleTo(Vec3.From(points[Math.Clamp(i + step, 0, points.Length - 1)]) - eye));
                if (Math.Abs(outside) > 2 * pixel + 0.005)
                    Assert.Equal(outside < 0 ? 255 : 0, value);
                behind += outside < 0 && ray.Z < 0 ? 1 : 0;
            }

            Assert.Equal(eye.Z > 2, behind > 100);
        }
    }

    [Fact]
    public void OnlyFacesWithSomethingLitBehindThemAreDrawn()
    {
        var display =
            Display.Create(BoxRoom.Walls, [("ahead", PinholeLens.FromFieldOfView(160, 120, 40), Pose.Identity)]);
        using var cube = new SceneCube(display, default, Renderers.Open("cpu").Renderer);
        Assert.Equal(0b000_100, cube.FacesSeen(default, Mat3.Identity));
        Assert.Equal(0b011_111, cube.FacesSeen(new(0, 0, 2.8), Mat3.Identity));
    }

    [Theory]
    [InlineData("panorama")]
    [InlineData("dome")]
    [InlineData("flat")]
    [InlineData("scene")]
    public void TheRenderersAgree(string kind)
    {
        using Frame picture = BothRenderers.Painted(2048, 1024,
            (x, y) => (x % 64 < 3 || y % 64 < 3 ? 255 : 40, x / 8, (x / 16 + y / 16) % 2 * 200));
        Scene scene = new()
        {
            Environment = new(picture),
            Nodes = { new Sphere { Radius = 1, Translation = new(2, 0, 4) },
                new Sphere { Radius = 1, Translation = new(-2, 0, 4), Material = new MirrorMaterial() } },
        };
        DisplayContent content = kind switch
        {
            "panorama" => DisplayContent.Panorama(picture),
            "dome" => DisplayContent.Dome(picture, 220),
            "flat" => DisplayContent.Flat(picture, 100),
            _ => DisplayContent.FromScene(scene),
        };
        Frame[][] results = [.. Renderers.Kinds.Select(renderer =>
        {
            using DisplayRendererChoice drawing = Open(renderer, new() { Evenness = 0.5, BlackLevel = 0.004 });
            drawing.Renderer.Eye = Eyes[1];
            return drawing.Renderer.Render(content).Select(frame => frame.ConvertTo(PixelFormat.Rgba)).ToArray();
        })];
        foreach ((Frame cpu, Frame gl) in results[0].Zip(results[1]))
            Assert.InRange(Psnr.OverDrawn(cpu, gl, new(cpu.Width, cpu.Height, PixelFormat.Rgba)), Psnr.Agreement,
                double.PositiveInfinity);
    }

    private static DisplayRendererChoice Open(string kind, BlendOptions? options = null) =>
        new(Renderers.Device(kind), Room, options ?? new());

    private static Frame Painted(Lens lens, Func<Vec3, double> level) =>
        BoxRoom.Picture(lens.Width, lens.Height, (x, y) => level(lens.Unproject(new(x, y))));

    internal static byte[] Greens(Frame frame) => [.. frame.Packed.ToArray().Where((_, i) => i % 4 == 1)];

    /// <summary>
    /// How many pixels the middle of the line strays from the true one in any column, and on how many walls it lies.
    /// </summary>
    private static (double Worst, int Walls) Bend(
        DisplayPreview preview, IReadOnlyList<Frame> frames, Vec3 eye, Vec3 normal)
    {
        const int Unlit = 60;
        using var view = new Frame(preview.Lens.Width, preview.Lens.Height, PixelFormat.Rgba);
        preview.Draw(frames, view);
        (double worst, HashSet<int> walls) = (0, []);
        for (int x = 0; x < view.Width; x++)
        {
            double[] weights =
                [.. Enumerable.Range(0, view.Height).Select(y => Math.Max(view.Row(y)[4 * x + 1] - Unlit, 0.0))];
            if (weights.Max() < 128)
                continue;
            Vec3 ray = preview.WorldFromView * preview.Lens.Unproject(new(x,
                weights.Select((weight, y) => weight * y).Sum() / weights.Sum()));
            worst = Math.Max(worst, Math.Abs(ray.Dot(normal)) * preview.Lens.Intrinsics.Fx);
            walls.Add((int)(BoxRoom.Hit(eye, ray).X / BoxRoom.Half.X * 1.0001));
        }

        return (worst, walls.Count);
    }
}
