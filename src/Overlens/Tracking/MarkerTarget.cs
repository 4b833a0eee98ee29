using Overlens.Markers;

namespace Overlens.Tracking;

/// <summary>Markers to look for, and how large they were printed.</summary>
/// <param name="Markers">Their family, or a board.</param>
/// <param name="Size">The side of the black square, in metres. A board knows its own.</param>
public sealed record MarkerTarget(Trackable Markers, double Size = MarkerTarget.DefaultSize)
{
    /// <summary>The size that is assumed when none is given, in metres.</summary>
    internal const double DefaultSize = 0.1;

    /// <summary>One marker of the family, or null for all. A target with an id goes before one without.</summary>
    public int? Id { get; init; }
}
