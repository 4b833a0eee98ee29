using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Markers;
using Overlens.Tracking;

namespace Overlens.Tests.Tracking;

public sealed class VideoTests : IDisposable
{
    private const string Family = "DICT_6X6_250";

    private readonly Tracker _tracker = new(Shot.Webcam, [new(MarkerFamily.FromName(Family))]);
    private readonly List<string> _events = [];
    private int _frame;

    public VideoTests()
    {
        _tracker.Found += (_, marker) => _events.Add($"{_frame}: +{marker.Id}");
        _tracker.Lost += (_, marker) => _events.Add($"{_frame}: -{marker.Id}");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(5)]
    public void ANewMarkerIsSeenWithinFiveFrames(int before)
    {
        for (int i = 0; i < before; i++)
            Show(0, (1, 100));
        Assert.Contains(
            2, Enumerable.Range(0, 5).SelectMany(_ => Show(0, (1, 100), (2, 500))).Select(marker => marker.Id));
    }

    [Fact]
    public void ADropOutIsBridgedAndALongerOneIsALoss()
    {
        Marker seen = Assert.Single(Show(0, (1, 100)));
        Assert.Equal(seen with { IsHeld = true }, Assert.Single(Show(0)));
        Assert.False(Assert.Single(Show(0, (1, 103))).IsHeld);
        Assert.Equal([1, 1, 1, 0], Enumerable.Range(0, 4).Select(_ => Show(0).Length).ToArray());
        Assert.Equal(["0: +1", "6: -1"], _events);
    }

    [Fact]
    public void ACutLeavesNoGhostAndFindsTheNewMarkersAtOnce()
    {
        Show(0, (1, 100), (2, 300));
        Show(0, (1, 100), (2, 300));
        Marker[] after = Show(1, (2, 520), (3, 200));
        Assert.Equal([2, 3], after.Select(marker => marker.Id));
        Assert.InRange(Shot.WorstCorner(after[0].Corners, Shot.Corners(Shot.Webcam, Place(520))), 0, 0.1);
        Assert.Equal(["2: -1", "2: +3"], _events[2..]);
    }

    [Theory]
    [InlineData(0.05)]
    [InlineData(0.4)]
    [InlineData(6)]
    [InlineData(110)]
    public void SmoothingNeverTrails(double pixelsPerFrame)
    {
        for (int i = 0; i < 12; i++)
        {
            double x = 90 + Math.Min(Math.Max(i - 3, 0) * pixelsPerFrame, 440);
            Marker marker = Assert.Single(Show(0, (1, x)));
            Assert.InRange(
                Shot.WorstCorner(
                    Shot.Corners(Shot.Webcam, marker.CameraFromMarker), Shot.Corners(Shot.Webcam, Place(x))), 0, 0.3);
        }
    }

    public void Dispose() => _tracker.Dispose();

    private static Pose Place(double x) => Shot.At(Shot.Webcam, x, 240, 60);

    /// <summary>Tracks a frame of one of two scenes, whose light falls off to opposite sides.</summary>
    private Marker[] Show(int scene, params (int Id, double X)[] markers)
    {
        using var shot = new Shot(Shot.Webcam, ground: 60);
        using (OpenCvSharp.Mat half = shot.Light.RowRange(240 * scene, 240 * scene + 240))
            half.SetTo(170);
        foreach ((int id, double x) in markers)
            shot.Add(Print.OpenCvMarker(Family, id), Place(x));
        using Frame frame = shot.Develop(seed: _frame);
        frame.Time = _frame / 30.0;
        Marker[] found = _tracker.Track(frame).ToArray();
        _frame++;
        return found;
    }
}
