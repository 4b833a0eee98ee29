using OpenCvSharp;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Media;
using Overlens.Peers;
using Overlens.Tracking;
using Tracker = Overlens.Tracking.Tracker;

namespace Overlens.Tests.Tracking;

/// <summary>The pictures that users report against other detectors.</summary>
public class HardPictureTests
{
    private const string Family = "DICT_6X6_250";

    private static readonly Lens Lens = Shot.Webcam;
    private static readonly Print Usual = Print.OpenCvMarker(Family, 23);

    [Theory]
    [InlineData(30, 25, 0.7)]
    [InlineData(80, 25, 0.7)]
    [InlineData(80, 25, 1.0)]
    [InlineData(250, 25, 0.7)]
    [InlineData(80, 110, 0.7)]
    public void AMarginOfTwoPixelsIsEnough(double pixels, float ground, double blur)
    {
        foreach (double turn in (double[])[0, 17, 45, 110])
        {
            using var shot = new Shot(Lens, ground);
            Quad truth = shot.Add(
                Print.OpenCvMarker(Family, 23, margin: 2 * 8 / pixels),
                Shot.At(Lens, 320.3, 240.2, pixels, turn, tilt: 10));
            AssertFound(shot.Develop(blur), truth, 0.25);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(4)]
    [InlineData(20)]
    [InlineData(45)]
    public void AtThePicturesEdgeCornersAreRightOrAbsent(double turn)
    {
        foreach (int side in (int[])[0, 1, 2, 3])
        {
            for (double inset = 70; inset > 10; inset -= 2.3)
            {
                (double x, double y) = side switch
                {
                    0 => (inset, 200.0),
                    1 => (300, inset),
                    2 =>
                    (639 - inset, 280),
                    _ => (340, 479 - inset)
                };
                using var shot = new Shot(Lens);
                Quad truth = shot.Add(Usual, Shot.At(Lens, x, y, 80, turn, tilt: 5));
                double clearance = Enumerable.Range(0, 4)
                    .Min(i => Math.Min(Math.Min(truth[i].X, 639 - truth[i].X), Math.Min(truth[i].Y, 479 - truth[i].Y)));
                Marker[] found = DetectionTests.Find(shot.Develop(), Lens, Family);
                Assert.All(found, marker => Assert.InRange(Shot.WorstCorner(marker.Corners, truth), 0, 0.2));

                // A turned marker may even lose the tip of a corner.
                Assert.True(found.Length == 1
                    || clearance < (turn >= 20 ? -4 : 1.5), $"Missed {clearance:F1} px from side {side}.");
            }
        }
    }

    [Theory]
    [InlineData(0, 465)]
    [InlineData(45, 335)]
    public void AMarkerMayFillTheFrame(double turn, double pixels)
    {
        using var shot = new Shot(Lens);
        Quad truth = shot.Add(Usual, Shot.At(Lens, 320, 240, pixels, turn, tilt: 1));
        AssertFound(shot.Develop(1.2), truth, 0.1);
    }

    [Theory]
    [InlineData(0.5, 100)]
    [InlineData(0.3, 100)]
    [InlineData(0.2, 100)]
    [InlineData(0.3, 45)]
    [InlineData(0.3, 260)]
    public void AHardShadowMayCrossIt(float shade, double pixels)
    {
        for (double angle = 0.1; angle < Math.Tau; angle += 0.55)
        {
            using var shot = new Shot(Lens);
            Quad truth = shot.Add(Usual, Shot.At(Lens, 320, 240, pixels));
            Span<float> light = shot.Light.AsSpan<float>();
            for (int i = 0; i < light.Length; i++)
                light[i] *= (i % 640 - 326) * Math.Cos(angle) + (i / 640 - 236) * Math.Sin(angle) > 0 ? shade : 1;
            AssertFound(shot.Develop(), truth, 0.25);
        }
    }

    [Theory]
    [InlineData(80, 5)]
    [InlineData(80, 9)]
    [InlineData(160, 19)]
    public void MotionMayBlurItByAboutACell(double pixels, int smear)
    {
        foreach (double turn in (double[])[0, 10, 30, 45, 80])
        {
            using var shot = new Shot(Lens);
            Quad truth = shot.Add(Usual, Shot.At(Lens, 320, 240, pixels, turn, tilt: 10));
            Cv2.Blur(shot.Light, shot.Light, new(smear, 1));
            AssertFound(shot.Develop(), truth, 0.1 + smear / 20.0);
        }
    }

    [Theory]
    [InlineData(0.15, 170)]
    [InlineData(0.12, 0)]
    public void ItMayBeWashedOutOrDim(double gain, double veil)
    {
        using var shot = new Shot(Lens);
        Quad truth = shot.Add(Usual, Shot.At(Lens, 320, 240, 70));
        shot.Light.ConvertTo(shot.Light, MatType.CV_32F, gain, veil);
        AssertFound(shot.Develop(), truth, 0.4);
    }

    [Fact]
    public void TheSameIdMayAppearManyTimes()
    {
        using var shot = new Shot(Lens);
        Quad[] truth = [.. Enumerable.Range(0, 108)
            .Select(i => shot.Add(Usual, Shot.At(Lens, 34 + 52 * (i % 12), 32 + 52 * (i / 12), 28, i * 37)))];
        using var tracker = new Tracker(Lens, [new(MarkerFamily.FromName(Family))]);
        for (int frame = 0; frame < 3; frame++)
        {
            Marker[] found = tracker.Track(shot.Develop(seed: frame)).ToArray();
            Assert.Equal(truth.Length, found.Length);
            Assert.All(truth, quad =>
                Assert.Single(found, marker => Shot.WorstCorner(marker.Corners, quad) < 0.3 && !marker.IsHeld));
        }
    }

    [Theory]
    [InlineData(3840, 2160, 1.0)]
    [InlineData(4000, 3000, 3.0)]
    public void LargePhotosShowSmallAndLargeMarkers(int width, int height, double blur)
    {
        Lens lens = PinholeLens.FromFieldOfView(width, height, 65);
        using var shot = new Shot(lens);
        double[] sizes = [30 * blur, 250, 900];
        Quad[] truth = [.. sizes.Select((pixels, id) =>
            shot.Add(Print.OpenCvMarker(Family, id), Shot.At(lens, 400 + 1100 * id, 300 + 450 * id, pixels)))];
        Marker[] found = DetectionTests.Find(shot.Develop(blur, noise: 5), lens, Family);
        Assert.Equal([0, 1, 2], found.Select(marker => marker.Id));
        Assert.All(found, marker => Assert.InRange(Shot.WorstCorner(marker.Corners, truth[marker.Id]), 0, 0.2 * blur));
    }

    /// <summary>How long these take is the benchmark's business: `benchmarks/run.sh clutter`.</summary>
    [Theory]
    [MemberData(nameof(Clutters))]
    public void NoiseAndChecksHoldNothing(int checkSide)
    {
        using var tracker = new Tracker(
            null, MarkerFamily.Names.Select(name => new MarkerTarget(MarkerFamily.FromName(name))),
            new() { WhiteOnBlack = true });
        Assert.Empty(tracker.Track(Clutter.Picture(1280, 720, checkSide)).ToArray());
    }

    public static TheoryData<int> Clutters => [.. Clutter.CheckSides];

    [Fact]
    public void WhiteOnBlackIsFoundOnlyWhenAskedFor()
    {
        using var shot = new Shot(Lens);
        Quad truth = shot.Add(Usual, Shot.At(Lens, 320, 240, 70));
        shot.Light.ConvertTo(shot.Light, MatType.CV_32F, -1, 255);
        Assert.Empty(DetectionTests.Find(shot.Develop(), Lens, Family));
        Marker found = Assert.Single(DetectionTests.Find(shot.Develop(), Lens, Family, new() { WhiteOnBlack = true }));
        Assert.Equal(23, found.Id);
        Assert.InRange(Shot.WorstCorner(found.Corners, truth), 0, 0.1);
    }

    [Fact]
    public void MirroredMarkersAreCountedAndNotTakenForOthers()
    {
        using var shot = new Shot(Lens);
        for (int id = 0; id < 20; id++)
            shot.Add(Print.OpenCvMarker(Family, 11 * id), Shot.At(Lens, 80 + 120 * (id % 5), 65 + 115 * (id / 5), 60));
        Cv2.Flip(shot.Light, shot.Light, FlipMode.Y);
        using var tracker = new Tracker(Lens, [new(MarkerFamily.FromName(Family))]);
        Assert.Empty(tracker.Track(shot.Develop()).ToArray());
        Assert.Equal(20, tracker.Notes.Mirrored);
    }

    [Fact]
    public void FamiliesOfEveryKindAreFoundTogether()
    {
        string[] names =
            ["DICT_4X4_50", "DICT_5X5_100", "DICT_7X7_1000", "tag36h11", "tagStandard41h12", "tagCircle21h7"];
        using var shot = new Shot(Lens);
        foreach ((int id, string name) in names.Index())
            shot.Add(id < 3
                ? Print.OpenCvMarker(name, id)
                : Print.AprilTag(name, id), Shot.At(Lens, 110 + 210 * (id % 3), 120 + 230 * (id / 3), 60));
        using var tracker = new Tracker(Lens, names.Select(name => new MarkerTarget(MarkerFamily.FromName(name))));
        Assert.Equal(names, tracker.Track(shot.Develop()).ToArray().Select(marker => marker.Family));
    }

    [Theory]
    [InlineData("compact-chessboard")]
    [InlineData("stereo-chessboard/left")]
    [InlineData("stereo-chessboard/right")]
    [InlineData("fisheye-chessboard")]
    [InlineData("endoscope-circles")]
    [InlineData("projector-chessboard/pose-0")]
    [InlineData("projector-chessboard/pose-3")]
    [Trait("Speed", "Slow")]
    public void CalibrationPhotosHoldNoMarkerOfTwentyFiveBitsOrMore(string folder)
    {
        IEnumerable<MarkerFamily> families =
            MarkerFamily.Names.Select(MarkerFamily.FromName).Where(family => family.Layout.Bits.Length >= 25);
        using var tracker =
            new Tracker(null, families.Select(family => new MarkerTarget(family)), new() { Independent = true });
        using MediaReader photos = MediaReader.Open(TestData.Path($"real/{folder}"));
        Assert.Empty(photos.SelectMany(photo => tracker.Track(photo).ToArray()));
    }

    private static void AssertFound(Frame frame, Quad truth, double tolerance)
    {
        Marker found = Assert.Single(DetectionTests.Find(frame, Lens, Family));
        Assert.Equal(23, found.Id);
        Assert.InRange(Shot.WorstCorner(found.Corners, truth), 0, tolerance);
    }
}
