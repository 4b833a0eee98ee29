using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Tracking;

namespace Overlens.Tests.Tracking;

public class CoveredMarkerTests
{
    private const string Family = "DICT_6X6_250";

    private static readonly Lens Lens = Shot.Webcam;

    [Theory]
    [InlineData(Family, 130, 0)]
    [InlineData(Family, 255, 50)]
    [InlineData(Family, 10, 200)]
    [InlineData("DICT_4X4_50", 130, 100)]
    [InlineData("DICT_4X4_50", 255, 310)]
    public void AHalfCoveredMarkerIsFollowedForAsLongAsItShows(string family, byte grey, double degrees) =>
        AssertFollowed(MarkerFamily.FromName(family), Print.OpenCvMarker(family, 23), grey, degrees, 0.8);

    [Theory]
    [InlineData(20)]
    [InlineData(290)]
    public void SoIsAPattern(double degrees)
    {
        Print print = Print.OpenCvMarker(Family, 0).Painted(0, (u, v) => u is > 0 and < 1 && v is > 0 and < 1)
            .Painted(255, (u, v) => u is > 0.25 and < 0.75 && v is > 0.25 and < 0.75 && !IsInk(u, v));
        byte[] gray = [.. Enumerable.Range(0, 256)
            .Select(i => (byte)(IsInk(0.25 + (i % 16 + 0.5) / 32, 0.25 + (i / 16 + 0.5) / 32) ? 0 : 255))];
        AssertFollowed(MarkerFamily.FromPattern("L", 16, gray), print, 130, degrees, 2);

        static bool IsInk(double u, double v) =>
            u is > 0.3125 and < 0.6875 && v is > 0.3125 and < 0.6875 && (u < 0.4375 || v > 0.5625);
    }

    [Fact]
    public void AMarkerIsFollowedHalfOutOfThePicture()
    {
        using var tracker = new Tracker(Lens, [new(MarkerFamily.FromName(Family))]);
        for (int x = 100; x > 0; x -= 7)
        {
            using var shot = new Shot(Lens);
            Quad truth = shot.Add(Print.OpenCvMarker(Family, 23), Shot.At(Lens, x, 240, 100));
            Marker found = Assert.Single(tracker.Track(shot.Develop(seed: x)).ToArray());
            Assert.False(found.IsHeld);
            Assert.InRange(Shot.WorstCorner(found.Corners, truth), 0, 0.8);
        }
    }

    [Theory]
    [InlineData(Family)]
    [InlineData("DICT_ARUCO_MIP_36h12")]
    public void AnotherMarkerInItsPlaceIsNotTakenForIt(string other)
    {
        for (int id = 0; id < 12; id++)
        {
            using var tracker = new Tracker(Lens, [new(MarkerFamily.FromName(Family))]);
            foreach (Print print in (Print[])[Print.OpenCvMarker(Family, 23), Print.OpenCvMarker(other, id)])
            {
                using var shot = new Shot(Lens);
                shot.Add(print, Shot.At(Lens, 320, 240, 100));
                tracker.Track(shot.Develop());
            }

            Assert.DoesNotContain(tracker.Markers.ToArray(), marker => marker is { Id: 23, IsHeld: false });
        }
    }

    /// <summary>A cover slides over half of a moving marker, stays, and then hides it all.</summary>
    private static void AssertFollowed(MarkerFamily family, Print print, byte grey, double degrees, double tolerance)
    {
        using var tracker = new Tracker(Lens, [new(family)]);
        (double sin, double cos) = double.SinCos(double.DegreesToRadians(degrees));
        for (int i = 0; i < 34; i++)
        {
            double edge = i < 30 ? Math.Max(0, 0.9 - 0.13 * i) : -2;
            using var shot = new Shot(Lens);
            Quad truth = shot.Add(
                print.Painted(grey, (u, v) => (u - 0.5) * cos + (v - 0.5) * sin > edge),
                Shot.At(Lens, 320 + 50 * Math.Sin(i / 4.0), 200 + 3 * i, 100 + i, 20 + i, 30 - i / 3.0));
            using Frame frame = shot.Develop(seed: i);
            Marker[] seen = [.. tracker.Track(frame).ToArray().Where(marker => !marker.IsHeld)];
            Assert.True(seen.Length == (i < 30 ? 1 : 0), $"Frame {i} has {seen.Length}.");
            Assert.All(seen, marker => Assert.InRange(Shot.WorstCorner(marker.Corners, truth), 0, tolerance));
        }

        Assert.Empty(tracker.Markers.ToArray());
    }
}
