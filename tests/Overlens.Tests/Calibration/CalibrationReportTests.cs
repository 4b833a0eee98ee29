using System.Text.Json.Nodes;
using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Media;

namespace Overlens.Tests.Calibration;

/// <summary>The pictures in the test data's reports on calibration.</summary>
[Trait("Speed", "Slow")]
public sealed class CalibrationReportTests : IDisposable
{
    private const string Chessboard = "chessboard:9x6:25mm";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("upright")]
    [InlineData("half-turned")]
    [InlineData("quarter-turned")]
    public void MixedTurnsAreCalibratedAsTheSensorLies(string set)
    {
        Assert.Equal(12, (int)Calibrate(Reported($"exif-turned/{set}"), Chessboard).Result["used"]!);
        Lens lens = CameraFile.Load(_folder["out.yml"]);
        Assert.Equal(600, lens.Intrinsics.Fx, 0.5);
        Assert.Equal(328, lens.Intrinsics.Cx, 0.3);
        Assert.Equal(250, lens.Intrinsics.Cy, 0.3);
        Assert.Equal(set == "upright" ? null : PictureTurn.None, lens.Turn);
    }

    [Fact]
    public void AStrayOfAnotherSizeIsLeftOut()
    {
        Directory.CreateDirectory(_folder["in"]);
        foreach (string photo in Directory.GetFiles(Reported("exif-turned/upright")))
            File.Copy(photo, _folder[$"in/{Path.GetFileName(photo)}"]);
        using Frame first =
            ImageFile.Load(_folder["in/0.jpg"]), small = Overlens.Media.Pictures.Reduction.Of(first, 320);
        ImageFile.Save(small, _folder["in/small.png"]);
        (JsonNode result, string errors) = Calibrate("in", Chessboard, "--report", "report.html");
        Assert.Equal((13, 12), ((int)result["views"]!, (int)result["used"]!));
        Assert.Contains("small.png: it is 320×240, and the others are 640×480", errors);
    }

    [Theory]
    [InlineData("")]
    [InlineData(":legacy")]
    public void TheLegacyLayoutIsLearntFromThePicturesThatShowIt(string ending)
    {
        JsonNode result = Calibrate(
            Reported("charuco-legacy-stereo/left"), $"charuco:11x8:20mm:14.3mm:DICT_5X5_1000{ending}", "--right",
            Reported("charuco-legacy-stereo/right")).Result;
        Assert.Equal(8, (int)result["used"]!);
        Assert.Equal(800, (double)result["fx"]!, 1.0);
        Assert.Equal(0.06, (double)result["baseline"]!, 1e-4);
    }

    [Fact]
    public void CirclesMayBeLightOnDark()
    {
        JsonNode result = Calibrate(Reported("light-circles/views"), "circles:8x10:25mm").Result;
        Assert.Equal(6, (int)result["used"]!);
        Assert.Equal(457, (double)result["fx"]!, 2.0);
    }

    [Theory]
    [InlineData("calibration/grainy-circles/002.jpg", "acircles:3x11:1mm", 33)]
    [InlineData("calibration/grainy-circles/007.jpg", "acircles:3x11:1mm", 33)]
    [InlineData("tracking/two-cell-border/real-aprilgrid-001.png", "aprilgrid:6x6:88mm:0.3", 144)]
    [InlineData("tracking/two-cell-border/real-aprilgrid-002.png", "aprilgrid:6x6:88mm:0.3", 144)]
    public void EveryPointIsFound(string file, string spec, int points)
    {
        using Frame picture = ImageFile.Load(TestData.Path($"reports/{file}"));
        Assert.Equal(points, TargetSpec.Parse(spec).Find(picture).Points.Count);
    }

    private static string Reported(string name) => TestData.Path($"reports/calibration/{name}");

    private (JsonNode Result, string Errors) Calibrate(string input, string target, params string[] more)
    {
        Outcome outcome =
            Tool.Run(_folder, ["calibrate", input, "--target", target, "-o", "out.yml", "--json", .. more]).Succeeded();
        return (JsonNode.Parse(outcome.Output)!, outcome.Errors);
    }
}
