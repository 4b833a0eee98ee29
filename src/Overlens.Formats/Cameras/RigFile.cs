using Overlens.Calibration;
using Overlens.Geometry;
using Overlens.Lenses;

namespace Overlens.Formats;

/// <summary>
/// Stereo calibrations in OpenCV's FileStorage, with the names of its sample: M1, D1, M2, D2, R and T.
/// </summary>
public static class RigFile
{
    /// <summary>
    /// Reads a rig from YAML, XML, JSON or NumPy's .npz, or the first two cameras of Kalibr's camchain. T is taken to
    /// be in metres.
    /// </summary>
    /// <exception cref="InputException">The file can't be used, or gives no picture size.</exception>
    public static StereoRig Load(string path) => Load(path, _ => { });

    /// <summary>The same, with a warning of what had to be assumed, such as the model of four coefficients.</summary>
    public static StereoRig Load(string path, Action<string> warn)
    {
        DataNode root = CameraReaders.Load(new(path, "rig file"), RegularFile.Head(path, sizeof(uint)));
        (CameraNumbers left, CameraNumbers right, Pose rightFromLeft) = KalibrCamera.ReadPair(root) ?? ReadPair(root);
        if (!left.HasSize || !right.HasSize)
            throw root.File.Error(
                "has no picture size. Add image_width and image_height, the size that it was calibrated at.");
        foreach (string warning in left.Warnings)
            warn(warning);
        return new(left.ToLens(left.Intrinsics), right.ToLens(right.Intrinsics), rightFromLeft);
    }

    /// <summary>
    /// Writes XML or JSON by the extension, and otherwise YAML. The file appears whole or not at all.
    /// </summary>
    /// <exception cref="InputException">A file may not be written there, or OpenCV has no model for a lens.</exception>
    /// <exception cref="IOException">Writing failed, as on a full disk.</exception>
    public static void Save(StereoRig rig, string path) => WholeFile.Write(path, Fields(rig, path).ToString());

    internal static StorageText Fields(StereoRig rig, string path)
    {
        (Lens first, Lens second, Pose pose) = rig;
        StoredLens left = new(first, path), right = new(second, path);
        StorageText text = new StorageText(path)
            .Add("image_width", first.Width).Add("image_height", first.Height).Add("distortion_model", left.Model)
            .Add("M1", 3, left.Matrix).Add("D1", 1, left.Coefficients)
            .Add("image_width_2", second.Width).Add("image_height_2", second.Height)
            .Add("distortion_model_2", right.Model)
            .Add("M2", 3, right.Matrix).Add("D2", 1, right.Coefficients)
            .Add("R", 3, OpenCvMatrix.Rows(pose.Axes))
            .Add("T", 3, [pose.Translation.X, pose.Translation.Y, pose.Translation.Z]);
        return CameraFields.AddTurn(text, first);
    }

    private static (CameraNumbers Left, CameraNumbers Right, Pose RightFromLeft) ReadPair(DataNode root)
    {
        CameraNumbers left = CameraFields.Read(root), right = CameraFields.Second(root, left);
        DataNode shift = root.Require("T");
        Vec3 translation = OpenCvMatrix.Read(shift) switch
        {
            [var x, var y, var z] when new Vec3(x, y, z).Length is > 0 and < double.PositiveInfinity => new(x, y, z),
            { Length: 3 } => throw shift.Error("the cameras must be some distance apart. Give it in metres."),
            var values => throw shift.Error($"a translation has 3 numbers, not {values.Length}. "
                + (values.Length > 3 ? Numeral.SplitListAdvice : "Write [x, y, z] in metres.")),
        };
        return (left, right, new(ReadRotation(root.Require("R")), translation));
    }

    /// <summary>As an axis times its angle, from that or from a matrix.</summary>
    private static Vec3 ReadRotation(DataNode field)
    {
        double[] r = OpenCvMatrix.Read(field);
        if (r is [var x, var y, var z] && new Vec3(x, y, z).Length <= Math.Tau)
            return new(x, y, z);
        if (r.Length == 9 && RigidMatrix.Rotation(r) is { } turn)
            return turn;
        throw field.Error("this is not a rotation. Give stereoCalibrate's 3×3 matrix, or a Rodrigues vector in radians."
            + (r.Length is > 3 and not 9 ? $" {Numeral.SplitListAdvice}" : ""));
    }
}
