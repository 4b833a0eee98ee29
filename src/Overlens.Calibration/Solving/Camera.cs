using Overlens.Geometry;
using Overlens.Lenses;

namespace Overlens.Calibration;

/// <summary>
/// A lens while it is being solved: bare numbers with derivatives. Unlike a <see cref="Lens"/> it costs nothing to make
/// and does not stop where its polynomial folds, so a fit can pass through such shapes.
/// </summary>
/// <param name="Model">The formula.</param>
/// <param name="Values">fx, fy, cx, cy, then the coefficients in OpenCV's order.</param>
internal sealed record Camera(LensModel Model, double[] Values)
{
    public const int MatrixValues = 4, BrownValues = 9, MostValues = 12;

    /// <summary>How many of the values, from the first, a fit may change.</summary>
    public int Free { get; init; } = Values.Length;

    /// <summary>Where it sits in a rig.</summary>
    public Pose FromFirst { get; init; } = Pose.Identity;

    public string[] Names => Model == LensModel.Fisheye
        ? ["fx", "fy", "cx", "cy", "k1", "k2", "k3", "k4"]
        : ((string[])["fx", "fy", "cx", "cy", "k1", "k2", "p1", "p2", "k3", "k4", "k5", "k6"])[..Values.Length];

    public bool IsValid => Values[0] > 0 && Values[1] > 0 && double.IsFinite(Values.Sum());

    public Lens ToLens(int width, int height)
    {
        var k = new Intrinsics(width, height, Values[0], Values[1], Values[2], Values[3]);
        return Model == LensModel.Fisheye
            ? new FisheyeLens(k, Values.AsSpan(MatrixValues))
            : new BrownLens(k, Values.AsSpan(MatrixValues));
    }

    public Vec2 Project(Vec3 ray) => Project(ray, stackalloc Vec2[MostValues], out _, out _);

    /// <summary>The pixel, with its derivatives by each value, and those of its x and its y by the ray.</summary>
    [MethodImpl(Kernel)]
    public Vec2 Project(Vec3 ray, Span<Vec2> byValue, out Vec3 xByRay, out Vec3 yByRay)
    {
        Vec2 p = Model == LensModel.Fisheye
            ? Fisheye(ray, byValue[MatrixValues..], out xByRay, out yByRay)
            : Brown(ray, byValue[MatrixValues..], out xByRay, out yByRay);
        (double fx, double fy) = (Values[0], Values[1]);
        (byValue[0], byValue[1], byValue[2], byValue[3]) = (new(p.X, 0), new(0, p.Y), new(1, 0), new(0, 1));
        for (int i = MatrixValues; i < Values.Length; i++)
            byValue[i] = new(byValue[i].X * fx, byValue[i].Y * fy);
        (xByRay, yByRay) = (xByRay * fx, yByRay * fy);
        return new(fx * p.X + Values[2], fy * p.Y + Values[3]);
    }

    [MethodImpl(Inline)]
    private Vec2 Fisheye(Vec3 ray, Span<Vec2> byCoefficient, out Vec3 xByRay, out Vec3 yByRay)
    {
        // On the axis any sideways direction gives the right limit.
        double length = new Vec2(ray.X, ray.Y).Length, angle = Math.Atan2(length, ray.Z);
        Vec2 outward = length > 0 ? new(ray.X / length, ray.Y / length) : new(1, 0);
        double power = 1, factor = 1, slope = 1;
        for (int i = 0; i < 4; i++)
        {
            power *= angle * angle;
            factor += Values[MatrixValues + i] * power;
            slope += Values[MatrixValues + i] * power * (2 * i + 3);
            byCoefficient[i] = outward * (angle * power);
        }

        Vec3 radial = new Vec3(outward.X * ray.Z, outward.Y * ray.Z, -length) * (slope / ray.Dot(ray));
        Vec3 around = new Vec3(-outward.Y, outward.X, 0) * (length > 0 ? angle * factor / length : 1 / ray.Z);
        (xByRay, yByRay) = (radial * outward.X - around * outward.Y, radial * outward.Y + around * outward.X);
        return outward * (angle * factor);
    }

    [MethodImpl(Inline)]
    private Vec2 Brown(Vec3 ray, Span<Vec2> byCoefficient, out Vec3 xByRay, out Vec3 yByRay)
    {
        double[] v = Values;
        (double k1, double k2, double p1, double p2, double k3) = (v[4], v[5], v[6], v[7], v[8]);
        (double k4, double k5, double k6) = Model == LensModel.Rational ? (v[9], v[10], v[11]) : default;
        double x = ray.X / ray.Z, y = ray.Y / ray.Z, r2 = x * x + y * y;
        double inverse = 1 / (1 + r2 * (k4 + r2 * (k5 + r2 * k6)));
        double radial = (1 + r2 * (k1 + r2 * (k2 + r2 * k3))) * inverse;
        double slope = (k1 + r2 * (2 * k2 + 3 * r2 * k3) - radial * (k4 + r2 * (2 * k5 + 3 * r2 * k6))) * inverse;

        Vec2 byK1 = new Vec2(x, y) * (r2 * inverse), byP1 = new(2 * x * y, r2 + 2 * y * y),
            byP2 = new(r2 + 2 * x * x, 2 * x * y);
        (byCoefficient[0], byCoefficient[1], byCoefficient[4]) = (byK1, byK1 * r2, byK1 * (r2 * r2));
        (byCoefficient[2], byCoefficient[3]) = (byP1, byP2);
        (byCoefficient[5], byCoefficient[6], byCoefficient[7]) =
            (byK1 * -radial, byK1 * (-radial * r2), byK1 * (-radial * r2 * r2));

        double xx = radial + 2 * (x * x * slope + p1 * y + 3 * p2 * x),
            yy = radial + 2 * (y * y * slope + p2 * x + 3 * p1 * y);
        double xy = 2 * (x * y * slope + p1 * x + p2 * y);
        xByRay = new Vec3(xx, xy, -xx * x - xy * y) * (1 / ray.Z);
        yByRay = new Vec3(xy, yy, -xy * x - yy * y) * (1 / ray.Z);
        return ray.Z > 0 && inverse > 0 ? new Vec2(x, y) * radial + byP1 * p1 + byP2 * p2 : Vec2.None;
    }
}
