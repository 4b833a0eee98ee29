using System.Numerics;
using Overlens.Geometry;
using Overlens.Scenes;

namespace Overlens.Displays;

/// <summary>A sphere, or part of one.</summary>
internal readonly record struct Dome(Vec3 Center, double Radius)
{
    /// <summary>Its mesh has rings this many radians apart, which keeps it within 0.02% of the radius.</summary>
    private const double Step = Math.PI / 128;

    /// <summary>Radians by which the mesh goes on beyond what was seen.</summary>
    private const double Beyond = 0.15;

    /// <summary>The sphere through most of the points: |p|² is linear in p on it. NaN if there is none.</summary>
    [MethodImpl(Kernel)]
    public static Dome Fit(CloudPoint[] cloud)
    {
        var dome = new Dome(default, double.NaN);
        foreach (double slack in (double[])[double.PositiveInfinity, 8, 3, 1])
        {
            double[] matrix = new double[16], fit = new double[4];
            foreach (CloudPoint point in cloud)
            {
                Vec3 p = point.Position;
                if (!(Math.Abs(dome.HeightOf(p)) > slack * point.Tolerance))
                    NormalEquations.Add(
                        matrix, fit, [2 * p.X, 2 * p.Y, 2 * p.Z, 1], p.Dot(p), 1 / (point.Tolerance * point.Tolerance));
            }

            if (!NormalEquations.Solve(matrix, fit))
                return new(default, double.NaN);
            dome = new(
                new(fit[0], fit[1], fit[2]), Math.Sqrt(fit[3] + fit[0] * fit[0] + fit[1] * fit[1] + fit[2] * fit[2]));
        }

        return dome;
    }

    public double HeightOf(Vec3 point) => (point - Center).Length - Radius;

    [MethodImpl(Kernel)]
    public bool Holds(in CloudPoint point) => Math.Abs(HeightOf(point.Position)) < point.Tolerance;

    /// <summary>The cap around the points.</summary>
    public Mesh Cap(CloudPoint[] cloud)
    {
        (Vec3 center, double radius) = this;
        Vec3[] directions = [.. cloud.Select(point => (point.Position - center).Normalized())];
        Mat3 axes = Mat3.Facing(directions.Aggregate((a, b) => a + b).Normalized());
        double widest = Math.Min(directions.Max(direction => direction.AngleTo(axes.Z)) + Beyond, Math.PI);

        // A shallow cap of a large sphere needs finer rings.
        int rings = Math.Max((int)(widest / Step), 48), around = (int)(Math.Tau / Step);
        Vector3 Point(int i)
        {
            (double sin, double cos) = Math.SinCos(widest * (i / around) / rings);
            return (center
                + axes * new Vec3(
                    sin * double.CosPi(2.0 * (i % around) / around), sin * double.SinPi(2.0 * (i % around) / around),
                    cos) * radius).ToSingle();
        }

        return new(
            [.. Enumerable.Range(0, (rings + 1) * around).Select(Point)],
            [
                .. from i in Enumerable.Range(0, rings * around)
                   let next = i - i % around + (i + 1) % around
                   from vertex in (int[])[i, next + around, i + around, i, next, next + around]
                   select vertex,
            ]);
    }
}
