using OpenCvSharp;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Tracking;
using Tracker = Overlens.Tracking.Tracker;

namespace Overlens.Tests.Tracking;

/// <summary>Markers as people print, hold and light them, in a long code and a short one.</summary>
public class WornPrintTests
{
    private const int Id = 23;

    private static readonly Lens Lens = Shot.Webcam;
    private static readonly string[] Families = ["DICT_6X6_250", "DICT_4X4_50"];

    [Theory]
    [InlineData(0.02)]
    [InlineData(0.1)]
    [InlineData(-0.1)]
    public void BentPaperHasThePoseOfItsCorners(double curl) => InEachView((shot, family, pose) =>
    {
        Quad truth = shot.Add(Print.OpenCvMarker(family, Id), pose, curl: curl);
        Marker found = AssertFound(shot.Develop(), family, truth, 0.3);
        Assert.InRange(double.RadiansToDegrees(found.CameraFromMarker.AngleTo(pose)), 0, 0.5);
    });

    [Theory]
    [InlineData(2, 140)]
    [InlineData(4, 300)]
    public void ARollingShutterMayShakeIt(double pixels, double period) => InEachView((shot, family, pose) =>
    {
        Quad truth = shot.Add(Print.OpenCvMarker(family, Id), pose);
        truth = shot.Shake(truth, y => pixels * Math.Sin(Math.Tau * y / period));
        AssertFound(shot.Develop(), family, truth, 0.5);
    });

    [Theory]
    [InlineData(0.02, 0)]
    [InlineData(0.06, 0)]
    [InlineData(0.04, 0.06)]
    public void ABorderMayBeTrimmedOnOneSide(double share, double slant) => InEachView((shot, family, pose) =>
    {
        Print print = Print.OpenCvMarker(family, Id).Painted(255, (u, v) => u < share + slant * (v - 0.5));
        Quad truth = shot.Add(print, pose);
        AssertFound(shot.Develop(), family, truth, 0.2);
    });

    [Theory]
    [InlineData(10, 0.4)]
    [InlineData(110, 0.4)]
    [InlineData(200, 0.4)]
    [InlineData(130, 0.03)]
    public void AFingerMayLieOverTheOutline(byte grey, double along) => InEachView((shot, family, pose) =>
    {
        Print print = Print.OpenCvMarker(family, Id)
            .Painted(grey, (u, v) => double.Hypot(u - along, Math.Max(v - 0.03, 0)) < 0.11);
        Quad truth = shot.Add(print, pose);
        AssertFound(shot.Develop(), family, truth, 0.15);
    });

    [Theory]
    [InlineData(0.42)]
    [InlineData(0.7)]
    public void AStreakMayCutItInTwo(double place) => InEachView((shot, family, pose) =>
    {
        Quad truth = shot.Add(Print.OpenCvMarker(family, Id).Painted(255, (u, _) => Math.Abs(u - place) < 0.015), pose);
        AssertFound(shot.Develop(), family, truth, 0.2);
    });

    [Theory]
    [InlineData(0.035, 3)]
    [InlineData(0.04, 140)]
    public void AFewGreyLevelsAreEnough(double gain, double veil) => InEachView((shot, family, pose) =>
    {
        Quad truth = shot.Add(Print.OpenCvMarker(family, Id), pose);
        shot.Light.ConvertTo(shot.Light, MatType.CV_32F, gain, veil);
        AssertFound(shot.Develop(noise: 0.7), family, truth, 0.4);
    });

    [Theory]
    [InlineData(1)]
    [InlineData(12)]
    public void WhiteInTheShadeMayBeDarkerThanBlackInTheSun(double penumbra) => InEachView((shot, family, pose) =>
    {
        Quad truth = shot.Add(Print.OpenCvMarker(family, Id), pose);
        Span<float> light = shot.Light.AsSpan<float>();
        for (int i = 0; i < light.Length; i++)
        {
            double intoSun = (i % 640 - 326) * 0.8 + (i / 640 - 236) * 0.6;
            light[i] *= (float)double.Lerp(0.1, 1.15, Math.Clamp(intoSun / penumbra, 0, 1));
        }

        AssertFound(shot.Develop(noise: 1), family, truth, 0.3);
    });

    [Fact]
    public void WhiteMayEatIntoTheBlack() => InEachView((shot, family, pose) =>
    {
        Quad truth = shot.Add(Print.OpenCvMarker(family, Id), pose);
        Cv2.GaussianBlur(shot.Light, shot.Light, default, 1.8);
        shot.Light.ConvertTo(shot.Light, MatType.CV_32F, 4);
        AssertFound(shot.Develop(blur: 0), family, truth, 0.3);
    });

    [Fact]
    public void ABorderOfTwoCellsGivesItsOwnCornersAndIsNoted() => InEachView((shot, family, pose) =>
    {
        Quad truth = shot.Add(Print.OpenCvMarker(family, Id, border: 2), pose);
        using var tracker = new Tracker(Lens, [new(MarkerFamily.FromName(family))]);
        Marker found = Assert.Single(tracker.Track(shot.Develop()).ToArray());
        Assert.InRange(Shot.WorstCorner(found.Corners, truth), 0, 0.15);
        Assert.Equal(family == Families[0] ? 0.2 : 0.25, Assert.Single(tracker.Notes.OtherBorders).Border);
    });

    [Fact]
    public void ABorderOfOneCellIsFoundWhereTwoWereNamed() => InEachView((shot, family, pose) =>
    {
        Quad truth = shot.Add(Print.OpenCvMarker(family, Id), pose);
        using var tracker = new Tracker(Lens, [new(((CodeFamily)MarkerFamily.FromName(family)).WithBorder(0.22))]);
        Marker found = Assert.Single(tracker.Track(shot.Develop()).ToArray());
        Assert.InRange(Shot.WorstCorner(found.Corners, truth), 0, 0.15);
    });

    [Theory]
    [InlineData("DICT_4X4_1000")]
    [InlineData("AR_MATRIX_CODE_3x3")]
    [InlineData("AR_MATRIX_CODE_4x4")]
    public void LettersAreNoMarkers(string family)
    {
        for (int page = 0; page < 8; page++)
        {
            using var shot = new Shot(Lens, 210);
            double scale = 1.5 + 0.4 * page;
            using var large = new Mat(1440, 1920, MatType.CV_8U, new Scalar(210));
            for (int y = 60; y < 1440; y += (int)(36 * scale))
            {
                Cv2.PutText(
                    large, string.Concat(Enumerable.Repeat("a o e D O 8 g p 0 Q b ", 4))[(y % 13)..], new(0, y),
                    HersheyFonts.HersheyDuplex, scale, new Scalar(30), (int)(3.5 * scale), LineTypes.AntiAlias);
            }

            using Mat turn = Cv2.GetRotationMatrix2D(new(960, 720), 23 * page, 1);
            Cv2.WarpAffine(large, large, turn, large.Size(), borderValue: new Scalar(210));
            using Mat small = large.Resize(new(640, 480), interpolation: InterpolationFlags.Area);
            small.ConvertTo(shot.Light, MatType.CV_32F);
            Assert.Empty(DetectionTests.Find(shot.Develop(), Lens, family));

            // Large, blurred letters are round enough for a bend to make squares of them.
            large[480, 960, 640, 1280].ConvertTo(shot.Light, MatType.CV_32F);
            Assert.Empty(DetectionTests.Find(shot.Develop(blur: 2), Lens, family));
        }
    }

    [Fact]
    public void AWornMarkerCostsNoAllocation()
    {
        using var shot = new Shot(Lens);
        Print print =
            Print.OpenCvMarker(Families[0], Id).Painted(20, (u, v) => double.Hypot(u - 0.5, Math.Max(v, 0)) < 0.1);
        shot.Add(print, Shot.At(Lens, 170, 240, 110), curl: 0.05);
        shot.Add(Print.OpenCvMarker(Families[0], 5, border: 2), Shot.At(Lens, 460, 240, 110));
        using Frame frame = shot.Develop();
        using var tracker =
            new Tracker(Lens, [new(MarkerFamily.FromName(Families[0]))], new() { Independent = true, Threads = 1 });
        tracker.Track(frame);
        tracker.Track(frame);
        long before = GC.GetAllocatedBytesForCurrentThread();
        int found = tracker.Track(frame).Length;
        Assert.Equal((0, 2), (GC.GetAllocatedBytesForCurrentThread() - before, found));
    }

    private static void InEachView(Action<Shot, string, Pose> test)
    {
        foreach (string family in Families)
        {
            for (int view = 0; view < 5; view++)
            {
                using var shot = new Shot(Lens);
                test(shot, family, Shot.At(Lens, 320.3, 240.2, 90 + 15 * view, 8 + 77 * view, 38 - 5 * view));
            }
        }
    }

    private static Marker AssertFound(Frame frame, string family, Quad truth, double tolerance)
    {
        Marker found = Assert.Single(DetectionTests.Find(frame, Lens, family));
        Assert.Equal(Id, found.Id);
        Assert.InRange(Shot.WorstCorner(found.Corners, truth), 0, tolerance);
        return found;
    }
}
