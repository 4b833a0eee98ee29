using Overlens.Geometry;
using Overlens.Lenses;

namespace Overlens.Tracking.Poses;

/// <summary>
/// A known point and the ray on which it was seen, with the lens made linear around that ray: for a point P near it,
/// (<paramref name="PixelX"/>·P, <paramref name="PixelY"/>·P) / (<paramref name="Ray"/>·P) is the miss in pixels.
/// </summary>
internal readonly record struct Sighting(Vec3 Point, Vec3 Ray, Vec3 PixelX, Vec3 PixelY)
{
    public static Sighting Through(Lens lens, Vec3 point, Vec3 ray)
    {
        const double Nudge = 1e-6;
        Mat3 frame = Mat3.Facing(ray.Normalized());
        Vec2 pixel = lens.Project(frame.Z);
        Vec2 byX = (lens.Project(frame.Z + frame.X * Nudge) - pixel) * (1 / Nudge);
        Vec2 byY = (lens.Project(frame.Z + frame.Y * Nudge) - pixel) * (1 / Nudge);

        // A corner of what was seen may lie beyond the lens's rim.
        if (!(byX + byY).IsFinite)
            (byX, byY) = (new(lens.Intrinsics.Fx, 0), new(0, lens.Intrinsics.Fx));
        return new(point, frame.Z, frame.X * byX.X + frame.Y * byY.X, frame.X * byX.Y + frame.Y * byY.Y);
    }

    /// <summary>
    /// Pixels from where the point was seen to where a pose puts it; infinite if that is behind the eye.
    /// </summary>
    public Vec2 Miss(in Pose pose)
    {
        Vec3 p = pose * Point;
        double depth = Ray.Dot(p);
        return depth > 0 ? new Vec2(PixelX.Dot(p), PixelY.Dot(p)) * (1 / depth) : new(double.PositiveInfinity, 0);
    }
}
