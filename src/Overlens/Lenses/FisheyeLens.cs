using Overlens.Geometry;
using Overlens.Imaging;

namespace Overlens.Lenses;

/// <summary>
/// OpenCV's fisheye lens (Kannala-Brandt): r = f·θ·(1 + k1·θ² + k2·θ⁴ + k3·θ⁶ + k4·θ⁸). It sees past 180°, up to
/// the angle where the polynomial folds back. With no coefficients it is the f-theta lens.
/// </summary>
public sealed class FisheyeLens : Lens
{
    private const int MaxNewtonSteps = 40;

    /// <summary>A step this short leaves an error of about its square, far below a millionth of a pixel.</summary>
    private const double FinalStep = 1e-6;

    private readonly double _k1, _k2, _k3, _k4;
    private readonly double _widestAngle, _largestRadius;
    private readonly RadialInverse _inverse;

    /// <summary>Creates the lens.</summary>
    /// <param name="intrinsics">The picture's size and camera matrix.</param>
    /// <param name="coefficients">Up to four: k1, k2, k3, k4.</param>
    public FisheyeLens(Intrinsics intrinsics, params ReadOnlySpan<double> coefficients)
        : base(intrinsics, coefficients)
    {
        if (coefficients.Length > 4)
            throw new ArgumentException("A fisheye lens has at most 4 coefficients.", nameof(coefficients));
        Span<double> c = stackalloc double[4];
        coefficients.CopyTo(c);
        (_k1, _k2, _k3, _k4) = (c[0], c[1], c[2], c[3]);
        _widestAngle = RadialInverse.FindLimit(angle => Slope(angle) > 0, Math.PI);
        _largestRadius = Radius(_widestAngle);
        _inverse = new(Radius, _widestAngle);
    }

    [MethodImpl(Kernel)]
    private protected override Vec2 Distort(Vec3 ray)
    {
        var sideways = new Vec2(ray.X, ray.Y);
        double length = sideways.Length, angle = Math.Atan2(length, ray.Z);
        if (length == 0)
            return ray.Z > 0 ? default : Vec2.None;
        return angle <= _widestAngle ? sideways * (Radius(angle) / length) : Vec2.None;
    }

    [MethodImpl(Kernel)]
    private protected override Vec3 Undistort(Vec2 point)
    {
        double radius = point.Length;
        if (radius == 0)
            return new(0, 0, 1);
        if (!(radius <= _largestRadius))
            return Vec3.None;

        double angle = _inverse.Guess(radius), step = 1;
        for (int i = 0; i < MaxNewtonSteps && Math.Abs(step) > FinalStep; i++)
        {
            step = (radius - Radius(angle)) / Slope(angle);
            angle = angle + step > _widestAngle ? (angle + _widestAngle) / 2 : Math.Max(angle + step, angle / 2);
        }

        (double sin, double cos) = Math.SinCos(angle);
        return new(point.X * sin / radius, point.Y * sin / radius, cos);
    }

    private protected override Lens With(Intrinsics intrinsics) => new FisheyeLens(intrinsics, [.. Coefficients]);

    private protected override Lens With(Intrinsics intrinsics, PictureTurn turn) => With(intrinsics);

    [MethodImpl(Kernel)]
    private double Radius(double angle)
    {
        double a2 = angle * angle;
        return angle * (1 + a2 * (_k1 + a2 * (_k2 + a2 * (_k3 + a2 * _k4))));
    }

    private double Slope(double angle)
    {
        double a2 = angle * angle;
        return 1 + a2 * (3 * _k1 + a2 * (5 * _k2 + a2 * (7 * _k3 + a2 * 9 * _k4)));
    }
}
