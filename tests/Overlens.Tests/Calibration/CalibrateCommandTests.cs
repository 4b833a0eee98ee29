using System.Text.Json.Nodes;
using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Media;

namespace Overlens.Tests.Calibration;

public sealed class CalibrateCommandTests : IDisposable
{
    private const string Chessboard = "chessboard:4x6:30mm";

    private readonly ScratchFolder _folder = new();

    private static string Compact => TestData.Path("real/compact-chessboard");

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("compact-chessboard", Chessboard, 13, 0.140, 709, 0.02)]
    [InlineData("fisheye-chessboard", Chessboard, 26, 0.211, 190, 0.02)]
    [InlineData("endoscope-circles", "acircles:3x11:1mm", 11, 0.276, 674, 0.03)]
    public void RealCameraIsAsGoodAsThePeers(
        string set, string target, int views, double rms, double focal, double tolerance)
    {
        JsonNode result = Json(Calibrate(TestData.Path($"real/{set}"), target));
        Assert.Equal((views, views), ((int)result["views"]!, (int)result["used"]!));
        Assert.InRange((double)result["rms"]!, 0.01, rms);
        Assert.Equal(focal, (double)result["fx"]!, tolerance * focal);
        Assert.Equal((double)result["fx"]!, CameraFile.Load(_folder["out.yml"]).Intrinsics.Fx, 1e-5);
    }

    [Fact]
    public void RealPairIsAsGoodAsThePeers()
    {
        string set = TestData.Path("real/stereo-chessboard");
        JsonNode result =
            Json(Calibrate(
                $"{set}/left", Chessboard, "--right", $"{set}/right", "--format", "ros", "--report", "pair.html"));
        Assert.Equal((11, 11), ((int)result["views"]!, (int)result["used"]!));
        Assert.InRange((double)result["rms"]!, 0.01, 0.090);
        Assert.Equal(0.1202, (double)result["baseline"]!, 0.02 * 0.1202);
        Assert.Equal(["out-left.yaml", "out-right.yaml", "out.yml", "pair.html"], _folder.Entries);
        Assert.Equal(
            RigFile.Load(_folder["out.yml"]).Right.Intrinsics, CameraFile.Load(_folder["out-right.yaml"]).Intrinsics);
    }

    [Fact]
    public void ViewsArePickedFromAVideo()
    {
        using (var video = new BinaryWriter(File.Create(_folder["clip.y4m"])))
        {
            video.Write("YUV4MPEG2 W640 H480 F30:1 Cmono XCOLORRANGE=FULL\n"u8);
            foreach (Frame photo in Directory.GetFiles(Compact).Order().Select(ImageFile.Load))
            {
                using Frame gray = photo.ConvertTo(PixelFormat.Gray8);
                photo.Dispose();
                for (int held = 0; held < 3; held++)
                {
                    video.Write("FRAME\n"u8);
                    video.Write(gray.Packed.Span);
                }
            }
        }

        JsonNode result = Json(Calibrate("clip.y4m", Chessboard, "--report", "report.html"));
        Assert.InRange((int)result["used"]!, 10, 13);
        Assert.Equal(709, (double)result["fx"]!, 0.02 * 709);
    }

    [Fact]
    public void LeftOutPhotosAreListedAndNamesStayText()
    {
        CopyPhotos(13);
        File.Move(_folder["photos/frame01.jpg"], _folder["photos/a&lt;'b'.jpg"]);
        _folder.Write("photos/damaged&amp;.jpg", "not a picture");
        using var blank = new Frame(640, 480, PixelFormat.Gray8);
        ImageFile.Save(blank, _folder["photos/blank.png"]);

        Outcome outcome = Calibrate("photos", Chessboard, "--report", "report.html");
        Assert.Equal((15, 13), ((int)Json(outcome)["views"]!, (int)Json(outcome)["used"]!));
        Assert.Contains("blank.png: no chessboard", outcome.Errors);
        Assert.Contains("damaged&amp;.jpg: it can't be read", outcome.Errors);
        string page = File.ReadAllText(_folder["report.html"]);
        Assert.Contains("a&amp;lt;&#39;b&#39;.jpg", page);
        Assert.Contains("damaged&amp;amp;.jpg", page);
        Assert.Equal((5, 2), (page.Split("<svg").Length - 1, page.Split("src=\"data:image/jpeg").Length - 1));
        Assert.DoesNotMatch(
            @"\bNaN\b|https?:", System.Text.RegularExpressions.Regex.Replace(page, "base64,[^\"]*", ""));
    }

    [Fact]
    public void FailuresNameTheCauseAndWriteNothing()
    {
        CopyPhotos(2);
        AssertRefused(Calibrate("photos", Chessboard, "--report", "report.html"), "Too few views");
        AssertRefused(Calibrate(Compact, "chessboard:5x7:30mm"), "4x6");
        AssertRefused(Calibrate(Compact, Chessboard, "--right", "photos"), "has 2 pictures");
        AssertRefused(Calibrate(Compact, Chessboard, "--report", "./out.yml"), "its own name");
        AssertRefused(Calibrate("photos", Chessboard, "--report", "photos/frame01.jpg"), "frame01.jpg");
    }

    private static JsonNode Json(Outcome outcome) => JsonNode.Parse(outcome.Succeeded().Output)!;

    private Outcome Calibrate(string input, string target, params string[] more) =>
        Tool.Run(_folder, ["calibrate", input, "--target", target, "-o", "out.yml", "--json", .. more]);

    private void CopyPhotos(int count)
    {
        Directory.CreateDirectory(_folder["photos"]);
        foreach (string photo in Directory.GetFiles(Compact).Order().Take(count))
            File.Copy(photo, _folder[$"photos/{Path.GetFileName(photo)}"]);
    }

    private void AssertRefused(Outcome outcome, string cause)
    {
        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(cause, outcome.Errors);
        Assert.Equal(["photos"], _folder.Entries);
    }
}
