using Overlens.Geometry;

namespace Overlens.Tracking.Poses;

/// <summary>
/// Solves J = R[0:2, 0:2] / depth, where J is the derivative of a square's picture at its centre, for both rotations R.
/// IPPE: Collins and Bartoli, "Infinitesimal Plane-based Pose Estimation", 2014.
/// The rays are first turned so that the centre is straight ahead, so the square may lie in any direction.
/// </summary>
internal static class PlanarPose
{
    /// <summary>The two poses that look alike: the square tilted towards the eye, and as far away from it.</summary>
    public static (Pose First, Pose Second) Solve(in SquareView view, Vec2 sides)
    {
        Vec3 center = view.Ray(0.5, 0.5);
        Mat3 facing = Mat3.Facing(center.Normalized());
        Vec3 byX = facing.TransposedTimes(view.Matrix.X) * (1 / (center.Length * sides.X));
        Vec3 byY = facing.TransposedTimes(view.Matrix.Y) * (-1 / (center.Length * sides.Y));
        (Vec2 x, Vec2 y) = (new(byX.X, byX.Y), new(byY.X, byY.Y));

        // One direction in the square is not foreshortened: J's larger singular value is one over the depth.
        double xx = x.Dot(x), yy = y.Dot(y), xy = x.Dot(y);
        double depth = 1 / Math.Sqrt((xx + yy + Math.Sqrt((xx - yy) * (xx - yy) + 4 * xy * xy)) / 2);
        double xz = Math.Sqrt(Math.Max(0, 1 - xx * depth * depth));
        double yz = Math.CopySign(Math.Sqrt(Math.Max(0, 1 - yy * depth * depth)), -xy);
        return (Tilted(1), Tilted(-1));

        Pose Tilted(int sign)
        {
            Vec3 right = new Vec3(x.X * depth, x.Y * depth, sign * xz).Normalized();
            Vec3 normal = right.Cross(new(y.X * depth, y.Y * depth, sign * yz)).Normalized();
            return new(facing * new Mat3(right, normal.Cross(right), normal), facing.Z * depth);
        }
    }
}
