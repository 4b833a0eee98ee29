using Overlens.Geometry;

namespace Overlens.Tracking.Squares.Fitting;

/// <summary>
/// What is expected of a bend before any edge is seen. Its terms fall off with their degree, and it hardly stretches:
/// paper doesn't, and a rolling shutter shears. Without that, a bend could stand in for a border that is too narrow.
/// </summary>
internal static class BendPrior
{
    private const int Size = 2 * PrintShape.MaxTerms;

    /// <summary>Share of the side: a usual term of the second degree, and the factor for each further one.</summary>
    private const double UsualBend = 0.05, Smoothness = 0.45;

    /// <summary>The usual RMS change of area, beyond the even slope of it that a curl shows from the side.</summary>
    private const double UsualStretch = 0.03;

    private static readonly double[] Inverse = Build();

    /// <summary>A row of the inverse of the bend's covariance, up to the diagonal.</summary>
    public static ReadOnlySpan<double> Row(int index) => Inverse.AsSpan(index * Size, index + 1);

    private static double[] Build()
    {
        const int Steps = 16;
        Vec2[] points = [.. Enumerable.Range(0, Steps * Steps)
            .Select(i => new Vec2(i % Steps + 0.5, i / Steps + 0.5) * (1.0 / Steps))];
        double[][] stretches = [.. Enumerable.Range(0, Size).Select(index => Stretch(index, points))];
        double[] inverse = new double[Size * Size];
        for (int i = 0; i < Size; i++)
        {
            for (int j = 0; j <= i; j++)
                inverse[i * Size + j] = Mean(stretches[i], stretches[j]) / (UsualStretch * UsualStretch);
            (int u, int v) = PrintShape.Powers[i / 2];
            inverse[i * Size + i] += Math.Pow(UsualBend * Math.Pow(Smoothness, u + v - 2), -2);
        }

        return inverse;
    }

    /// <summary>The divergence of one of the bend's coefficients at each point, less the plane through it.</summary>
    private static double[] Stretch(int index, Vec2[] points)
    {
        const double Nudge = 1e-2;
        var shape = new PrintShape { Degree = PrintShape.MaxDegree };
        shape.Bend[index] = 1;
        Vec2 way = index % 2 == 0 ? new(1, 0) : new(0, 1);
        double[] values = new double[points.Length], plane = new double[points.Length];
        for (int i = 0; i < points.Length; i++)
        {
            (Vec2 after, Vec2 before) = (points[i] + way * Nudge, points[i] - way * Nudge);
            values[i] = (shape.Bent(after.X, after.Y) - shape.Bent(before.X, before.Y)).Dot(way) / (2 * Nudge);
        }

        for (int axis = 0; axis < 3; axis++)
        {
            for (int i = 0; i < points.Length; i++)
                plane[i] = axis == 0 ? 1 : (axis == 1 ? points[i].X : points[i].Y) - 0.5;
            double amount = Mean(values, plane) / Mean(plane, plane);
            for (int i = 0; i < points.Length; i++)
                values[i] -= amount * plane[i];
        }

        return values;
    }

    private static double Mean(double[] a, double[] b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum / a.Length;
    }
}
