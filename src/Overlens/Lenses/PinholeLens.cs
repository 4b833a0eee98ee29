using Overlens.Geometry;
using Overlens.Imaging;

namespace Overlens.Lenses;

/// <summary>A lens without distortion.</summary>
/// <param name="intrinsics">The picture's size and camera matrix.</param>
public sealed class PinholeLens(Intrinsics intrinsics) : Lens(intrinsics, [])
{
    /// <summary>Degrees: a flat view that is wider than this is mostly stretched rim.</summary>
    private const double WidestLikeness = 120;

    /// <summary>A centred lens that sees as much along its longer side as another does, up to 120°.</summary>
    public static PinholeLens Like(Lens lens, int width, int height)
    {
        Vec2 middle = new((lens.Width - 1) / 2.0, (lens.Height - 1) / 2.0);
        Vec2 toRim = width >= height ? new(lens.Width / 2.0, 0) : new(0, lens.Height / 2.0);
        double own = double.RadiansToDegrees(
            new[] { middle + toRim, middle - toRim }.Sum(rim => lens.Unproject(rim).AngleTo(lens.Unproject(middle))));
        return FromFieldOfView(width, height, double.MinNumber(own, WidestLikeness));
    }

    /// <summary>A centred lens that sees <paramref name="degrees"/> along the picture's longer side.</summary>
    public static PinholeLens FromFieldOfView(int width, int height, double degrees)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(degrees);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(degrees, 180);
        double focal = Math.Max(width, height) / 2.0 / Math.Tan(double.DegreesToRadians(degrees) / 2);
        return new(new(width, height, focal, focal, (width - 1) / 2.0, (height - 1) / 2.0));
    }

    /// <summary>Another pinhole with a focal length in pixels along x, and pixels of the same shape.</summary>
    internal static PinholeLens WithFocal(Lens pinhole, double focal) =>
        new(pinhole.Intrinsics with { Fx = focal, Fy = focal * pinhole.Intrinsics.Fy / pinhole.Intrinsics.Fx });

    [MethodImpl(Kernel)]
    private protected override Vec2 Distort(Vec3 ray) => ray.Z > 0 ? new Vec2(ray.X, ray.Y) * (1 / ray.Z) : Vec2.None;

    [MethodImpl(Kernel)]
    private protected override Vec3 Undistort(Vec2 point) => new Vec3(point.X, point.Y, 1).Normalized();

    private protected override Lens With(Intrinsics intrinsics) => new PinholeLens(intrinsics);

    private protected override Lens With(Intrinsics intrinsics, PictureTurn turn) => With(intrinsics);
}
