using Overlens.Geometry;
using Overlens.Markers;
using Overlens.Tracking;

namespace Overlens.Scenes;

/// <summary>
/// Puts its children on a marker, once for each time that the marker is seen: origin at its centre, x right, y up
/// and z out of the paper. The transforms of the anchor's parents play no part.
/// </summary>
public sealed class Anchor : Node
{
    private static readonly FieldSpec<Trackable> MarkersField =
        new("markers", FieldKind.Markers, null!,
            "A family's name, a board's spec, or a marker or board file.")
        { IsRequired = true };

    private static readonly FieldSpec<int?> IdField =
        new("id", FieldKind.Whole, null, "One marker of the family; every one if it is left out.")
        {
            Least = 0,
            Most = int.MaxValue
        };

    private static readonly FieldSpec<bool> OthersOnlyField =
        FieldSpec.Flag("othersOnly", false, "Whether it leaves out the markers that other anchors name by id.");

    private static readonly FieldSpec<double> SizeField =
        FieldSpec.Length("size", MarkerTarget.DefaultSize,
            "The side of the black square, or a picture's width. A board knows its own.");

    private static readonly FieldSpec<double> ShadowField =
        FieldSpec.Number("shadow", 0.65, 0, 1, "How dark the shadow on the marker's plane is.");

    private static readonly FieldSpec<bool> HideMarkerField =
        FieldSpec.Flag("hideMarker", false, "Whether the marker is painted out with the surface around it.");

    private static readonly FieldSpec<bool> FoundField =
        FieldSpec.Flag("found", false, "Whether the marker is seen.").AsOutput();

    private static readonly FieldSpec<Pose> PoseField =
        FieldSpec.Pose("pose", "Where the marker was last seen, in the camera's frame.").AsOutput();

    internal static readonly ElementType Descriptor = ElementType.ForNode(
        "anchor", "Puts its children on a marker, once for each time that it is seen.", () => new Anchor(null!),
        MarkersField, IdField, OthersOnlyField, SizeField, ShadowField, HideMarkerField, FoundField, PoseField);

    /// <summary>Creates an anchor for a marker's family, or for a board.</summary>
    public Anchor(Trackable markers)
        : base(Descriptor) => Write(MarkersField, markers);

    /// <summary>The marker's family, or a board.</summary>
    public Trackable Markers => Read(MarkersField);

    /// <summary>Which marker of the family; null for every one.</summary>
    public int? Id { get => Read(IdField); init => Write(IdField, value); }

    /// <summary>Whether it leaves out the markers that the scene's other anchors name by their id.</summary>
    public bool OthersOnly { get => Read(OthersOnlyField); init => Write(OthersOnlyField, value); }

    /// <summary>The side of the marker's black square, in metres.</summary>
    public double Size { get => Read(SizeField); init => Write(SizeField, value); }

    /// <summary>How dark the children's shadow on the marker's plane is, from 0 to 1.</summary>
    public double Shadow { get => Read(ShadowField); set => Write(ShadowField, value); }

    /// <summary>Whether the marker and its margin are painted out with the surface around them.</summary>
    public bool HideMarker { get => Read(HideMarkerField); set => Write(HideMarkerField, value); }

    /// <summary>Whether the marker was seen in the last frame.</summary>
    public bool Found => Read(FoundField);

    /// <summary>Where the marker was last seen; the first of them if there were several.</summary>
    public Pose Pose => Read(PoseField);

    internal List<Marker> Prints { get; } = new(4);

    /// <param name="markers">A frame's markers.</param>
    /// <param name="anchors">All of the scene's anchors.</param>
    internal void Place(ReadOnlySpan<Marker> markers, List<Anchor> anchors)
    {
        Prints.Clear();
        foreach (ref readonly Marker marker in markers)
        {
            if (Names(marker) && !(OthersOnly && IsAnothers(marker, anchors)))
                Prints.Add(marker);
        }

        // The pose goes first, so that whoever hears of the find can read it.
        if (Prints.Count > 0)
            Write(PoseField, Prints[0].CameraFromMarker);
        Write(FoundField, Prints.Count > 0);
    }

    internal override (FieldSpec Spec, string Problem)? FindFault() => Id >= Markers.Count
        ? (IdField, $"expected a whole number from 0 to {Markers.Count - 1}, the ids of {Markers.Name}.")
        : null;

    /// <summary>A pose from an outside tracker may name no family.</summary>
    private bool Names(in Marker marker) => (Id ?? marker.Id) == marker.Id
        && (marker.Family.Length == 0 || marker.Family.Equals(Markers.Name, StringComparison.OrdinalIgnoreCase));

    private bool IsAnothers(in Marker marker, List<Anchor> anchors)
    {
        foreach (Anchor other in anchors)
        {
            if (other != this && other.Id is not null && other.Names(marker))
                return true;
        }

        return false;
    }
}
