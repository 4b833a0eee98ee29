using Overlens.Geometry;
using Overlens.Lenses;
using Overlens.Markers;

namespace Overlens.Tracking.Poses;

/// <summary>The rectangle of a marker or picture that was measured in a frame: all that its pose needs.</summary>
/// <param name="Family">Its family.</param>
/// <param name="Id">Its id.</param>
/// <param name="View">The rectangle's rays.</param>
/// <param name="Pixels">The side of a square with its area in the frame.</param>
/// <param name="Noise">The standard deviation of its corners' coordinates, roughly, in pixels.</param>
internal readonly record struct FlatSight(MarkerFamily Family, int Id, SquareView View, double Pixels, double Noise)
{
    /// <summary>The rectangle's middle from the marker's, with y down and the marker's width as the unit.</summary>
    public Vec2 Middle { get; init; }

    /// <summary>Its width and height in that unit.</summary>
    public Vec2 Sides { get; init; } = new(1, 1);

    /// <summary>Whether it is left over from an earlier frame.</summary>
    public bool IsHeld { get; init; }

    /// <summary>One of its corners in the frame of a marker of a given width.</summary>
    public Vec3 Point(int corner, double size)
    {
        Vec2 share = SquareView.CornerOfSquare(corner) - new Vec2(0.5, 0.5);
        return new Vec3(Middle.X + share.X * Sides.X, -Middle.Y - share.Y * Sides.Y, 0) * size;
    }

    /// <summary>The marker's two poses that look alike.</summary>
    public (Pose First, Pose Second) Poses(double size)
    {
        (Pose first, Pose second) = PlanarPose.Solve(View, Sides * size);
        var origin = new Vec3(-Middle.X * size, Middle.Y * size, 0);
        return (new(first.Axes, first * origin), new(second.Axes, second * origin));
    }

    public PoseChoice Solve(double size, Lens lens, Pose? previous)
    {
        Span<Sighting> corners = stackalloc Sighting[4];
        for (int i = 0; i < 4; i++)
            corners[i] = Sighting.Through(lens, Point(i, size), View.Corner(i));
        (Pose first, Pose second) = Poses(size);
        return PoseChoice.Between(
            PoseRefinement.Refine(first, corners), PoseRefinement.Refine(second, corners), 4, Noise, previous);
    }

    /// <summary>As a pinhole sees it that has so many times the focal length that it was measured with.</summary>
    public FlatSight Zoomed(double zoom) =>
        this with { View = new(new Mat3(new(1, 0, 0), new(0, 1, 0), new(0, 0, zoom)) * View.Matrix) };
}
