using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Media;
using Overlens.Scenes;
using Overlens.Tracking;

namespace Overlens.Tests.Rendering;

public class ShadowTests
{
    private const string Ball = """{ "type": "sphere", "radius": 0.02, "translation": [0, 0, 0.06] }""";

    private static readonly Lens Pinhole = PinholeLens.FromFieldOfView(400, 400, 30);
    private static readonly Pose View = new(new Vec3(2.3, 0, 0), new(0, 0.01, 0.4));

    public static TheoryData<string, string> Receivers => new()
    {
        { "", "directional" },
        { "", "point" },
        { """, { "type": "box", "size": [0.16, 0.16, 0.04], "material": { "type": "phantom" } }""", "directional" },
        { """, { "type": "box", "size": [0.16, 0.16, 0.04] }""", "directional" },
        { """, { "type": "box", "size": [0.16, 0.16, 0.04] }""", "point" },
    };

    [Theory]
    [MemberData(nameof(Receivers))]
    public void AHardShadowsOutlineIsWithinAPixelOfRayTracing(string receiver, string light)
    {
        var lens = new BrownLens(Pinhole.Intrinsics, -0.3, 0.1, 0, 0);
        (Vec3 lamp, Vec3 center, double floor) = (new(-0.2, 0.15, 0.3), new(0, 0, 0.06), receiver == "" ? 0 : 0.02);
        string source = light == "point"
            ? """{ "type": "pointLight", "translation": [-0.2, 0.15, 0.3], "intensity": 0.1, "softness": 0 }"""
            : """{ "type": "directionalLight", "direction": [0.2, -0.15, -0.3], "intensity": 0.7, "softness": 0 }""";
        using Frame video = Staged.Plain(lens, 200),
            shaded = Staged.Draw(Staged.On($"{source}, {Ball}{receiver}"), lens, video, View),
            bare = receiver is "" || receiver.Contains("phantom")
                ? Staged.Plain(lens, 200)
                : Staged.Draw(Staged.On(source + receiver), lens, video, View);

        // Pixels that are all lit or all shaded, for a pixel and their own half around.
        int[] counts = [0, 0];
        Pose back = View.Inverse();
        foreach ((int x, int y) in from y in Enumerable.Range(0, 400) from x in Enumerable.Range(0, 400) select (x, y))
        {
            bool?[] around = [.. Enumerable.Range(0, 8).Select(i => Shaded(
                new Vec2(x, y) + new Vec2(Math.Cos(i * Math.PI / 4), Math.Sin(i * Math.PI / 4))))];
            if (around.Distinct().ToArray() is not [{ } dark])
                continue;
            counts[dark ? 1 : 0]++;
            Assert.True(dark == shaded.At(x, y) < 0.85 * bare.At(x, y), $"({x}, {y}) is {shaded.At(x, y)}");
        }

        Assert.All(counts, count => Assert.InRange(count, 1500, int.MaxValue));

        bool? Shaded(Vec2 pixel)
        {
            (Vec3 eye, Vec3 ray) = (back.Translation, back.Axes * lens.Unproject(pixel));
            Vec3 hit =
                eye + ray * ((floor - eye.Z) / ray.Z), towards = (light == "point" ? lamp - hit : lamp).Normalized();
            return Math.Max(Math.Abs(hit.X), Math.Abs(hit.Y)) > 0.075 || (center - eye).Cross(ray).Length < 0.0205
                ? null
                : (center - hit).Cross(towards).Length < 0.02;
        }
    }

    [Theory]
    [InlineData("floor", 0)]
    [InlineData("ball-on-box", 0.01)]
    public void ABallShadesWhatItStandsOnMostAtTheContact(string name, double top)
    {
        (Frame drawn, Func<Vec3, Vec2> project) = Report(name);
        double[][] rings = [.. ((double[])[0.014, 0.03, 0.065]).Select(radius => Enumerable.Range(0, 7)
            .Select(i => new Vec3(radius * Math.Cos(-0.25 * i), radius * Math.Sin(-0.25 * i), top))
            .Where(point => Math.Max(Math.Abs(point.X), Math.Abs(point.Y)) < 0.048)
            .Select(point => drawn.Around(project(point), 0, channel: 2)).ToArray())];
        double lit = drawn.Around(project(new(-0.042, -0.042, top)), channel: 2);
        Assert.InRange(lit, 210, 255);
        Assert.InRange(rings[0].Min(), 40, Math.Min(0.65 * lit, rings[1].Min()));
        Assert.InRange(rings[2].Max(), 0.97 * lit, 255);
    }

    [Fact]
    public void ARoundPictureCastsARoundShadow()
    {
        (Frame drawn, Func<Vec3, Vec2> project) = Report("cutout");
        using Frame loaded =
            ImageFile.Load(TestData.Path("reports/drawing/plain.png")), plain = loaded.ConvertTo(PixelFormat.Rgb24);
        Vec3[] dark = [.. from x in Enumerable.Range(-70, 141) from y in Enumerable.Range(-70, 141)
                          let point = new Vec3(x * 0.001, y * 0.001, 0)
                          let pixel = project(point)
                          where pixel.X is > 0 and < 511 && pixel.Y is > 0 and < 511
                              && drawn.Around(pixel, 0) is var own && own < 0.78 * plain.Around(pixel, 0) && own > 70
                          select point];
        var middle = new Vec3(dark.Average(p => p.X), dark.Average(p => p.Y), 0);

        // A square would have corners 1.25 times as far out as a disc of its area.
        double radius = Math.Sqrt(dark.Length * 1e-6 / Math.PI);
        Assert.InRange(radius, 0.02, 0.05);
        Assert.InRange(
            dark.Select(p => (p - middle).Length).Order().ElementAt(dark.Length * 99 / 100), 0, 1.1 * radius);
    }

    [Fact]
    public void AShadowSoftensWithItsDistance()
    {
        using Frame video = Staged.Plain(Pinhole, 200);
        int Penumbra(double height)
        {
            using Frame drawn = Staged.Draw(Staged.On(FormattableString.Invariant($$"""
                { "type": "directionalLight", "direction": [1, 0, -1] },
                { "type": "box", "size": [0.05, 0.1, 0.001], "translation": [{{-0.01 - height}}, 0, {{height}}] }
                """)), Pinhole, video, View);
            return Enumerable.Range(0, 50).Count(i =>
                drawn.Around(Pinhole.Project(View * new Vec3(0.001 * i, 0, 0)), 0) is > 125 and < 185);
        }

        Assert.InRange(Penumbra(0.08), 2 * Penumbra(0.025), 40);
    }

    [Fact]
    public void ThingsOnOneMarkerShadeThoseOnAnother()
    {
        Scene scene = Staged.Of($$"""
            { "type": "directionalLight", "direction": [0, 0.5, 1] },
            { "type": "anchor", "markers": "{{Staged.Family}}", "id": 1, "children": [{{Ball}}] },
            { "type": "anchor", "markers": "{{Staged.Family}}", "id": 2,
              "children": [{ "type": "box", "size": [0.1, 0.1, 0.02] }] }
            """);
        using var augmenter = new Augmenter(Pinhole, scene);
        int Sum(int ball) =>
            augmenter.Process(Staged.Plain(Pinhole, 0), [new("", ball, default, View, 0), new("", 2, default, View, 0)])
            .Square(Pinhole.Project(View * new Vec3(0, 0.018, 0.01)), 5).Sum(level => (int)level);
        Assert.InRange(Sum(1), 0.2 * Sum(3), 0.7 * Sum(3));
    }

    [Fact]
    public void ThePolesShadowStaysWhileTheCameraMoves()
    {
        Lens lens = CameraFile.Load(TestData.Path("real/aruco-video/camera.yml"));
        using var augmenter = new Augmenter(lens, SceneFile.Load(TestData.Path("reports/drawing/pole.json")));
        using MediaReader clip = MediaReader.Open(TestData.Path("real/aruco-video/movie.mp4"));
        List<double> angles = [];
        foreach (Frame frame in clip)
        {
            Marker[] markers = [.. augmenter.Tracker.Track(frame).ToArray().Where(marker => marker.Id == 10)];
            using Frame white = Staged.Plain(lens, 255);
            white.Time = frame.Time;
            augmenter.Process(white, markers);

            // The middle of the shadow on a ring, unless the red pole stands before a part of it.
            Vec2[] ways = [.. Enumerable.Range(0, 120)
                .Select(i => new Vec2(Math.Cos(i * Math.Tau / 120), Math.Sin(i * Math.Tau / 120)))];
            Vec2[] pixels = [.. ways.Select(way =>
                lens.Project(markers[0].CameraFromMarker * new Vec3(0.04 * way.X, 0.04 * way.Y, 0)))];
            if (pixels.Any(pixel => pixel.X < 1 || pixel.Y < 1 || pixel.X > lens.Width - 2
                || pixel.Y > lens.Height - 2))
                continue;
            double[] dark = [.. pixels.Select(pixel =>
                white.Around(pixel, 0, 0) - white.Around(pixel, 0) > 5 ? -1 : 255 - white.Around(pixel, 0))];
            if (dark.Index()
                .Any(own => own.Item < 0 && dark[(own.Index + 2) % 120] + dark[(own.Index + 118) % 120] > 25))
                continue;
            Vec2 sum =
                ways.Zip(dark).Aggregate(default(Vec2), (all, own) => all + own.First * Math.Max(own.Second - 25, 0));
            if (sum.Length > 100)
                angles.Add(double.RadiansToDegrees(Math.Atan2(sum.Y, sum.X)));
        }

        Assert.InRange(angles.Count, 100, 219);
        Assert.InRange(angles.Max() - angles.Min(), 0, 10);
    }

    private static (Frame, Func<Vec3, Vec2>) Report(string name)
    {
        string folder = TestData.Path("reports/drawing");
        Lens lens = CameraFile.Load($"{folder}/camera.yml");
        using TrackReader poses = TrackReader.Open($"{folder}/pose.jsonl");
        using Frame plain = ImageFile.Load($"{folder}/plain.png");
        Pose pose = poses.Read(0)[0].CameraFromMarker;
        return (Staged.Draw(SceneFile.Load($"{folder}/{name}.json", new SceneMedia()), lens, plain, pose),
            point => lens.Project(pose * point));
    }
}
