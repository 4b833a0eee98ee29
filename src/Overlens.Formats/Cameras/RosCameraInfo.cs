using Overlens.Calibration;
using Overlens.Geometry;
using Overlens.Lenses;

namespace Overlens.Formats;

/// <summary>Writes the YAML that ROS's camera_calibration_parsers read: one file a camera.</summary>
internal static class RosCameraInfo
{
    /// <summary>A single camera. Its rectified picture keeps its focal lengths and principal point.</summary>
    public static string Format(Lens lens, string path) =>
        Format(lens, path, "camera", Mat3.Identity, lens.Intrinsics, default);

    /// <summary>
    /// A pair. ROS keeps the pose between them in the rectification: both are turned to look one way, across the
    /// baseline, and the right one's projection has -f·baseline in its last column.
    /// </summary>
    public static (string Left, string Right) Format(StereoRig rig, string path)
    {
        Pose leftFromRight = rig.RightFromLeft.Inverse();
        Vec3 place = leftFromRight.Translation, ahead = new Vec3(0, 0, 1) + leftFromRight.Axes.Z;

        // The baseline becomes the picture axis that it is nearer to, so that neither picture is turned on its side or
        // head.
        bool stacked = Math.Abs(place.Y) > Math.Abs(place.X);
        Vec3 along = place.Normalized() * Math.CopySign(1, stacked ? place.Y : place.X);
        Vec3 z = (ahead - along * ahead.Dot(along)).Normalized();
        Mat3 fromLeft =
            (stacked ? new Mat3(along.Cross(z), along, z) : new Mat3(along, z.Cross(along), z)).Transposed();

        (Intrinsics a, Intrinsics b) = (rig.Left.Intrinsics, rig.Right.Intrinsics);
        double focal = (a.Fx + a.Fy + b.Fx + b.Fy) / 4;
        Intrinsics shared = a with { Fx = focal, Fy = focal, Cx = (a.Cx + b.Cx) / 2, Cy = (a.Cy + b.Cy) / 2 };
        double shift = -focal * place.Dot(along);
        return (
            Format(rig.Left, path, "left", fromLeft, shared, default),
            Format(rig.Right, path, "right", fromLeft * leftFromRight.Axes, shared,
                stacked ? new(0, shift) : new(shift, 0)));
    }

    private static string Format(Lens lens, string path, string name, Mat3 rectification, Intrinsics k, Vec2 shift)
    {
        var stored = new StoredLens(lens, path);
        return $"""
            image_width: {lens.Width}
            image_height: {lens.Height}
            camera_name: {name}
            camera_matrix:{Matrix(3, stored.Matrix)}
            distortion_model: {stored.Model}
            distortion_coefficients:{Matrix(1, stored.Coefficients)}
            rectification_matrix:{Matrix(3, OpenCvMatrix.Rows(rectification))}
            projection_matrix:{Matrix(3, [k.Fx, 0, k.Cx, shift.X, 0, k.Fy, k.Cy, shift.Y, 0, 0, 1, 0])}

            """;
    }

    private static string Matrix(int rows, double[] values) =>
        $"\n  rows: {rows}\n  cols: {values.Length / rows}\n  data: "
        + $"[{string.Join(", ", values.Select(OpenCvMatrix.Spell))}]";
}
