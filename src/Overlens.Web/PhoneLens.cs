using Overlens.Geometry;
using Overlens.Lenses;

namespace Overlens.Web;

/// <summary>The lens for a phone's frames, which turn with the phone.</summary>
internal static class PhoneLens
{
    /// <summary>
    /// The calibration as it is or turned by a quarter, or null if it has another shape than the frames.
    /// </summary>
    public static Lens? Fitted(Lens? calibration, int width, int height) =>
        calibration is null ? null
        : calibration.Fits(width, height) ? calibration
        : calibration.Fits(height, width) ? new QuarterTurned(calibration)
        : null;

    /// <summary>
    /// A browser doesn't say how it turned the sensor's picture. Rear cameras are nearly all mounted so that upright is
    /// a quarter clockwise from their landscape.
    /// </summary>
    private sealed class QuarterTurned(Lens lens) : Lens(Turned(lens.Intrinsics), [])
    {
        private bool IsClockwise => lens.Width > lens.Height;

        private static Intrinsics Turned(Intrinsics k) => k.Width > k.Height
            ? new(k.Height, k.Width, k.Fy, k.Fx, k.Height - 1 - k.Cy, k.Cx)
            : new(k.Height, k.Width, k.Fy, k.Fx, k.Cy, k.Width - 1 - k.Cx);

        private protected override Vec2 Distort(Vec3 ray)
        {
            (Intrinsics k, double sign) = (lens.Intrinsics, IsClockwise ? 1 : -1);
            Vec2 pixel = lens.Project(new(sign * ray.Y, -sign * ray.X, ray.Z));
            return new(-sign * (pixel.Y - k.Cy) / k.Fy, sign * (pixel.X - k.Cx) / k.Fx);
        }

        private protected override Vec3 Undistort(Vec2 point)
        {
            (Intrinsics k, double sign) = (lens.Intrinsics, IsClockwise ? 1 : -1);
            Vec3 ray = lens.Unproject(new(k.Cx + sign * point.Y * k.Fx, k.Cy - sign * point.X * k.Fy));
            return new(-sign * ray.Y, sign * ray.X, ray.Z);
        }

        private protected override Lens With(Intrinsics intrinsics) =>
            new QuarterTurned(lens.Resize(intrinsics.Height, intrinsics.Width));
    }
}
