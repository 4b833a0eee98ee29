using Overlens.Geometry;
using Overlens.Markers;

namespace Overlens.Tracking;

/// <summary>A marker as measured in one frame, before any pose or history.</summary>
/// <param name="Family">Its family.</param>
/// <param name="Id">Its id.</param>
/// <param name="View">Its square, upright.</param>
/// <param name="Corners">The same in pixels.</param>
/// <param name="Noise">The standard deviation of the corners' coordinates, roughly, in pixels.</param>
internal readonly record struct Detection(MarkerFamily Family, int Id, SquareView View, Quad Corners, double Noise)
{
    /// <summary>Whether it reads only in a mirror. It then has no pose.</summary>
    public bool IsMirrored { get; init; }

    /// <summary>Whether a quad is this marker's outline again, or the rim of its margin or of its cells.</summary>
    public bool Overlaps(in Quad other) =>
        Corners.Contains(other.Center) && other.Area > Corners.Area / 3 && other.Area < Corners.Area * 3;
}
