using Overlens.Geometry;

namespace Overlens.Lenses;

/// <summary>
/// The equirectangular picture of all directions: (x, y, z) is at 0.5 + atan2(x, z) / 2π of its width and
/// 0.5 + asin(y) / π of its height. Its focal lengths are pixels a radian.
/// </summary>
public sealed class PanoramaLens : Lens
{
    private const int MostRows = 4096;

    /// <summary>A whole panorama; its sides are usually 2:1.</summary>
    public PanoramaLens(int width, int height)
        : this(new(width, height, width / Math.Tau, height / Math.PI, (width - 1) / 2.0, (height - 1) / 2.0))
    {
    }

    private PanoramaLens(Intrinsics intrinsics)
        : base(intrinsics, [])
    {
    }

    /// <summary>A panorama as sharp as the middle of another lens's picture, up to 8192×4096.</summary>
    public static PanoramaLens Like(Lens lens)
    {
        int rows = Math.Min((int)(Math.PI * lens.Intrinsics.Fx / 2) * 2, MostRows);
        return new(2 * rows, rows);
    }

    private protected override Vec2 Distort(Vec3 ray) =>
        new(Math.Atan2(ray.X, ray.Z), Math.Atan2(ray.Y, double.Hypot(ray.X, ray.Z)));

    private protected override Vec3 Undistort(Vec2 point)
    {
        (double east, double north) = Math.SinCos(point.X);
        (double down, double level) = Math.SinCos(point.Y);
        return new(east * level, down, north * level);
    }

    private protected override Lens With(Intrinsics intrinsics) => new PanoramaLens(intrinsics);
}
