using Overlens.Geometry;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Tracking.Poses;

namespace Overlens.Tests.Tracking;

public class PoseTests
{
    private static readonly Lens Fisheye = new FisheyeLens(new(800, 800, 190, 190, 400, 400));

    [Fact]
    public void ExactCornersGiveTheExactPoseInAnyDirection()
    {
        var random = new Random(3);
        for (int i = 0; i < 500; i++)
        {
            Pose truth = Shot.At(
                Fisheye, random.Next(130, 670), random.Next(130, 670), random.Next(15, 120), random.Next(360),
                random.Next(2, 70));
            var choice = Solve(truth, 0, null);
            Assert.InRange(choice.Pose.AngleTo(truth), 0, 1e-5);
            Assert.InRange((choice.Pose.Translation - truth.Translation).Length, 0, 1e-6);
        }
    }

    [Fact]
    public void ThePreviousPoseDecidesOnlyWhenThePictureCannot()
    {
        foreach ((double pixels, bool ambiguous) in new[] { (8.0, true), (100, false) })
        {
            Pose truth = Shot.At(Fisheye, 500, 300, pixels, tilt: 15);
            Pose flipped = Shot.At(Fisheye, 500, 300, pixels, tilt: -15);
            var choice = Solve(truth, 0.1, flipped);
            Assert.Equal(ambiguous, choice.IsAmbiguous);
            Assert.InRange(double.RadiansToDegrees(choice.Pose.AngleTo(ambiguous ? flipped : truth)), 0, 3);
        }
    }

    private static PoseChoice Solve(Pose truth, double noise, Pose? previous) =>
        new FlatSight(MarkerFamily.FromName("tag36h11"), 0, View(truth), 0, noise).Solve(Shot.Size, Fisheye, previous);

    private static SquareView View(Pose pose) =>
        SquareView.FromCorners(
            [.. Enumerable.Range(0, 4)
                .Select(i => (pose * SquareView.CornerOfMarker(i, Shot.Size)).Normalized())])!.Value;
}
