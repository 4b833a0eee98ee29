using OpenCvSharp;
using OpenCvSharp.Aruco;
using Overlens.Calibration;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Peers;

namespace Overlens.Tests.Calibration;

public class TargetPrintTests
{
    [Fact]
    public void TheLibrarySavesATargetThatIsFound()
    {
        using var folder = new ScratchFolder();
        Target target = TargetSpec.Parse("chessboard:4x6:20mm");
        MarkerPrinter.SaveTarget(target, folder["t.png"], new() { Dpi = 100 });
        using Frame print = ImageFile.Load(folder["t.png"]);
        Assert.Equal(24, target.Find(print).Points.Count);
    }

    [Theory]
    [InlineData("chessboard:4x6:30mm")]
    [InlineData("circles:6x5:22.5mm")]
    [InlineData("acircles:3x11:10mm")]
    [InlineData("charuco:5x7:30mm:20mm:DICT_6X6_250")]
    public void APrintHasEveryPointAtItsTruePlace(string spec)
    {
        Target target = TargetSpec.Parse(spec);
        (Frame picture, double dpi) = Print(target);
        IReadOnlyList<SeenPoint> points = target.Find(picture).Points;
        Assert.Equal(target.Points.Count, points.Count);
        Assert.All(points, point =>
        {
            Vec3 step = (target.Points[point.Index] - target.Points[0]) * (dpi / 0.0254);
            Assert.InRange((point.Pixel - points[0].Pixel - new Vec2(step.X, step.Y)).Length, 0, 0.1);
        });
    }

    [Fact]
    public void OpenCvNumbersOurAsymmetricCirclesAsWeDo()
    {
        Target target = TargetSpec.Parse("acircles:4x11:12mm");
        Frame picture = Print(target).Picture;
        using Mat mat = OpenCv.ToMat(picture);
        Assert.True(Cv2.FindCirclesGrid(mat, new(4, 11), out Point2f[] centers, FindCirclesGridFlags.AsymmetricGrid));
        AssertSame(centers, target.Find(picture));
    }

    [Theory]
    [InlineData(5, 7, false)]
    [InlineData(5, 6, false)]
    [InlineData(5, 6, true)]
    [InlineData(6, 4, true)]
    public void CharucoBoardsAreOpenCvsBothWays(int columns, int rows, bool legacy)
    {
        string spec = $"charuco:{columns}x{rows}:30mm:20mm:DICT_5X5_100";
        using var dictionary = OpenCv.Dictionary("DICT_5X5_100");
        using var board = new CharucoBoard(columns, rows, 0.03f, 0.02f, dictionary) { LegacyPattern = legacy };
        using var detector = new CharucoDetector(board);
        using Mat theirs = new(),
            ours = OpenCv.ToMat(Print(TargetSpec.Parse(spec + (legacy ? ":legacy" : ""))).Picture);
        board.GenerateImage(new(700, 700), theirs, 30);
        foreach (Mat picture in (Mat[])[theirs, ours])
        {
            detector.DetectBoard(picture, out Point2f[] corners, out int[] ids, out _, out _);
            Assert.Equal(Enumerable.Range(0, (columns - 1) * (rows - 1)), ids);
            AssertSame(corners, TargetSpec.Parse(spec).Find(OpenCv.ToFrame(picture)));
        }
    }

    [Fact]
    public void TheCommandPrintsATargetAndRefusesWhatDoesNotApply()
    {
        using var folder = new ScratchFolder();
        Assert.Contains(
            "1 page of A4",
            Tool.Run(folder, "marker", "print", "chessboard:4x6:30mm", "-o", "t.pdf").Succeeded().Errors);
        Assert.Contains(
            "printed whole",
            Tool.Run(folder, "marker", "print", "circles:4x6:30mm", "--ids", "1", "-o", "u.pdf").Errors);
        Assert.Contains("in metres", Tool.Run(folder, "marker", "print", "circles:4x6:30", "-o", "u.pdf").Errors);
        Assert.Equal(["t.pdf"], folder.Entries);
    }

    private static void AssertSame(Point2f[] theirs, TargetView ours)
    {
        Assert.Equal(theirs.Length, ours.Points.Count);
        Assert.All(ours.Points, point =>
            Assert.InRange((point.Pixel - new Vec2(theirs[point.Index].X, theirs[point.Index].Y)).Length, 0, 1));
    }

    private static (Frame Picture, double Dpi) Print(Target target)
    {
        using var folder = new ScratchFolder();
        Printout print = MarkerPrinter.LayOut(target, new() { Dpi = 100 }).Save(folder["t.png"]);
        return (ImageFile.Load(folder["t.png"]).ConvertTo(PixelFormat.Gray8), print.Dpi!.Value);
    }
}
