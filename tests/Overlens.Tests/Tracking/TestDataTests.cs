using Overlens.Formats;
using Overlens.Media;
using Overlens.Peers;
using Overlens.Tracking;

namespace Overlens.Tests.Tracking;

public class TestDataTests
{
    [Theory]
    [InlineData("webcam")]
    [InlineData("endoscope")]
    [InlineData("fisheye")]
    public void RayTracedMarkersAreFoundExactly(string lens)
    {
        TestData.Require();
        TrackingScore score = new TruthSet($"markers/{lens}").Track(independent: true);
        Assert.InRange(score.Hits.Count, 0.95 * score.Expected, score.Expected);
        Assert.Equal(0, score.False);
        Assert.InRange(score.MedianCornerError, 0, 0.07);
        Assert.InRange(score.Flips, 0, 1);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void TheRealClipShowsItsThreeMarkersInEveryFrame(bool independent)
    {
        string folder = TestData.Path("real/aruco-video");
        using MediaReader clip = MediaReader.Open($"{folder}/movie.mp4");
        using var tracker = new Tracker(
            CameraFile.Load($"{folder}/camera.yml"), [new(MarkerSpec.Load($"{folder}/dictionary.yml"))], new() { Independent = independent });
        Marker[][] frames = [.. clip.Select(frame => tracker.Track(frame).ToArray())];
        Assert.Equal(219, frames.Length);
        Assert.All(frames, markers => Assert.Equal([0, 4, 10], markers.Select(marker => marker.Id)));

        // All three lie on one clipboard, so a flipped pose would show as a tilt between them.
        Assert.All(frames, markers => Assert.All(markers, marker => Assert.InRange(
            double.RadiansToDegrees(marker.CameraFromMarker.Axes.Z.AngleTo(markers[0].CameraFromMarker.Axes.Z)), 0, 10)));
    }
}
