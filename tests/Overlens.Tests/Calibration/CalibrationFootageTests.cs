using Overlens.Calibration;
using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Pipeline;
using Overlens.Tests.Formats;
using static Overlens.Tests.Calibration.KnownLenses;

namespace Overlens.Tests.Calibration;

/// <summary>Calibrating as a program does it.</summary>
public sealed class CalibrationFootageTests(PhotographedPair photos) : IClassFixture<PhotographedPair>, IDisposable
{
    private readonly ScratchFolder _folder = new();

    private static CancellationToken Running => TestContext.Current.CancellationToken;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void ViewsOutliveTheirFootageAndCanBeSolvedAgain()
    {
        int steps = 0;
        using var footage = new CalibrationFootage(TargetSpec.Parse("Chessboard:9x7:2.5cm"), photos.Left, photos.Right);
        using var files = new CalibrationFiles(footage, _folder["rig.yml"], _folder["rig.html"], CalibrationFormat.Ros);
        CalibrationViews views = footage.Search(Assert.Fail, () => Interlocked.Increment(ref steps), Running);
        Assert.Throws<InvalidOperationException>(() => footage.Search(cancellation: Running));
        footage.Dispose();
        Assert.Equal((16, 16, 8, null), (footage.PictureCount, steps, views.Count, views.Choice));

        Assert.All(
            views.Solve(LensModel.Fisheye, cancellation: Running).Cameras,
            fit => Assert.Equal(LensModel.Fisheye, fit.Model));
        CameraCalibration result = views.Solve(LensModel.Brown, Assert.Fail, Running);
        files.Save(result);
        Assert.Equal(["rig-left.yaml", "rig-right.yaml", "rig.html", "rig.yml"], _folder.Entries);
        PhotographedPair.AssertTrue(RigFile.Load(_folder["rig.yml"]));
        Assert.Equal([result.Stereo!.Left, result.Stereo.Right], result.Cameras);
        Assert.Contains("Only 8 views were used. Take 10 to 20.", result.Stereo.Right.Advice);

        string report = File.ReadAllText(_folder["rig.html"]);
        Assert.Contains("Chessboard:9x7:2.5cm", report);
        Assert.Equal(4, report.Split("data:image/jpeg").Length - 1);
        Assert.Throws<InvalidOperationException>(() => files.Save(result));
    }

    [Fact]
    public void FramesArePickedFromTwoVideosOfUnequalLength()
    {
        using var footage = new CalibrationFootage(Board, Film(photos.Left, 16), Film(photos.Right, 14));
        Assert.Contains("must start at the same moment", Assert.Single(footage.Warnings));
        CalibrationViews views = footage.Search(cancellation: Running);
        Assert.Contains("16 of the 16 searched frames", views.Choice);
        Assert.Equal(7, views.Count);
        PhotographedPair.AssertTrue(views.Solve(cancellation: Running).Stereo!.Rig);
    }

    [Fact]
    public void WarningsAreHeardBeforeAFailure()
    {
        File.Copy(Path.Join(photos.Left, "0.png"), _folder["0.png"]);
        _folder.Write("1.png", "not a picture");
        _folder.Write("notes.txt", "stray");
        List<string> heard = [];
        using var footage = new CalibrationFootage(Board, _folder.Root);
        CalibrationViews views = footage.Search(heard.Add, cancellation: Running);
        Samples.AssertRefused(() => views.Solve(warn: heard.Add, cancellation: Running), "Too few views");
        Assert.Collection(
            heard,
            stray => Assert.Contains("notes.txt", stray),
            damaged => Assert.Contains("1.png: it can't", damaged));
    }

    [Fact]
    public void ACancelledSearchLeavesNothing()
    {
        using var stop = new CancellationTokenSource();
        using (var footage = new CalibrationFootage(Board, photos.Left))
        using (new CalibrationFiles(footage, _folder["camera.yml"], _folder["camera.html"]))
            Assert.Throws<OperationCanceledException>(() => footage.Search(null, stop.Cancel, stop.Token));
        Assert.Empty(_folder.Entries);
    }

    [Fact]
    public void ABoardsDictionaryIsAnInputToo()
    {
        string dictionary = _folder.Write("codes.yml", """
            %YAML:1.0
            ---
            nmarkers: 4
            markersize: 4
            marker_0: "1011010100110010"
            marker_1: "0000111110011010"
            marker_2: "0011001100101101"
            marker_3: "1001100101000110"
            """);
        Target board = TargetSpec.Parse($"charuco:3x3:40mm:20mm:{dictionary}");
        using var footage = new CalibrationFootage(board, photos.Left);
        Samples.AssertRefused(() => new CalibrationFiles(footage, dictionary), "overwrite the input");
    }

    /// <summary>A video of so many frames, in which each photo is held for two.</summary>
    private string Film(string folder, int frames)
    {
        string path = _folder[Path.GetFileName(folder) + ".y4m"];
        using FrameSink video = MediaWriter.Create(path, 30);
        for (int i = 0; i < frames; i++)
        {
            using Frame photo = ImageFile.Load(Path.Join(folder, $"{i / 2}.png"));
            video.Write(photo);
        }

        video.Complete();
        return path;
    }
}
