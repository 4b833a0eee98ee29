using System.Diagnostics;
using System.Text.Json;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Media;

namespace Overlens.Tests.Cli;

public sealed class CommandTests : IDisposable
{
    private const string Family = "DICT_6X6_250";

    private readonly ScratchFolder _folder = new();
    private readonly Pose _pose = Shot.At(Shot.Webcam, 300, 220, 120);

    public CommandTests()
    {
        using var shot = new Shot(Shot.Webcam);
        shot.Add(Print.OpenCvMarker(Family, 7), _pose);
        ImageFile.Save(shot.Develop(), _folder["in.png"]);
        CameraFile.Save(Shot.Webcam, _folder["camera.yml"]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheRehearsalGoesThroughEveryStage(bool draws) => Assert.Equal(1, Rehearsal.Run(draws));

    [Fact]
    public void TrackPrintsALineOfJsonAFrame()
    {
        Outcome run = Tool.Run(
            _folder, "track", "in.png", "--markers", "dict_6x6_250", "--camera", "camera.yml", "--size",
            "50mm").Succeeded();
        JsonElement marker =
            Assert.Single(JsonDocument.Parse(run.Output).RootElement.GetProperty("markers").EnumerateArray());
        Assert.Equal((Family, 7), (marker.GetProperty("family").GetString(), marker.GetProperty("id").GetInt32()));
        Assert.Equal(_pose.Translation.Z / 2, marker.GetProperty("translation")[2].GetDouble(), 0.001);
        Assert.DoesNotContain("warning", run.Errors);
    }

    [Fact]
    public void FindingNothingIsSaidWithWhatToCheck()
    {
        Outcome run = Tool.Run(_folder, "track", "in.png", "--markers", "tag36h11").Succeeded();
        Assert.Equal(0, JsonDocument.Parse(run.Output).RootElement.GetProperty("markers").GetArrayLength());
        Assert.Contains("60°", run.Errors);
        Assert.Contains("No marker of tag36h11", run.Errors);
    }

    [Fact]
    public void ASizeWithoutItsUnitIsQueriedAndChoicesTakeAnyCase()
    {
        Outcome run = Tool.Run(
            _folder, "augment", "in.png", "--markers", Family, "--size", "80", "--renderer", "CPU", "-o", "out.png");
        Assert.Contains("write 80mm", run.Succeeded().Errors);
    }

    [Fact]
    public void AutoTellsTheFamilyAndEventsAreListed()
    {
        Outcome run = Tool.Run(_folder, "track", "in.png", "--markers", "auto", "--events").Succeeded();
        Assert.Contains(
            "use --markers DICT_6X6_50. They are also in DICT_6X6_100, DICT_6X6_250, DICT_6X6_1000.", run.Errors);
        Assert.Equal(
            7, JsonDocument.Parse(run.Output).RootElement.GetProperty("found")[0].GetProperty("id").GetInt32());
    }

    [Fact]
    public void TrackCanDrawWhatItFound()
    {
        Tool.Run(_folder, "track", "in.png", "--markers", Family, "--camera", "camera.yml", "--draw", "seen.png")
            .Succeeded();
        Assert.Contains(Rgb("seen.png").Chunk(3), pixel => pixel[0] > pixel[2] + 100);
    }

    [Fact]
    public void AugmentShowsTheCubeAndTakesAStyle()
    {
        string[] common = ["augment", "in.png", "--markers", Family, "--set", "ball.material=mirror"];
        Tool.Run(_folder, [.. common, "--show-cube", "-o", "cube.png"]).Succeeded();
        Tool.Run(_folder, [.. common, "--style", "gooch", "-o", "styled.png"]).Succeeded();
        Assert.Contains(Rgb("cube.png").Chunk(3), pixel => pixel is [0, 224, 255]);
        Assert.NotEqual(Rgb("styled.png")[0], Rgb("styled.png")[2]);
    }

    [Fact]
    public void AMirroredPictureIsCalledThat()
    {
        using Frame picture = ImageFile.Load(_folder["in.png"]);
        for (int y = 0; y < picture.Height; y++)
            picture.Row(y).Reverse();
        ImageFile.Save(picture, _folder["selfie.png"]);
        Assert.Contains(
            "only read mirrored", Tool.Run(_folder, "track", "selfie.png", "--markers", Family).Succeeded().Errors);
    }

    [Fact]
    public void AugmentDrawsTheSameFromTrackedPosesAsFromTheirFile()
    {
        string[] common = ["in.png", "--markers", Family, "--camera", "camera.yml"];
        Tool.Run(_folder, ["track", .. common, "-o", "poses.jsonl"]).Succeeded();
        Tool.Run(_folder, ["augment", .. common, "-o", "tracked.png"]).Succeeded();
        Tool.Run(_folder, ["augment", .. common, "--poses", "poses.jsonl", "-o", "posed.png"]).Succeeded();
        byte[] input = Rgb("in.png"), tracked = Rgb("tracked.png"), posed = Rgb("posed.png");
        Assert.InRange(tracked.Zip(input).Count(pair => pair.First != pair.Second), 10_000, 150_000);
        Assert.InRange(tracked.Zip(posed).Count(pair => pair.First != pair.Second), 0, 100);
        Assert.Contains(tracked.Chunk(3), pixel => pixel[2] > pixel[0] + 100);
    }

    [Theory]
    [InlineData("missing.mp4", "augment missing.mp4 --markers tag36h11 -o out.y4m")]
    [InlineData("empty.png", "augment empty.png --markers tag36h11 -o out.png")]
    [InlineData("cut.png", "augment cut.png --markers tag36h11 -o out.png")]
    [InlineData("camera.yml", "track camera.yml --markers tag36h11 -o out.jsonl")]
    [InlineData("DICT_6X6_251", "track in.png --markers DICT_6X6_251")]
    [InlineData("wide.yml", "augment in.png --markers tag36h11 --camera wide.yml -o out.png")]
    [InlineData("in.png", "augment in.png --markers tag36h11 -o ./in.png")]
    [InlineData("camera.yml", "track in.png --markers tag36h11 --camera camera.yml -o camera.yml")]
    [InlineData("8,5mm", "track in.png --markers tag36h11 --size 8,5mm")]
    [InlineData("--markers", "augment in.png -o out.png")]
    [InlineData("--threads", "track in.png --markers tag36h11 --threads 0")]
    [InlineData("Did you mean 'track'?", "trak in.png")]
    [InlineData("Did you mean '--markers'?", "track in.png --marker tag36h11")]
    [InlineData("Did you mean '--markers'?", "track --marker tag36h11 in.png")]
    [InlineData("--renderer takes auto, cpu or gl", "augment in.png --markers tag36h11 --renderer gpu -o out.png")]
    [InlineData("--nonsense", "track in.png --markers tag36h11 --nonsense")]
    public void BadInputIsNamedAndNothingChanges(string named, string call)
    {
        _folder.Write("empty.png", "");
        File.WriteAllBytes(_folder["cut.png"], File.ReadAllBytes(_folder["in.png"])[..9000]);
        CameraFile.Save(Overlens.Lenses.PinholeLens.FromFieldOfView(1920, 1080, 70), _folder["wide.yml"]);
        (string, long)[] Listing() => [.. _folder.Entries.Select(name => (name, new FileInfo(_folder[name]).Length))];
        (string, long)[] before = Listing();

        Outcome run = Tool.Run(_folder, call.Split(' '));
        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Contains(named, run.Errors[run.Errors.IndexOf("error: ", StringComparison.Ordinal)..]);
        Assert.DoesNotContain("   at ", run.Errors);
        Assert.Equal(before, Listing());
    }

    [Fact]
    public void Y4mPassesThroughPipesUntouchedWhereNothingIsDrawn()
    {
        string frames = string.Concat(
            Enumerable.Range(0, 3).Select(i => "FRAME\n" + new string((char)('a' + i), 65 * 49 + 2 * 33 * 25)));
        using Process process = Process.Start(Tool.Prepare(_folder, "augment", "-", "--markers", Family, "-o", "-"))!;
        process.StandardInput.Write("YUV4MPEG2 W65 H49 F25:1 C420jpeg\n" + frames);
        process.StandardInput.Close();
        Assert.EndsWith(frames, Tool.Finish(process).Succeeded().Output);
    }

    [Fact]
    public void AVideoWithoutFfmpegSaysWhatToInstall()
    {
        Outcome run = Tool.RunWithoutFfmpeg(_folder, "augment", "in.png", "--markers", Family, "-o", "out.mp4");
        Assert.Equal(2, run.ExitCode);
        Assert.Contains("FFmpeg", run.Errors);
        Assert.Contains("not found", Tool.RunWithoutFfmpeg(_folder, "doctor").Succeeded().Output);
    }

    [Fact]
    public void AnInterruptedRunLeavesNothing()
    {
        string[] before = _folder.Entries;
        using Process process =
            Process.Start(Tool.Prepare(_folder, "augment", "-", "--markers", Family, "-o", "out.mp4"))!;
        process.StandardInput.Write("YUV4MPEG2 W640 H480 F30:1 Cmono\n");

        // More than a pipe holds, so the command is at work when this returns.
        for (int i = 0; i < 12; i++)
            process.StandardInput.Write("FRAME\n" + new string('a', 640 * 480));
        process.StandardInput.Flush();
        Process.Start("sh", ["-c", $"kill -TERM {process.Id}"]).WaitForExit();
        Assert.Equal(130, Tool.Finish(process).ExitCode);
        Assert.Equal(before, _folder.Entries);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void TheDemoNeedsNoFfmpegAndFindsItsMarkersThroughout()
    {
        Assert.Contains(
            "360 markers in 90 of them (ids 0, 1, 2, 3)",
            Tool.RunWithoutFfmpeg(_folder, "demo", "-o", "demo").Succeeded().Errors);
        using MediaReader clip = MediaReader.Open(_folder["demo/augmented.y4m"]);
        Assert.Equal(90, clip.Count());
        Assert.Contains("camera", Tool.Run(_folder, "demo", "-o", ".").Errors);
    }

    public void Dispose() => _folder.Dispose();

    private byte[] Rgb(string name) => ImageFile.Load(_folder[name]).ConvertTo(PixelFormat.Rgb24).Packed.ToArray();
}
