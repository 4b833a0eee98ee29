using Overlens.Geometry;

namespace Overlens.Peers;

/// <summary>How the tracker does on synthetic/motion, whose marker is held for 60 frames and then swung.</summary>
/// <param name="Score">All frames.</param>
/// <param name="HeldDegrees">The RMS rotation error while it is held.</param>
/// <param name="WorstLag">The most pixels that the pose puts a corner from the true one while it moves.</param>
public sealed record Steadiness(TrackingScore Score, double HeldDegrees, double WorstLag)
{
    private const int HeldFrames = 60;

    public static Steadiness Measure()
    {
        var set = new TruthSet("motion");
        TrackingScore score = set.Track(independent: false);
        return new(
            score,
            Math.Sqrt(score.Hits.Where(hit => hit.Frame < HeldFrames).Average(hit => hit.DegreesOff * hit.DegreesOff)),
            score.Hits.Where(hit => hit.Frame >= HeldFrames).Max(hit => Enumerable.Range(0, 4).Max(
                i => (set.Lens.Project(hit.Found.CameraFromMarker * SquareView.CornerOfMarker(i, 0.1))
                    - hit.Truth.Corners[i]).Length)));
    }
}
