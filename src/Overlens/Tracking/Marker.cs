using Overlens.Geometry;

namespace Overlens.Tracking;

/// <summary>A marker seen in one frame.</summary>
/// <param name="Family">The name of its family; for a file, the name without the folder.</param>
/// <param name="Id">Its number in the family. One id may be seen many times in a frame.</param>
/// <param name="Corners">Its corners in the picture.</param>
/// <param name="CameraFromMarker">Its pose: origin at its centre, x right, y up, z out of the paper.</param>
/// <param name="Error">The RMS distance in pixels between the corners and where the pose puts them.</param>
public readonly record struct Marker(string Family, int Id, Quad Corners, Pose CameraFromMarker, double Error);
