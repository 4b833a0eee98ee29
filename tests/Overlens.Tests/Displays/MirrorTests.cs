using Overlens.Calibration;
using Overlens.Displays;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Media;

namespace Overlens.Tests.Displays;

/// <summary>Projectors whose light comes by way of a flat or a curved mirror.</summary>
[Trait("Speed", "Slow")]
public sealed class MirrorTests(ITestOutputHelper output) : IDisposable
{
    private const double BallRadius = 0.33;

    private static readonly Solid Dome = ScannedRoom.Round(new(1, 0.3, 0.9), 2);
    private static readonly Lens Wide = new FisheyeLens(new(720, 720, 250, 250, 360, 358)),
        Lamp = new PinholeLens(new(1024, 576, 1400, 1400, 512, 520));

    /// <summary>The ball is at the dome's rim. The projector stands before it, and lights its upper half.</summary>
    private static readonly Vec3 Ball = new(0.2, 1.5, 0.2);
    private static readonly Pose WorldFromLamp =
        new(new Mat3(new(1, 0, 0), new(0, 0, -1), new(0, 1, 0)), Ball + new Vec3(0, -1, 0));

    private static readonly ScannedRoom Room =
        new(Dome) { Cameras = ScannedRoom.Rig with { Left = Wide, Right = Wide } };

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    /// <summary>The coarsest stripes and their inverse in each other's place reverse the columns.</summary>
    [Fact]
    public void TheMirroredRoomIsThePlainOneWithItsColumnsReversed()
    {
        DisplayCalibration Calibrate(Action<List<string>>? change) => DisplayCalibration.FromStereo(
            [
                new("narrow", new(1024, 768), BadCaptureTests.Open("synthetic/room/captures/narrow/left", change),
                    BadCaptureTests.Open("synthetic/room/captures/narrow/right", change)),
                new("fisheye", new(1024, 768), BadCaptureTests.Open("synthetic/room/captures/fisheye/left"),
                    BadCaptureTests.Open("synthetic/room/captures/fisheye/right")),
            ],
            RigFile.Load(TestData.Path("synthetic/room/rig.yml")));
        DisplayCalibration plain = Calibrate(null), mirrored = Calibrate(files => files.Reverse(0, 2));
        Assert.Equal([true, false], mirrored.Fits.Select(fit => fit.IsMirrored));
        Assert.Empty(mirrored.Warnings);
        Assert.InRange(mirrored.Fits[0].Rms, 0, 1.02 * plain.Fits[0].Rms);
        Assert.InRange(mirrored.Fits[1].GuessedShare, 0.01, 0.9);

        Display stored = Stored(mirrored.Display);
        using Frame content = BothRenderers.Painted(512, 256, (x, y) => (x / 2, y, 128));
        using SoftwareDisplayRenderer one = new(plain.Display), other = new(stored);
        (Frame a, Frame b) =
            (one.Render(DisplayContent.Panorama(content))[0], other.Render(DisplayContent.Panorama(content))[0]);
        for (int i = 0; i < 1024 * 768; i += 997)
        {
            (int y, int x) = Math.DivRem(i, 1024);
            Assert.InRange((plain.Display.Projectors[0].PointAt(x, y) - stored.Projectors[0].PointAt(1023 - x, y))
                .Length, 0, 0.001);
            Assert.Equal(plain.Display.Projectors[1].WeightAt(x, y), stored.Projectors[1].WeightAt(x, y), 0.02);
            Assert.InRange(a.Row(y)[4 * x] - b.Row(y)[4 * (1023 - x)], -3, 3);
        }

        double[][] Mesh(Display display, string name) =>
        [
            .. File.ReadLines(new DisplayExporter(display)
                .SaveBourke(_folder[name], new() { Projection = PictureProjection.Panorama })[0])
                .Skip(2).Select(line => Array.ConvertAll(line.Split(' '), word =>
                    double.Parse(word, System.Globalization.CultureInfo.InvariantCulture))),
        ];
        (double[][] first, double[][] second) = (Mesh(plain.Display, "a.data"), Mesh(stored, "b.data"));
        Assert.All(first.Index(), node =>
            Assert.Equal(node.Item[2], second[node.Index / 129 * 129 + 128 - node.Index % 129][2], 1e-3));
    }

    [Fact]
    public void ARealProjectorSetToRearProjectionIsCalibratedAgainstAChessboard()
    {
        Capture[] poses = [.. Enumerable.Range(0, 5)
            .Select(i => BadCaptureTests.Open($"real/projector-chessboard/pose-{i}", files => files.Reverse(0, 2)))];
        ProjectorFit fit = Assert.Single(
            DisplayCalibration.FromTarget("real", new(1024, 768), poses, TargetSpec.Parse("chessboard:9x7:75mm")).Fits);
        Assert.True(fit is { IsMirrored: true, Rms: <= 0.43, Lens.Intrinsics.Fx: > 1876 and < 1992 }, $"{fit.Rms} px");
    }

    [Fact]
    public void AMirrorsImageOfTheProjectorMayStandBehindAWall()
    {
        var lens = new PinholeLens(new(320, 200, 420, 420, 160, 100));
        Pose image = new(Mat3.Facing(new Vec3(1, 0, 0.45).Normalized()), new(-2.2, 0.2, 0));
        var surface = new Overlens.Scenes.Mesh(
            [new(-2, -3, -3), new(-2, 3, -3), new(-2, 0, 6), new(1.5f, -9, -9), new(1.5f, 9, -9), new(1.5f, 0, 18)],
            [0, 1, 2, 3, 4, 5]);
        var projector = new Projector("p", lens, image.Inverse()) { IsMirrored = true };
        Display.Create(surface, [(projector, null)], 1);
        Assert.Equal(1.5, projector.PointAt(40, 60).X, 1e-4);
        Assert.Equal(0, (projector.PointAt(40, 60) - image.Translation)
            .AngleTo(image.Axes * lens.Unproject(new(319 - 40, 60))), 1e-4);
    }

    [Fact]
    public void ADomeLitByAMirrorBallKeepsItsMeasuredPoints()
    {
        var other = new PinholeLens(new(320, 200, 330, 330, 160, 100));
        ProjectorCaptures[] captures = [Room.Capture("ball", new(Lamp.Width, Lamp.Height), ByTheBall),
            Room.Capture("plain", other, Pose.Identity)];
        var result = DisplayCalibration.FromStereo(captures, Room.Cameras);
        Assert.True(result.Fits is [{ HasLens: false, IsMirrored: true }, { HasLens: true }],
            string.Join(", ", result.Fits.Select(fit => (fit.ModelName, fit.Rms, fit.IsMirrored))));
        Assert.Contains("No lens fits projector ball", Assert.Single(result.Warnings));

        Display display = Stored(result.Display);
        (double[] misses, double[] light) = ([.. Misses(display.Projectors[0]).Order()], [.. Light(display).Order()]);
        output.WriteLine($"Median {misses[misses.Length / 2]:F3} px, 95% {misses[misses.Length * 95 / 100]:F3} px");
        Assert.InRange(misses[misses.Length / 2], 0, 1);
        Assert.InRange(misses[misses.Length * 9 / 10], 0, 1);
        Assert.InRange(light[light.Length * 99 / 100], 0, 0.03);
        Assert.Contains(display.Projectors[1].Weights, weight => weight is > 0.3f and < 0.7f);

        string refusal = Assert.Throws<InputException>(
            () => DisplayCalibration.FromStereo(captures, Room.Cameras, new() { Lens = LensModel.Brown })).Message;
        Assert.Contains("--lens auto", refusal);
        Assert.DoesNotContain("target", refusal);
    }

    private static Vec3 Hit(Vec3 from, Vec3 ray) => from + ray * Dome(from, ray);

    private static Vec3 OffTheBall(Vec2 pixel)
    {
        (Vec3 from, Vec3 ray) = (WorldFromLamp.Translation, WorldFromLamp.Axes * Lamp.Unproject(pixel));
        double along = (Ball - from).Dot(ray), gap = (Ball - from).Cross(ray).Length;
        Vec3 met =
            from + ray * (along - Math.Sqrt(BallRadius * BallRadius - gap * gap)), normal = (met - Ball).Normalized();
        return Hit(met, ray - normal * (2 * ray.Dot(normal)));
    }

    /// <summary>The other way: where the light turns, the ball's normal halves the angle.</summary>
    private static Vec2 ByTheBall(Vec3 point)
    {
        Vec3 met = Ball;
        for (int i = 0; i < 14; i++)
            met = Ball + ((WorldFromLamp.Translation - met).Normalized() + (point - met).Normalized())
                .Normalized() * BallRadius;
        return (point - met).Dot(met - Ball) > 0
            ? Lamp.Project(WorldFromLamp.Axes.TransposedTimes(met - WorldFromLamp.Translation))
            : Vec2.None;
    }

    /// <summary>In its own pixels, wherever both cameras see the true point.</summary>
    private static IEnumerable<double> Misses(Projector projector) =>
        from i in Enumerable.Range(0, projector.Points.Length / 7)
        let pixel = new Vec2(7 * i % projector.Width, 7 * i / projector.Width)
        let truth = OffTheBall(pixel)
        where Room.BothSee(truth) && truth.Z > 0.6
        let miss = PixelFinder.Step(
            OffTheBall(pixel + new Vec2(1, 0)) - truth, OffTheBall(pixel + new Vec2(0, 1)) - truth,
            projector.PointAt((int)pixel.X, (int)pixel.Y) - truth).Length
        select double.IsFinite(miss) ? miss : double.PositiveInfinity;

    /// <summary>How far the projectors' shares at the plain one's points are from adding up to one.</summary>
    private static IEnumerable<double> Light(Display display) => display.Projectors[1].Points.Select(point => Math.Abs(
        display.Projectors.Sum(one =>
            one.PixelLighting(point) is { IsFinite: true } at ? one.Sample(one.Weights, at) : 0) - 1.0));

    private Display Stored(Display display)
    {
        DisplayFolder.Save(display, _folder["display"]);
        return DisplayFolder.Load(_folder["display"]);
    }
}
