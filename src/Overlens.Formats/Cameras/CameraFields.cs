using Overlens.Imaging;
using Overlens.Lenses;
using static Overlens.Formats.CameraNumbers;

namespace Overlens.Formats;

/// <summary>Finds a camera matrix and its distortion, under the names that users of OpenCV and ROS give them.</summary>
internal static class CameraFields
{
    public const string TurnName = "image_orientation";

    private static readonly string[] MatrixNames =
    [
        "camera_matrix", "intrinsic_matrix", "intrinsics", "intrinsic", "K", "mtx", "camera_mat", "cam_mat",
        "M1", "K1", "camera_matrix_1",
    ];

    private static readonly string[] SizeNames =
        ["image_size", "camera_resolution", "resolution", "img_size", "frame_size", "DIM"];

    public static bool HasMatrix(DataNode root) =>
        root.Find(MatrixNames) is { } matrix && OpenCvMatrix.TryRead(matrix) is [_, _, _, 0, _, _, 0, 0, 1];

    public static CameraNumbers Read(DataNode root)
    {
        DataNode matrix = (root.Kind == DataKind.Map ? root.Find(MatrixNames) : null) ?? throw root.File.Error(
            "has no camera_matrix (or K). Use a calibration from Overlens, OpenCV, ROS, Kalibr, ORB-SLAM, VINS, "
            + "COLMAP, nerfstudio, RealSense, Open3D, PhotonVision or Gyroflow.");
        List<string> warnings = [];
        return new(Crop(Matrix(matrix, ReadSize(root)), root.Find("roi")), DistortionFields.Read(root, warnings))
        {
            Turn = root.Find(TurnName) is { } turn ? PictureTurn.FromExif(turn.Integer(1, 8)) : null,
            Warnings = warnings,
        };
    }

    public static StorageText AddTurn(StorageText text, Lens lens) =>
        lens.Turn is { } turn ? text.Add(TurnName, turn.Exif) : text;

    /// <summary>A rig's second camera. It has the first one's size and model unless it has its own.</summary>
    public static CameraNumbers Second(DataNode root, CameraNumbers first)
    {
        DataNode matrix = root.Find("M2", "K2", "camera_matrix_2") ?? throw root.File.Error(
            "has no second camera (M2). Calibrate both with overlens calibrate LEFT --right RIGHT.");
        (int, int) size = root.Find("image_width_2", "image_height_2") is null
            ? (first.Intrinsics.Width, first.Intrinsics.Height)
            : Size(root, "image_width_2", "image_height_2");
        return new(Matrix(matrix, size), DistortionFields.Second(root, first.Distortion));
    }

    private static (int Width, int Height) ReadSize(DataNode root) =>
        root.Find("image_width", "image_height") is not null ? Size(root, "image_width", "image_height")
        : root.Find(SizeNames) is { } size ? Size(size)
        : Size(root, "width", "height");

    /// <summary>A ROS camera that sends only a window of its sensor still gives the matrix of the whole.</summary>
    private static Intrinsics Crop(Intrinsics k, DataNode? window)
    {
        if (window?.Kind != DataKind.Map || window.Find("x_offset") is not { } left)
            return k;
        (int width, int height) = Size(window);
        return width == 0 ? k : k with
        {
            Width = width,
            Height = height,
            Cx = k.Cx - left.Integer(0, MaxPixels),
            Cy = k.Cy - window.Require("y_offset").Integer(0, MaxPixels),
        };
    }
}
