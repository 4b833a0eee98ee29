using Overlens.Geometry;
using Overlens.Lenses;

namespace Overlens.Tracking.Pictures;

/// <summary>
/// A picture as the eye sees it: the homography from its own coordinates to rays, which knows no lens.
/// </summary>
/// <param name="Matrix">Takes (x, y, 1) to a ray.</param>
internal readonly record struct PlaneView(Mat3 Matrix)
{
    /// <summary>
    /// As <see cref="SquareView.Proportions"/>: both are 0 for a rigid picture through the true lens.
    /// </summary>
    public Vec2 Proportions => new SquareView(Matrix).Proportions;

    /// <summary>Whether its front is seen.</summary>
    public bool IsFront => Matrix.Determinant > 0;

    public static PlaneView Of(in SquareView view, Vec2 half) =>
        new(new(view.Matrix.X * (0.5 / half.X), view.Matrix.Y * (0.5 / half.Y), view.Ray(0.5, 0.5)));

    /// <summary>
    /// The point that a ray meets, given the matrix's inverse; NaN if it meets the plane behind the eye.
    /// </summary>
    [MethodImpl(Inline)]
    public static Vec2 Meet(in Mat3 inverse, Vec3 ray) =>
        inverse * ray is { Z: > 0 } hit ? new Vec2(hit.X, hit.Y) * (1 / hit.Z) : Vec2.None;

    [MethodImpl(Inline)]
    public Vec3 Ray(Vec2 point) => Matrix.X * point.X + Matrix.Y * point.Y + Matrix.Z;

    /// <summary>
    /// A point's pixel, and the step in pixels there for one on the picture. NaN where the lens doesn't see.
    /// </summary>
    [MethodImpl(Inline)]
    public (Vec2 Pixel, Mat2 Axes) Through(Lens lens, Vec2 point)
    {
        const double Nudge = 1e-5;
        Vec3 ray = Ray(point);
        Vec2 pixel = lens.Project(ray);
        return (pixel, new Mat2(
            lens.Project(ray + Matrix.X * Nudge) - pixel, lens.Project(ray + Matrix.Y * Nudge) - pixel) * (1 / Nudge));
    }

    /// <summary>A rectangle on the picture.</summary>
    public SquareView Part(Vec2 low, Vec2 high) =>
        new(new(Matrix.X * (high.X - low.X), Matrix.Y * (high.Y - low.Y), Ray(low)));

    /// <summary>After a homography of the picture's own plane, at a scale that keeps its numbers near 1.</summary>
    public PlaneView Moved(in Mat3 change)
    {
        Mat3 moved = Matrix * change;
        double scale = 2 / (moved.X.Length + moved.Y.Length);
        return new(new(moved.X * scale, moved.Y * scale, moved.Z * scale));
    }
}
