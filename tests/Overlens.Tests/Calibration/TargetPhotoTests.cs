using OpenCvSharp;
using Overlens.Calibration;
using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Media;

namespace Overlens.Tests.Calibration;

/// <summary>Finding targets in other people's photographs.</summary>
[Trait("Speed", "Slow")]
public class TargetPhotoTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData("compact-chessboard", "chessboard:4x6:30mm", 0.140)]
    [InlineData("stereo-chessboard/left", "chessboard:4x6:30mm", 0.090)]
    [InlineData("stereo-chessboard/right", "chessboard:4x6:30mm", 0.090)]
    [InlineData("endoscope-circles", "acircles:3x11:1mm", 0.276, 674)]
    public void OpenCvFitsALensToOurPointsAsWellAsToItsOwn(string set, string spec, double bar, double focal = 0)
    {
        Target target = TargetSpec.Parse(spec);
        Frame[] pictures = Load(set);
        TargetView[] views = FindWhole(target, pictures);

        // Unless it is given a start, OpenCV stops in a false minimum of 0.5 px on the endoscope, with its own points
        // too.
        double[,] start = { { focal, 0, pictures[0].Width / 2 }, { 0, focal, pictures[0].Height / 2 }, { 0, 0, 1 } };
        double rms = Cv2.CalibrateCamera(
            views.Select(_ => target.Points.Select(p => new Point3f((float)p.X, (float)p.Y, 0))),
            views.Select(view => view.Points.Select(p => new Point2f((float)p.Pixel.X, (float)p.Pixel.Y))),
            new(pictures[0].Width, pictures[0].Height), start, new double[5], out _, out _,
            focal > 0 ? CalibrationFlags.UseIntrinsicGuess : CalibrationFlags.None);
        output.WriteLine($"{set}: RMS {rms:0.0000} px, blur {views.Average(view => view.Blur):0.00} px");
        Assert.InRange(rms, 0, bar);
    }

    [Theory]
    [InlineData("fisheye-chessboard", "*.jpg", "chessboard:4x6:30mm", 26)]
    [InlineData("projector-chessboard", "40.jpg", "chessboard:9x7:75mm", 5)]
    public void EveryViewIsFoundWhole(string set, string files, string spec, int count) =>
        Assert.InRange(FindWhole(TargetSpec.Parse(spec), Load(set, files)).Length, count, int.MaxValue);

    [Theory]
    [InlineData("compact-chessboard", "chessboard:5x7:30mm", 4, 6)]
    [InlineData("compact-chessboard", "chessboard:5x3:30mm", 6, 4)]
    [InlineData("endoscope-circles", "acircles:4x11:1mm", 3, 11)]
    [InlineData("endoscope-circles", "acircles:11x3:1mm", 3, 11)]
    public void AWrongSizeIsToldTheRightOne(string set, string spec, int columns, int rows)
    {
        TargetView[] views = [.. Load(set).Select(TargetSpec.Parse(spec).Find)];
        Assert.All(views, view => Assert.Empty(view.Points));
        Assert.All(views, view => Assert.Equal((columns, rows), view.OtherSize ?? (columns, rows)));
        Assert.True(views.Count(view => view.OtherSize is not null) > views.Length / 2);
    }

    [Theory]
    [InlineData("apriltag-field", "chessboard:4x6:30mm")]
    [InlineData("apriltag-field", "circles:4x4:30mm")]
    [InlineData("endoscope-circles", "chessboard:3x3:30mm")]
    [InlineData("fisheye-chessboard", "acircles:2x5:30mm")]
    [InlineData("fisheye-chessboard", "charuco:5x7:40mm:20mm:DICT_4X4_50")]
    public void NothingElseIsTakenForATarget(string set, string spec) => Assert.All(
        Load(set).Select(TargetSpec.Parse(spec).Find),
        view => Assert.True(view is { Points: [], OtherSize: null }, view.Problem));

    private static Frame[] Load(string set, string files = "*.jpg") =>
    [
        .. Directory.GetFiles(TestData.Path("real/" + set), files, SearchOption.AllDirectories)
            .Order(StringComparer.Ordinal)
            .Select(path => ImageFile.Load(path).ConvertTo(PixelFormat.Gray8)),
    ];

    private static TargetView[] FindWhole(Target target, Frame[] pictures)
    {
        TargetView[] views = [.. pictures.Select(target.Find)];
        Assert.Empty(views.Index().Where(view => view.Item.Points.Count != target.Points.Count)
            .Select(view => $"{view.Index}: {view.Item.Points.Count} {view.Item.Problem}"));
        return views;
    }
}
