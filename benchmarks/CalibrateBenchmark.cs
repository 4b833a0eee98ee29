using OpenCvSharp;
using Overlens.Calibration;
using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Media;
using Overlens.Peers;

namespace Overlens.Benchmarks;

internal static class CalibrateBenchmark
{
    public static void Run()
    {
        Target target = TargetSpec.Parse("chessboard:4x6:30mm");
        Frame[] photos =
            [.. Directory.GetFiles(Path.Combine(SharedData.Folder, "real/compact-chessboard")).Order().Select(path =>
        {
            using Frame photo = ImageFile.Load(path);
            return photo.ConvertTo(PixelFormat.Gray8);
        })];
        Mat[] mats = [.. photos.Select(photo => OpenCv.ToMat(photo))];
        Cv2.SetNumThreads(1);
        double theirs = 0, ours = 0;
        Race.Run(
            "Finding and solving real/compact-chessboard (13 views of 640×480), one thread", items: 1, rounds: 5,
            new("OpenCV findChessboardCornersSB, calibrateCamera", _ => theirs = WithOpenCv(target, mats),
                () => $"{theirs:F3} px RMS"),
            new("Overlens --lens auto", _ => ours = LensFit.Solve(target, 640, 480, photos.Select(target.Find)).Rms,
                () => $"{ours:F3} px RMS"));

        var sweep = new TargetSweep(TargetSpec.Parse("chessboard:9x6:25mm"),
            new BrownLens(new(1280, 720, 900, 900, 645, 355), -0.25, 0.08, 0.001, -0.001, 0));
        TargetView[] views = sweep.Views(sweep.Poses().Take(200), noise: 0.1);
        double[] times = Race.Time(
            items: 1, rounds: 10, _ =>
                LensFit.Solve(sweep.Target, 1280, 720, views[..20]),
            _ => LensFit.Solve(sweep.Target, 1280, 720, views));
        Race.Heading("Solving views of 54 points with --lens auto, one thread");
        Console.WriteLine(
            $"  20 views {times[0]:F1} ms, 200 views {times[1]:F1} ms: {times[1] / times[0]:F1} times as long");
    }

    private static double WithOpenCv(Target target, Mat[] photos)
    {
        Point2f[][] found =
            [.. photos.Select(photo =>
                Cv2.FindChessboardCornersSB(photo, new(4, 6), out Point2f[] corners) ? corners : [])
            .Where(corners => corners.Length > 0)];
        Point3f[] points = [.. target.Points.Select(point => new Point3f((float)point.X, (float)point.Y, 0))];
        return Cv2.CalibrateCamera(
            found.Select(_ => points), found, photos[0].Size(), new double[3, 3], new double[5], out _, out _);
    }
}
