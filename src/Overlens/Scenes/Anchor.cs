using Overlens.Geometry;
using Overlens.Markers;
using Overlens.Tracking;

namespace Overlens.Scenes;

/// <summary>
/// Puts its children on a marker, once for each time that the marker is seen: origin at its centre, x right, y up
/// and z out of the paper. The transforms of the anchor's parents play no part.
/// </summary>
/// <param name="markers">The marker's family, or a board.</param>
public sealed class Anchor(Trackable markers) : Node
{
    /// <summary>The marker's family, or a board.</summary>
    public Trackable Markers { get; } = markers;

    /// <summary>Which marker of the family; null for every one.</summary>
    public int? Id { get; init; }

    /// <summary>The side of the marker's black square, in metres.</summary>
    public double Size { get; init; } = MarkerTarget.DefaultSize;

    internal List<Pose> Poses { get; } = new(4);

    internal void Place(ReadOnlySpan<Marker> markers)
    {
        Poses.Clear();
        foreach (ref readonly Marker marker in markers)
        {
            // A pose from an outside tracker may name no family.
            if ((Id is null || Id == marker.Id)
                && (marker.Family.Length == 0 || marker.Family.Equals(Markers.Name, StringComparison.OrdinalIgnoreCase)))
            {
                Poses.Add(marker.CameraFromMarker);
            }
        }
    }
}
