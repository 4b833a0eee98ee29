using Overlens.Geometry;
using static System.FormattableString;

namespace Overlens.Calibration;

/// <summary>Where a camera sits on the carrier that a tracker or a robot follows, and how well that is known.</summary>
public sealed class HandEyeFit
{
    /// <summary>Metres and degrees: more doubt than this puts a drawing visibly beside its place.</summary>
    private const double NoticeableShift = 0.002, NoticeableDegrees = 0.5;

    /// <summary>A tracker's and a print's lengths agree within this share.</summary>
    private const double SameScale = 0.03;

    internal HandEyeFit(LensFit camera, Chain chain, IReadOnlyList<LeftOutView> leftOut, double scale)
    {
        (Camera, CameraFromHand, LeftOut, Views) = (camera, chain.CameraFromHand, leftOut, chain.Fitted());
        (Rms, Uncertainty) = (FittedView.RmsOf(Views), chain.Uncertainty());
        BaseFromTarget = chain.BaseFromPoints * camera.Source.PointsFromTarget;
        List<string> advice = [];
        if (Uncertainty.Metres > NoticeableShift || double.RadiansToDegrees(Uncertainty.Radians) > NoticeableDegrees)
            advice.Add("The camera's place is uncertain. Add views that roll and tilt it by 30° or more.");
        if (Math.Abs(scale - 1) > SameScale)
            advice.Add(
                Invariant($"The pictures show moves {scale:F2} times the tracker's. Measure the printed target."));
        Advice = advice;
    }

    /// <summary>Finds the camera's place on its carrier from four or more views.</summary>
    /// <param name="camera">The lens, as solved from the views.</param>
    /// <param name="baseFromHand">
    /// For each view by its place, what takes points of the camera's carrier to the frame that the target stands still
    /// in, in metres. Null where the tracker had no pose.
    /// </param>
    /// <exception cref="InputException">The poses leave the answer open, or don't go with the views.</exception>
    public static HandEyeFit Solve(LensFit camera, IReadOnlyList<Pose?> baseFromHand) =>
        HandEyeSolver.Solve(camera, baseFromHand, refinesLens: true);

    /// <summary>The lens that goes with it. Poses as exact as the pictures have improved the one given.</summary>
    public LensFit Camera { get; }

    /// <summary>Takes points of the carrier to the camera's frame.</summary>
    public Pose CameraFromHand { get; }

    /// <summary>Where the target stood: origin at its middle, x right, y up and z out of the paper.</summary>
    public Pose BaseFromTarget { get; }

    /// <summary>The root of the mean squared pixel distance of the points, placed by the poses alone.</summary>
    public double Rms { get; }

    /// <summary>
    /// The standard deviations of the camera's place and turn, from how they move as each view is left out.
    /// </summary>
    public (double Metres, double Radians) Uncertainty { get; }

    /// <summary>How many views were used.</summary>
    public int ViewsUsed => Views.Length;

    /// <summary>What would improve it, each a finding and the next step. None if all is well.</summary>
    public IReadOnlyList<string> Advice { get; }

    /// <summary>The views that count for the lens but not here.</summary>
    internal IReadOnlyList<LeftOutView> LeftOut { get; }

    internal FittedView[] Views { get; }
}
