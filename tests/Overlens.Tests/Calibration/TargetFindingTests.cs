using OpenCvSharp;
using Overlens.Calibration;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Peers;
using Overlens.Simd;

namespace Overlens.Tests.Calibration;

/// <summary>Finding targets in ray-traced pictures, whose true points are known.</summary>
public class TargetFindingTests(ITestOutputHelper output)
{
    private const string Chess = "chessboard:6x9:30mm", Circles = "circles:7x5:30mm", Staggered = "acircles:4x11:20mm";
    private const string Charuco = "charuco:7x6:40mm:28mm:DICT_4X4_50", Tags = "aprilgrid:4x3:40mm:0.3";

    /// <summary>200° across.</summary>
    private static readonly Lens Fisheye = new FisheyeLens(new(800, 800, 232, 232, 401, 398), -0.01, 0.001, 0, 0);

    public static TheoryData<string> Kinds => [Chess, Circles, Staggered, Charuco, Tags];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void PointsAreExactAtAnyTurnAndTilt(string spec)
    {
        var shot = new TargetShot(TargetSpec.Parse(spec), Shot.Webcam);
        for (int i = 0; i < 8; i++)
            Check(shot, shot.At(320, 240, 1.9, turn: 47 * i, tilt: 8 * i, tiltAxis: 70 * i), rms: 0.04);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void AFisheyeBendsNoPointAway(string spec)
    {
        var shot = new TargetShot(TargetSpec.Parse(spec), Fisheye);
        Check(shot, shot.At(400, 400, 0.3, tilt: 0), rms: 0.04);
        Check(shot, shot.At(480, 330, 0.4, turn: 130, tilt: 30), rms: 0.04);

        // At the rim an AprilGrid's small squares are two pixels wide.
        (double rms, int missing) = spec == Tags ? (0.06, 2) : (0.04, 0);
        Check(shot, shot.At(400, 670, 0.7, turn: 95, tilt: 10), rms, missing);
        Check(shot, shot.At(170, 170, 1.0, turn: 230, tilt: 20), rms, missing);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void AnEndoscopesMaskShadeAndGlintsDoLittleHarm(string spec)
    {
        var shot = new TargetShot(TargetSpec.Parse(spec), Shot.Webcam);
        Pose pose = shot.At(320, 240, 1.8);
        Vec2[] points = shot.Points(pose), glints = [points[8] + new Vec2(1, 1), points[17] + new Vec2(8, 3)];
        float Light(Vec2 p, float gray) => (p - new Vec2(320, 240)).Length / 260 is var r && r > 1 ? 4
            : glints.Any(glint => (p - glint).Length < 3) ? 255 : gray * (float)(1 - 0.8 * r * r);
        Check(shot with { Light = Light }, pose, rms: 0.08, missing: spec == Tags ? glints.Length : 1);
    }

    [Theory]
    [InlineData(Chess, 160, 1.7, 0.7, 0.06)]
    [InlineData(Staggered, 160, 1.7, 0.6, 0.06)]
    [InlineData(Chess, 640, 7, 0.7, 0.06)]
    [InlineData(Chess, 640, 1.7, 4, 0.12)]
    [InlineData(Circles, 640, 1.7, 3, 0.08)]
    [InlineData(Charuco, 640, 1.6, 1.6, 0.08)]
    [InlineData(Chess, 2560, 1.7, 3, 0.08)]
    [InlineData(Circles, 2560, 1.7, 3, 0.08)]
    public void SizeAndBlurMayBeAnything(string spec, int width, double distance, double blur, double rms)
    {
        var shot = new TargetShot(TargetSpec.Parse(spec), Shot.Webcam.Resize(width, width * 3 / 4)) { Blur = blur };
        Assert.InRange(
            Check(shot, shot.At(width / 2, width * 3 / 8, distance), rms).Blur, 0.7 * blur, 1.15 * blur + 0.2);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void TwentyMegapixelsAreNoObstacle(string spec)
    {
        const int Scale = 8;
        var shot = new TargetShot(TargetSpec.Parse(spec), Shot.Webcam);
        Pose pose = shot.At(320, 240, 1.8);
        using Mat small = OpenCv.ToMat(shot.Take(pose)),
            large = small.Resize(default, Scale, Scale, InterpolationFlags.Cubic);
        using Frame picture = OpenCv.ToFrame(large);
        SeenPoint[] points = [.. shot.Target.Find(picture).Points.Select(point =>
            point with { Pixel = (point.Pixel + new Vec2(0.5, 0.5)) * (1.0 / Scale) - new Vec2(0.5, 0.5) })];
        Assert.Equal(shot.Target.Points.Count, points.Length);
        Assert.InRange(Error(shot, pose, points), 0, 0.06);
    }

    [Theory]
    [InlineData(Charuco)]
    [InlineData(Charuco + ":legacy")]
    [InlineData("charuco:8x6:40mm:30mm:DICT_5X5_100:legacy")]
    public void ACharucoBoardMayBeCutAndCovered(string spec)
    {
        var shot = new TargetShot(TargetSpec.Parse(spec), Shot.Webcam)
        {
            Light = (p, gray) => Math.Abs(p.X - 330) < 25 ? 140 : gray,
        };
        Pose pose = shot.At(300, 110, 1.2, turn: 100);
        TargetView view = TargetSpec.Parse(spec.Replace(":legacy", "")).Find(shot.Take(pose));
        int clear =
            shot.Points(pose).Count(p => p is { X: > 30 and < 610, Y: > 30 and < 450 } && Math.Abs(p.X - 330) > 70);
        Assert.InRange(view.Points.Count, clear, shot.Target.Points.Count - 4);
        Assert.InRange(Error(shot, pose, view.Points), 0, 0.05);
    }

    [Theory]
    [InlineData(Chess, "chessboard:7x10:30mm")]
    [InlineData(Chess, "chessboard:6x8:30mm")]
    [InlineData(Circles, "circles:6x5:30mm")]
    [InlineData(Staggered, "acircles:4x10:20mm")]
    [InlineData(Staggered, "acircles:8x11:20mm")]
    [InlineData(Charuco, "charuco:6x5:40mm:28mm:DICT_4X4_50")]
    [InlineData(Charuco, "charuco:6x7:40mm:28mm:DICT_4X4_50")]
    [InlineData(Charuco, "charuco:7x5:40mm:28mm:DICT_4X4_50")]
    [InlineData(Tags, "aprilgrid:3x4:40mm:0.3")]
    [InlineData(Tags, "aprilgrid:4x2:40mm:0.3")]
    public void AnotherSizeIsNamedAndNotNumbered(string printed, string asked)
    {
        var shot = new TargetShot(TargetSpec.Parse(printed), Shot.Webcam);
        Target target = TargetSpec.Parse(asked);
        TargetView view = target.Find(shot.Take(shot.At(320, 240, 2)));
        Assert.Empty(view.Points);
        Assert.Equal(printed, view.OtherSize is var (columns, rows) ? target.Spec(columns, rows) : view.Problem);
    }

    [Theory]
    [InlineData(Circles, 14, false)]
    [InlineData(Staggered, 14, true)]
    [InlineData(Staggered, 2, true)]
    public void CirclesMayBeGrainyGlossyAndLightOnDark(string spec, double noise, bool light)
    {
        var shot = new TargetShot(TargetSpec.Parse(spec), Shot.Webcam) { Noise = noise };
        Pose pose = shot.At(320, 240, 1.5);
        Vec2[] glints = [.. shot.Points(pose).Where((_, i) => i % 3 == 0).Select(point => point + new Vec2(2, -2))];
        float Light(Vec2 p, float gray) =>
            glints.Any(glint => (p - glint).Length < 2.5) ? 255 : light ? 180 - gray / 2 : 60 + gray / 2;
        Check(shot with { Light = Light }, pose, rms: 0.1 + noise / 50);
    }

    [Theory]
    [InlineData(1.0, 0.13)]
    [InlineData(0.6, 0)]
    public void WhatLiesOnACharucoBoardGivesNoCorner(double pitch, double shift)
    {
        var shot = new TargetShot(TargetSpec.Parse("charuco:13x10:20mm:15mm:DICT_4X4_100"), Shot.Webcam);
        Pose pose = shot.At(320, 240, 1.3, turn: 0, tilt: 0);
        Vec2[] points = shot.Points(pose);
        (Vec2 origin, double side) = (points[3 * 12 + 4], (points[53] - points[52]).Length);
        float Light(Vec2 p, float gray) => (p - origin) * (1 / side) is { X: > 0 and < 4.4, Y: > 0 and < 3.4 } at
            ? ((int)(at.X / pitch + shift) + (int)(at.Y / pitch + shift)) % 2 == 1 ? 25 : 220
            : gray;
        TargetView view = shot.Target.Find((shot with { Light = Light }).Take(pose));
        Assert.InRange(view.Points.Count, 70, 96);
        Assert.InRange(Error(shot, pose, view.Points), 0, 0.05);
    }

    [Fact]
    public void AChessboardThatThePictureCutsIsNotGivenASize()
    {
        var shot = new TargetShot(TargetSpec.Parse(Chess), Shot.Webcam);
        TargetView view = shot.Target.Find(shot.Take(shot.At(320, 60, 1.8, turn: 0, tilt: 0)));
        Assert.True(
            view is { Points: [], OtherSize: null, Problem: "only part of the chessboard was found" }, view.Problem);
    }

    [Theory]
    [InlineData(Charuco)]
    [InlineData("acircles:4x10:20mm")]
    public void AMirroredTargetIsRefused(string spec)
    {
        var shot = new TargetShot(TargetSpec.Parse(spec), Shot.Webcam);
        Assert.Empty(shot.Target.Find(shot.Take(shot.At(320, 240, 2, tilt: 170))).Points);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void ClutterAndTinyPicturesHoldNoTarget(string spec)
    {
        Target target = TargetSpec.Parse(spec);
        foreach (int side in Clutter.CheckSides)
        {
            foreach ((int width, int height) in ((int, int)[])[(640, 480), (1, 1), (300, 1), (2, 300), (25, 9)])
                Assert.True(
                    target.Find(Clutter.Picture(width, height, side))
                        is { Points: [], Problem: not null, OtherSize: null });
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void EveryRegisterWidthAndFormatGivesTheSame(string spec)
    {
        var shot = new TargetShot(TargetSpec.Parse(spec), Shot.Webcam);
        Frame picture = shot.Take(shot.At(320, 240, 2));
        Assert.Equal(shot.Target.Points.Count, shot.Target.Find(picture).Points.Count);
        Assert.Equal(
            shot.Target.Find(picture).Points,
            Dispatch.AtWidth(128, () => shot.Target.Find(picture.ConvertTo(PixelFormat.Rgb24))).Points);
    }

    /// <summary>The RMS distance from the truth, under the renumbering that suits best.</summary>
    private static double Error(TargetShot shot, Pose pose, IReadOnlyList<SeenPoint> points)
    {
        Vec2[] truth =
            [.. shot.Points(pose).Select((point, i) => shot.Target.HasDiscs ? shot.Disc(pose, i).Centroid : point)];
        return shot.Target.Symmetries.Min(order =>
            Math.Sqrt(points.Average(point => Math.Pow((point.Pixel - truth[order[point.Index]]).Length, 2))));
    }

    private TargetView Check(TargetShot shot, Pose pose, double rms, int missing = 0)
    {
        TargetView view = shot.Target.Find(shot.Take(pose));
        Assert.True(
            view.Points.Count >= shot.Target.Points.Count - missing, $"{view.Points.Count} points; {view.Problem}");
        double error = Error(shot, pose, view.Points);
        double area = shot.Target.HasDiscs
            ? view.Points.Sum(p => p.Area) / view.Points.Sum(p => shot.Disc(pose, p.Index).Area)
            : 1;
        output.WriteLine($"RMS {error:0.000} px, area {area:0.000}, blur {view.Blur:0.00} px");
        Assert.InRange(error, 0, rms);
        Assert.InRange(area, 0.97, 1.03);
        return view;
    }
}
