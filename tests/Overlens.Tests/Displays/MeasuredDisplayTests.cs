using System.Text.Json;
using Overlens.Calibration;
using Overlens.Displays;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Lenses;

namespace Overlens.Tests.Displays;

public class MeasuredDisplayTests
{
    [Fact]
    public void TheRayTracedRoomIsFoundAndBlended()
    {
        var result = DisplayCalibration.FromStereo(
            [
                .. from name in (string[])["fisheye", "narrow"]
                   let folder = $"synthetic/room/captures/{name}"
                   select new ProjectorCaptures(
                       name, new(1024, 768), BadCaptureTests.Open($"{folder}/left"),
                       BadCaptureTests.Open($"{folder}/right")),
            ],
            RigFile.Load(TestData.Path("synthetic/room/rig.yml")));
        Assert.Equal("5 planes", result.SurfaceDescription);
        Assert.Empty(result.Warnings);

        using var truth = JsonDocument.Parse(File.ReadAllText(TestData.Path("synthetic/room/truth.json")));
        (Vec3 Normal, double Distance)[] walls = [.. truth.RootElement.GetProperty("planes").EnumerateArray()
            .Select(wall => (Vector(wall, "normal"), wall.GetProperty("distance").GetDouble()))];
        foreach (Projector found in result.Display.Projectors)
        {
            JsonElement given = truth.RootElement.GetProperty("projectors").GetProperty(found.Name);
            (double focal, double[] centre, double[] terms) =
                (given.GetProperty("focal").GetDouble(), Numbers(given, "centre"), Numbers(given, "distortion"));
            var intrinsics = new Intrinsics(1024, 768, focal, focal, centre[0], centre[1]);
            Lens lens = terms.Length == 4 ? new FisheyeLens(intrinsics, terms) : new BrownLens(intrinsics, terms);
            var pose = new Pose(Vector(given, "rotation"), Vector(given, "translation"));
            (Vec2 Pixel, Vec3 Point)[] all =
                [
                    .. from i in Enumerable.Range(0, 1024 * 768 / 7) let x = 7 * i % 1024 let y = 7 * i
                        / 1024 select (new Vec2(x, y), found.PointAt(x, y)),
                ];
            Assert.All(all, one => Assert.True(one.Point.IsFinite));

            double[] pixels = [.. all.Select(one => (lens.Project(pose * one.Point) - one.Pixel).Length).Order()];
            double[] metres =
                [.. all.Select(one => walls.Min(wall => Math.Abs(wall.Normal.Dot(one.Point) - wall.Distance))).Order()];
            Assert.InRange(pixels[all.Length / 2], 0, 0.3);
            Assert.InRange(pixels[all.Length * 99 / 100], 0, 1);
            Assert.InRange(metres[all.Length / 2], 0, 0.005);
            Assert.InRange(all.Max(one => Math.Abs(LightAt(result.Display, one.Point) - 1)), 0, 0.02);
        }
    }

    [Fact]
    public void ARealProjectorIsCalibratedAgainstAChessboard()
    {
        Capture[] poses =
            [.. Enumerable.Range(0, 5).Select(i => BadCaptureTests.Open($"real/projector-chessboard/pose-{i}"))];
        ProjectorFit fit = Assert.Single(
            DisplayCalibration.FromTarget("real", new(1024, 768), poses, TargetSpec.Parse("chessboard:9x7:75mm")).Fits);
        Assert.True(fit.Rms <= 0.43
            && Math.Abs(fit.Lens.Intrinsics.Fx / 1934 - 1) <= 0.03, $"{fit.Rms} px, {fit.Lens.Intrinsics}");
    }

    private static double LightAt(Display display, Vec3 point) =>
        display.Projectors.Sum(one =>
            one.PixelLighting(point.ToSingle()) is { IsFinite: true } pixel ? one.Sample(one.Weights, pixel) : 0);

    private static double[] Numbers(JsonElement owner, string name) =>
        [.. owner.GetProperty(name).EnumerateArray().Select(number => number.GetDouble())];

    private static Vec3 Vector(JsonElement owner, string name) =>
        Numbers(owner, name) is [var x, var y, var z] ? new(x, y, z) : Vec3.None;
}
