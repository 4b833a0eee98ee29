using System.Globalization;
using Overlens.Formats;
using Overlens.Geometry;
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
        Assert.InRange(score.MedianCornerError, 0, 0.035);
        Assert.Equal(0, score.Flips);
    }

    [Theory]
    [InlineData("bent", 19, 0.3)]
    [InlineData("wobbly", 19, 0.3)]
    [InlineData("finger", 19, 0.15)]
    [InlineData("trimmed", 19, 0.5)]
    [InlineData("dim", 18, 0.3)]
    [InlineData("overexposed", 19, 0.15)]
    [InlineData("sun-patch", 16, 0.3)]
    public void WornMarkersAreFoundExactly(string flaw, int ofTwenty, double pixels)
    {
        TestData.Require();
        TrackingScore score = TruthSet.Worn(flaw).Track(independent: true);
        Assert.InRange(score.Hits.Count, ofTwenty / 20.0 * score.Expected, score.Expected);
        Assert.Equal(0, score.False);
        Assert.InRange(score.MedianCornerError, 0, pixels);

        // No pose gives the corners that a shaken shutter has moved.
        if (flaw != "wobbly")
            Assert.InRange(score.MedianDegreesOff, 0, 0.5);
    }

    [Fact]
    public void AHeldMarkerIsStillAndASwungOneKeepsUp()
    {
        TestData.Require();
        (TrackingScore score, double heldDegrees, double worstLag) = Steadiness.Measure();
        Assert.Equal((score.Expected, 0, 0), (score.Hits.Count, score.False, score.Flips));
        Assert.InRange(heldDegrees, 0, 0.4);
        Assert.InRange(worstLag, 0, 0.5);
    }

    [Fact]
    public void TheSmallTagsThatAprilTagFindsInTheFieldAreFound()
    {
        int listed = 0, matched = 0;
        foreach (string name in (string[])["field-1.jpg", "field-2.jpg"])
        {
            string photo = TestData.Path($"real/apriltag-field/{name}");
            Marker[] found = DetectionTests.Find(ImageFile.Load(photo), null, "tag36h11");
            Assert.All(found, marker => Assert.Equal(0, marker.Id));
            foreach (string line in File.ReadLines(Path.ChangeExtension(photo, "txt")))
            {
                // AprilTag lists the corners anticlockwise from the bottom left, and its pixel centres are at +0.5.
                double[] numbers = [.. line.Split([',', ' ', '(', ')'], StringSplitOptions.RemoveEmptyEntries).Skip(1)
                    .Select(text => double.Parse(text, CultureInfo.InvariantCulture) - 0.5)];
                Vec2 Corner(int i) => new(numbers[2 * i], numbers[2 * i + 1]);
                var theirs = new Quad(Corner(3), Corner(2), Corner(1), Corner(0));
                listed++;
                matched += found.Count(marker => Shot.WorstCorner(marker.Corners, theirs) < 2.5);
            }
        }

        Assert.Equal(37, listed);
        Assert.Equal(37, matched);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void TheRealClipShowsItsThreeMarkersInEveryFrame(bool independent)
    {
        string folder = TestData.Path("real/aruco-video");
        using MediaReader clip = MediaReader.Open($"{folder}/movie.mp4");
        using var tracker = new Tracker(
            CameraFile.Load($"{folder}/camera.yml"), [new(MarkerSpec.Load($"{folder}/dictionary.yml"))],
            new() { Independent = independent });
        Marker[][] frames = [.. clip.Select(frame => tracker.Track(frame).ToArray())];
        Assert.Equal(219, frames.Length);
        Assert.All(frames, markers =>
            Assert.Equal([0, 4, 10], markers.Where(marker => !marker.IsHeld).Select(marker => marker.Id)));

        // All three lie on one clipboard, so a flipped pose would show as a tilt between them.
        Assert.All(frames, markers => Assert.All(markers, marker => Assert.InRange(
            double.RadiansToDegrees(marker.CameraFromMarker.Axes.Z.AngleTo(markers[0].CameraFromMarker.Axes.Z)), 0,
            10)));
    }
}
