using Overlens.Geometry;

namespace Overlens.Lenses;

/// <summary>A lens without distortion.</summary>
/// <param name="intrinsics">The picture's size and camera matrix.</param>
public sealed class PinholeLens(Intrinsics intrinsics) : Lens(intrinsics, [])
{
    /// <summary>A centred lens that sees <paramref name="degrees"/> along the picture's longer side.</summary>
    public static PinholeLens FromFieldOfView(int width, int height, double degrees)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(degrees);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(degrees, 180);
        double focal = Math.Max(width, height) / 2.0 / Math.Tan(double.DegreesToRadians(degrees) / 2);
        return new(new(width, height, focal, focal, (width - 1) / 2.0, (height - 1) / 2.0));
    }

    [MethodImpl(Kernel)]
    private protected override Vec2 Distort(Vec3 ray) => ray.Z > 0 ? new Vec2(ray.X, ray.Y) * (1 / ray.Z) : Vec2.None;

    [MethodImpl(Kernel)]
    private protected override Vec3 Undistort(Vec2 point) => new Vec3(point.X, point.Y, 1).Normalized();

    private protected override Lens With(Intrinsics intrinsics) => new PinholeLens(intrinsics);
}
