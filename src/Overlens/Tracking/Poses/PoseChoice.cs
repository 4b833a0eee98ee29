using Overlens.Geometry;

namespace Overlens.Tracking.Poses;

/// <summary>The pose taken from two that may both fit.</summary>
/// <param name="Pose">The one taken.</param>
/// <param name="Error">Its RMS miss in pixels.</param>
/// <param name="IsAmbiguous">Whether the picture alone can't rule out the other, clearly different one.</param>
internal readonly record struct PoseChoice(Pose Pose, double Error, bool IsAmbiguous)
{
    /// <summary>Radians: solutions closer than this are the same answer.</summary>
    private const double SameAnswer = 5 * Math.PI / 180;

    /// <summary>The lead in squared error, in variances, that settles it: odds of about 400 to 1.</summary>
    private const double DecisiveLead = 12;

    public Marker ToMarker(string family, int id, in Quad corners) =>
        new(family, id, corners, Pose, Error) { IsAmbiguous = IsAmbiguous };

    /// <summary>
    /// Takes the better fit, unless they are close and <paramref name="previous"/> is nearer to the other.
    /// </summary>
    public static PoseChoice Between(FittedPose a, FittedPose b, int points, double noise, Pose? previous)
    {
        if (b.SquaredError < a.SquaredError)
            (a, b) = (b, a);

        // What the better pose leaves over shows errors that the corners' own noise doesn't, such as a wrong lens.
        double variance = Math.Max(noise * noise, a.SquaredError / (2 * points - 6) / 2);
        bool ambiguous = b.SquaredError - a.SquaredError < DecisiveLead * variance
            && a.Pose.AngleTo(b.Pose) > SameAnswer;
        if (ambiguous && previous is { } before && before.AngleTo(b.Pose) < before.AngleTo(a.Pose))
            a = b;
        return new(a.Pose, Math.Sqrt(a.SquaredError / points), ambiguous);
    }
}
