using Overlens.Geometry;

namespace Overlens.Calibration;

/// <summary>
/// A pinhole's fx, fy, cx and cy in closed form, wherever its principal point is. Distortion is ignored, and views that
/// don't fix the numbers give nonsense or NaN.
/// </summary>
internal static class LinearIntrinsics
{
    /// <summary>
    /// From points with depth: the rows of their projection matrix are fx·r1 + cx·r3, fy·r2 + cy·r3 and r3.
    /// </summary>
    public static double[] OfVolume(ViewSet set, View view)
    {
        Vec3[] map = Map(set, view, flat: false);
        Mat3 rows = new Mat3(map[0], map[1], map[2]).Transposed();
        Vec3 axis = rows.Z * (1 / rows.Z.Dot(rows.Z));
        return InPixels(set, rows.X.Cross(axis).Length, rows.Y.Cross(axis).Length, rows.X.Dot(axis), rows.Y.Dot(axis));
    }

    /// <summary>
    /// From planes, by Zhang's method: under B = K⁻ᵀK⁻¹ each homography's first two columns are orthogonal and equally
    /// long.
    /// </summary>
    public static double[] OfPlanes(ViewSet set, IEnumerable<View> views)
    {
        const int Unknowns = 5;
        double[] matrix = new double[Unknowns * Unknowns], unused = new double[Unknowns];
        foreach (Vec3[] map in views.Select(view => Map(set, view, flat: true)))
        {
            double scale = 1 / (map[0].Length + map[1].Length);
            Vec3 x = map[0] * scale, y = map[1] * scale;
            NormalEquations.Add(matrix, unused, Product(x, y), 0);
            NormalEquations.Add(matrix, unused, Product(x + y, x - y), 0, weight: 0.25);
        }

        double[] b = Factorizations.Eigen(matrix, Unknowns)[0].Vector;
        double cx = -b[2] / b[0], cy = -b[3] / b[1], factor = b[4] + b[2] * cx + b[3] * cy;
        return InPixels(set, Math.Sqrt(factor / b[0]), Math.Sqrt(factor / b[1]), cx, cy);

        // uᵀ·B·v by B11, B22, B13, B23 and B33.
        static double[] Product(Vec3 u, Vec3 v) =>
            [u.X * v.X, u.Y * v.Y, u.X * v.Z + u.Z * v.X, u.Y * v.Z + u.Z * v.Y, u.Z * v.Z];
    }

    /// <summary>To pixels measured in diagonals from the centre, which keeps the equations well scaled.</summary>
    private static Vec3[] Map(ViewSet set, View view, bool flat) => RayPose.LinearMap(
        view.Points,
        [.. view.Pixels.Select(pixel =>
            new Vec3(pixel.X - set.Center.X, pixel.Y - set.Center.Y, set.Diagonal).Normalized())],
        new(view.Points),
        flat);

    private static double[] InPixels(ViewSet set, double fx, double fy, double cx, double cy) =>
        [fx * set.Diagonal, fy * set.Diagonal, cx * set.Diagonal + set.Center.X, cy * set.Diagonal + set.Center.Y];
}
