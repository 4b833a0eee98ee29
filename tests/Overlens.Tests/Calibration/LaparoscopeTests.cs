using System.Text.Json.Nodes;
using Overlens.Calibration;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Media;

namespace Overlens.Tests.Calibration;

/// <summary>A real laparoscope and its optical tracker, from the command line.</summary>
[Trait("Speed", "Slow")]
public sealed class LaparoscopeTests(ITestOutputHelper output) : IDisposable
{
    private const string Board = "charuco:19x26:5mm:4mm:DICT_4X4_250:legacy";

    private readonly ScratchFolder _folder = new();

    private static string[] Poses => ["--hand", Data("scope"), "--base", Data("board")];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("scope.yml")]
    [InlineData("scope.xml")]
    [InlineData("scope.yaml", "--format", "ros")]
    public void ItIsCalibratedAndThenDrawnOnFromThePosesAlone(string camera, params string[] format)
    {
        JsonNode result = JsonNode.Parse(Tool.Run(_folder,
        [
            "calibrate", Data("views"), "--target", Board, .. Poses, "--pose-unit", "mm", "-o", camera, "--json",
            "--report", "report.html", .. format,
        ]).Succeeded().Output)!;
        Pose found = Read(result["cameraFromHand"]!);
        Pose theirs = HandPoses.Load(Data("camera-from-scope.txt"), unit: 0.001).BaseFromHand[0]!.Value;
        (double metres, double degrees) =
            ((found.Translation - theirs.Translation).Length, double.RadiansToDegrees(found.AngleTo(theirs)));
        output.WriteLine($"{result}\n{1000 * metres:F2} mm, {degrees:F2}°");
        Assert.Equal(10, (int)result["used"]!);
        Assert.InRange((double)result["rms"]!, 0.1, 0.7);
        Assert.Equal(1622, (double)result["fx"]!, 0.02 * 1622);
        Assert.True(metres < 0.005 && degrees < 1);
        Assert.Contains("Tracked RMS error", File.ReadAllText(_folder["report.html"]));

        // A dot on the board's first inner corner by each name for it, and one in the base's frame on a later corner.
        Vec3 inBase = Read(result["baseFromTarget"]!) * new Vec3(0.0375, 0.04, 0);
        _folder.Write("scene.json", $$"""
            { "nodes": [{{Dot(Board, new(-0.0325, 0.04, 0))}}, {{Dot("target", new(-0.0325, -0.03, 0))}},
              {{Dot("base", inBase)}}] }
            """);
        Tool.Run(
            _folder, ["augment", Data("views"), "--scene", "scene.json", "--camera", camera, .. Poses, "-o", "out/"])
            .Succeeded();
        using Frame view = ImageFile.Load(Data("views/7.jpg")), drawn = ImageFile.Load(_folder["out/000007.png"]);
        Target target = TargetSpec.Parse(Board);
        IReadOnlyList<SeenPoint> seen = target.Find(view).Points;
        foreach (int index in (int[])[4 * 18 + 2, 18 * 18 + 2, 4 * 18 + 16])
        {
            Vec2 pixel = seen.Single(point => point.Index == index).Pixel;
            Assert.Equal([255, 0, 255], drawn.Row((int)pixel.Y).Slice(4 * (int)pixel.X, 3).ToArray());
        }
    }

    [Theory]
    [InlineData("--pose-unit mm", "calibrate", "VIEWS", "--target", Board, "POSES")]
    [InlineData("has 1 poses, but", "calibrate", "VIEWS", "--target", Board, "--hand", "ONE")]
    [InlineData("go with --hand", "calibrate", "VIEWS", "--target", Board, "--base", "ONE")]
    [InlineData("needs --camera", "augment", "VIEWS", "POSES")]
    [InlineData("has no camera_from_hand", "augment", "VIEWS", "POSES", "--camera", "PLAIN")]
    public void AWrongCallWritesNothing(string cause, params string[] call)
    {
        Outcome outcome = Tool.Run(_folder, [.. call.SelectMany(word => word switch
        {
            "VIEWS" => [Data("views")],
            "POSES" => Poses,
            "ONE" => [Data("camera-from-scope.txt")],
            "PLAIN" => [TestData.Path("real/aruco-video/camera.yml")],
            _ => [word],
        }), "-o", "out"]);
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(cause, outcome.Errors);
        Assert.Empty(_folder.Entries);
    }

    private static string Data(string name) => TestData.Path($"real/laparoscope/{name}");

    private static Pose Read(JsonNode pose)
    {
        static Vec3 Vector(JsonNode list) => new((double)list[0]!, (double)list[1]!, (double)list[2]!);
        return new(Vector(pose["rotation"]!), Vector(pose["translation"]!));
    }

    private static string Dot(string markers, Vec3 at) => FormattableString.Invariant($$"""
        { "type": "anchor", "markers": "{{markers}}", "shadow": 0, "children": [{ "type": "sphere", "radius": 0.0006,
          "translation": [{{at.X}}, {{at.Y}}, {{at.Z}}], "material": { "type": "unlit", "color": "#f0f" } }] }
        """);
}
