using Overlens.Geometry;
using Overlens.Imaging;

namespace Overlens.Lenses;

/// <summary>
/// OpenCV's ordinary lens (Brown-Conrady): radial, tangential and thin-prism distortion. The polynomial folds back
/// beyond some angle; the lens sees nothing from there on, or things out of view would reappear in the picture.
/// </summary>
public sealed class BrownLens : Lens
{
    private const double WidestAngle = 89 * Math.PI / 180;
    private const int MaxNewtonSteps = 40;

    /// <summary>A step this short leaves an error of about its square, far below a millionth of a pixel.</summary>
    private const double FinalStep = 1e-6;

    private readonly double _k1, _k2, _p1, _p2, _k3, _k4, _k5, _k6, _s1, _s2, _s3, _s4;
    private readonly double _limitSquared;
    private readonly RadialInverse _inverse;

    /// <summary>Creates the lens.</summary>
    /// <param name="intrinsics">The picture's size and camera matrix.</param>
    /// <param name="coefficients">4, 5, 8 or 12 of k1, k2, p1, p2, k3, k4, k5, k6, s1, s2, s3, s4.</param>
    public BrownLens(Intrinsics intrinsics, params ReadOnlySpan<double> coefficients)
        : base(intrinsics, coefficients)
    {
        if (coefficients.Length is not (4 or 5 or 8 or 12))
            throw new ArgumentException("A Brown lens has 4, 5, 8 or 12 coefficients.", nameof(coefficients));
        Span<double> c = stackalloc double[12];
        coefficients.CopyTo(c);
        (_k1, _k2, _p1, _p2, _k3, _k4) = (c[0], c[1], c[2], c[3], c[4], c[5]);
        (_k5, _k6, _s1, _s2, _s3, _s4) = (c[6], c[7], c[8], c[9], c[10], c[11]);

        double limit = Math.Tan(RadialInverse.FindLimit(angle => Unfolded(Math.Tan(angle)), WidestAngle));
        _limitSquared = limit * limit;
        _inverse = new(r => r * Numerator(r * r) / Denominator(r * r), limit);
    }

    [MethodImpl(Kernel)]
    private protected override Vec2 Distort(Vec3 ray)
    {
        Vec2 p = new Vec2(ray.X, ray.Y) * (1 / ray.Z);
        double r2 = p.Dot(p);
        return ray.Z > 0 && r2 <= _limitSquared ? Bend(p, r2, Numerator(r2) / Denominator(r2)) : Vec2.None;
    }

    private protected override Vec2 DistortBeyond(Vec3 ray)
    {
        Vec2 p = new Vec2(ray.X, ray.Y) * (1 / ray.Z);
        return ray.Z > 0 ? Bend(p, p.Dot(p), Numerator(p.Dot(p)) / Denominator(p.Dot(p))) : Vec2.None;
    }

    [MethodImpl(Kernel)]
    private protected override Vec3 Undistort(Vec2 point)
    {
        double radius = point.Length;
        Vec2 p = radius > 0 ? point * (_inverse.Guess(radius) / radius) : point;
        for (int i = 0; i < MaxNewtonSteps; i++)
        {
            Vec2 miss = point - Linearize(p, out Vec2 byX, out Vec2 byY);
            Vec2 step = new Vec2(miss.Cross(byY), byX.Cross(miss)) * (1 / byX.Cross(byY));
            Vec2 next = p + step;
            double reach = next.Dot(next);
            if (reach > _limitSquared)
                next *= (Math.Sqrt(_limitSquared) + p.Length) / 2 / Math.Sqrt(reach);
            else if (step.Dot(step) < FinalStep * FinalStep)
                return new Vec3(next.X, next.Y, 1).Normalized();
            p = next;
        }

        return Vec3.None;
    }

    private protected override Lens With(Intrinsics intrinsics) => new BrownLens(intrinsics, [.. Coefficients]);

    /// <summary>The radial terms stay, and (p2, p1), (s1, s3) and (s2, s4) each turn as a step does.</summary>
    private protected override Lens With(Intrinsics intrinsics, PictureTurn turn)
    {
        ((double p2, double p1), (double s1, double s3), (double s2, double s4)) =
            (turn.Step(new(_p2, _p1)), turn.Step(new(_s1, _s3)), turn.Step(new(_s2, _s4)));
        ReadOnlySpan<double> all = [_k1, _k2, p1, p2, _k3, _k4, _k5, _k6, s1, s2, s3, s4];
        return new BrownLens(intrinsics, all[..Coefficients.Count]);
    }

    /// <summary>Whether the mapping still spreads outwards all around the circle of this radius.</summary>
    private bool Unfolded(double radius)
    {
        const int Directions = 16;
        double r2 = radius * radius;
        for (int i = 0; i < Directions; i++)
        {
            (double sin, double cos) = Math.SinCos(Math.Tau * i / Directions);
            Linearize(new(radius * cos, radius * sin), out Vec2 byX, out Vec2 byY);
            if (!(byX.Cross(byY) > 0))
                return false;
        }

        return Numerator(r2) > 0 && Denominator(r2) > 0;
    }

    [MethodImpl(Inline)]
    private double Numerator(double r2) => 1 + r2 * (_k1 + r2 * (_k2 + r2 * _k3));

    [MethodImpl(Inline)]
    private double Denominator(double r2) => 1 + r2 * (_k4 + r2 * (_k5 + r2 * _k6));

    [MethodImpl(Inline)]
    private Vec2 Bend(Vec2 p, double r2, double radial) => new(
        p.X * radial + 2 * _p1 * p.X * p.Y + _p2 * (r2 + 2 * p.X * p.X) + r2 * (_s1 + r2 * _s2),
        p.Y * radial + 2 * _p2 * p.X * p.Y + _p1 * (r2 + 2 * p.Y * p.Y) + r2 * (_s3 + r2 * _s4));

    /// <summary>The distorted point and its derivatives by the undistorted x and y.</summary>
    [MethodImpl(Inline)]
    private Vec2 Linearize(Vec2 p, out Vec2 byX, out Vec2 byY)
    {
        (double x, double y) = p;
        double r2 = p.Dot(p), inverse = 1 / Denominator(r2), radial = Numerator(r2) * inverse;
        double slope = (_k1 + r2 * (2 * _k2 + 3 * r2 * _k3) - radial * (_k4 + r2 * (2 * _k5 + 3 * r2 * _k6))) * inverse;
        Vec2 byR2 = new(x * slope + _p2 + _s1 + 2 * r2 * _s2, y * slope + _p1 + _s3 + 2 * r2 * _s4);
        byX = byR2 * (2 * x) + new Vec2(radial + 2 * _p1 * y + 4 * _p2 * x, 2 * _p2 * y);
        byY = byR2 * (2 * y) + new Vec2(2 * _p1 * x, radial + 2 * _p2 * x + 4 * _p1 * y);
        return Bend(p, r2, radial);
    }
}
