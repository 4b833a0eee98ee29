using Overlens.Geometry;

namespace Overlens.Calibration;

/// <summary>The principal axes of some points, which tell a line from a plane from a volume.</summary>
internal sealed class PointSpread
{
    /// <summary>As a share of the widest spread: less depth than this is within the error of measured points.</summary>
    private const double Thin = 0.01;

    [MethodImpl(Kernel)]
    public PointSpread(Vec3[] points)
    {
        Center = points.Aggregate((a, b) => a + b) * (1.0 / points.Length);
        double[] moments = new double[9], unused = new double[3];
        foreach (Vec3 point in points)
            NormalEquations.Add(
                moments, unused, [point.X - Center.X, point.Y - Center.Y, point.Z - Center.Z], 0, 1.0 / points.Length);
        (double Value, double[] Vector)[] axes = Factorizations.Eigen(moments, 3);
        Vec3 x = Axis(2), y = Axis(1);
        Axes = new(x, y, x.Cross(y));
        Size = Math.Sqrt(axes[2].Value);
        IsLine = !(axes[1].Value > Thin * Thin * axes[2].Value);
        IsFlat = !(axes[0].Value > Thin * Thin * axes[2].Value);

        Vec3 Axis(int i) => new(axes[i].Vector[0], axes[i].Vector[1], axes[i].Vector[2]);
    }

    public Vec3 Center { get; }

    /// <summary>From the widest to the thinnest, which is a plane's normal.</summary>
    public Mat3 Axes { get; }

    /// <summary>The standard deviation along the widest axis.</summary>
    public double Size { get; }

    public bool IsLine { get; }

    public bool IsFlat { get; }

    /// <summary>A point along the axes, in units of the size.</summary>
    public Vec3 ToLocal(Vec3 point) => Axes.TransposedTimes(point - Center) * (1 / Size);
}
