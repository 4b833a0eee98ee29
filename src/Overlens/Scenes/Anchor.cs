using Overlens.Markers;
using Overlens.Tracking;

namespace Overlens.Scenes;

/// <summary>
/// Puts its children on a marker, once for each time that the marker is seen: origin at its centre, x right, y up
/// and z out of the paper. The transforms of the anchor's parents play no part.
/// </summary>
/// <param name="markers">The marker's family.</param>
public sealed class Anchor(MarkerFamily markers) : Node
{
    /// <summary>The marker's family.</summary>
    public MarkerFamily Markers { get; } = markers;

    /// <summary>Which marker of the family; null for every one.</summary>
    public int? Id { get; init; }

    /// <summary>The side of the marker's black square, in metres.</summary>
    public double Size { get; init; } = MarkerTarget.DefaultSize;

    internal bool Matches(in Marker marker) =>
        (Id is null || Id == marker.Id) && string.Equals(marker.Family, Markers.Name, StringComparison.OrdinalIgnoreCase);
}
