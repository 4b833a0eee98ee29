using Overlens.Geometry;

namespace Overlens.Tracking;

/// <summary>A marker or a board seen in one frame.</summary>
/// <param name="Family">The name of its family; for a file, the name without the folder.</param>
/// <param name="Id">Its number in the family. One id may be seen many times in a frame.</param>
/// <param name="Corners">Its corners in the picture. A board's are those of the rectangle around it, at z = 0.</param>
/// <param name="CameraFromMarker">Its pose: origin at its centre, x right, y up, z out of the paper.</param>
/// <param name="Error">The RMS distance in pixels between the corners and where the pose puts them.</param>
public readonly record struct Marker(string Family, int Id, Quad Corners, Pose CameraFromMarker, double Error)
{
    /// <summary>
    /// Whether a clearly different pose, tilted the other way, fits the picture about as well. That happens to small
    /// markers seen nearly face on. In video the pose nearer to the last one is taken. A ChArUco board is also
    /// ambiguous while the markers seen fit both of its layouts.
    /// </summary>
    public bool IsAmbiguous { get; init; }

    /// <summary>Whether it was not seen in this frame, and is kept where it last was to bridge a drop-out.</summary>
    public bool IsHeld { get; init; }

    /// <summary>Whether it was not seen, and is placed by the room: see <see cref="TrackerOptions.World"/>.</summary>
    public bool IsInferred { get; init; }
}
