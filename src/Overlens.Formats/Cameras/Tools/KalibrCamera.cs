using Overlens.Geometry;
using static Overlens.Formats.CameraNumbers;

namespace Overlens.Formats;

/// <summary>
/// Kalibr's camchain, with a map for each of cam0, cam1 and so on, and EuRoC's sensor.yaml, which is one such map.
/// </summary>
internal static class KalibrCamera
{
    public static CameraNumbers? Read(DataNode root) =>
        Member(root, "cam0") is { } first
            ? One(first).FirstOfSeveral(Member(root, "cam1") is not null, root.File)
        : root.Find("camera_model") is not null && root.Find("intrinsics") is { Kind: DataKind.List } list
            && OpenCvMatrix.Entries(list).Length < 9
            ? One(root)
        : null;

    /// <summary>The first two cameras of a chain; null for another kind of file.</summary>
    public static (CameraNumbers Left, CameraNumbers Right, Pose RightFromLeft)? ReadPair(DataNode root) =>
        root.Kind == DataKind.Map && Member(root, "cam0") is { } first
            ? (One(first), One(root.Require("cam1")), RigidMatrix.Read(root.Require("cam1").Require("T_cn_cnm1")))
            : null;

    private static DataNode? Member(DataNode root, string name) =>
        root.Find(name) is { Kind: DataKind.Map } camera && camera.Find("intrinsics") is not null ? camera : null;

    private static CameraNumbers One(DataNode camera)
    {
        DataNode projection = camera.Require("camera_model"), model = camera.Require("distortion_model");
        if (DataNode.Fold(projection.Text()) != "pinhole")
            throw Distortion.Lacking(projection, projection.Text());
        bool fisheye = Distortion.NamesFisheye(model.Text()) ?? throw Distortion.Lacking(model, model.Text());
        DataNode? terms = DataNode.Fold(model.Text()) == "none" ? null
            : camera.Find("distortion_coefficients") ?? camera.Require("distortion_coeffs");
        DataNode list = camera.Require("intrinsics");
        return OpenCvMatrix.Read(list) is [var fx, var fy, var cx, var cy]
            ? new(Matrix(list, Size(camera.Require("resolution")), fx, fy, cx, cy), Distortion.Read(fisheye, terms))
            : throw list.Expected("[fu, fv, pu, pv]");
    }
}
