using Overlens.Imaging;
using Overlens.Lenses;

namespace Overlens.Formats;

/// <summary>Finds one camera's numbers in a file, under the names that common tools give them.</summary>
internal sealed class CameraFields
{
    public const string TurnName = "image_orientation";

    /// <summary>Bounds sizes and the matrix's entries, in pixels: beyond any lens, and far from overflowing.</summary>
    private const int MaxPixels = 100_000_000;

    /// <summary>A matrix divided by the picture's size has focal lengths near 1; no real one is this short.</summary>
    private const double MinFocalPixels = 5;

    private static readonly string[] MatrixNames =
    [
        "camera_matrix", "intrinsic_matrix", "intrinsics", "intrinsic", "K", "mtx", "camera_mat", "cam_mat",
        "M1", "K1", "camera_matrix_1",
    ];

    private static readonly string[] SizeNames =
        ["image_size", "camera_resolution", "resolution", "img_size", "frame_size", "DIM"];

    private readonly DistortionFields _distortion;

    public CameraFields(DataNode root)
    {
        DataNode matrix = (root.Kind == DataKind.Map ? root.Find(MatrixNames) : null) ?? throw root.File.Error(
            "has no camera_matrix (or K). Use a calibration that OpenCV or ROS wrote, as YAML, XML or JSON.");
        (int width, int height) = ReadSize(root);
        Intrinsics = Crop(ReadMatrix(matrix) with { Width = width, Height = height }, root.Find("roi"));
        _distortion = new(root);
        Turn = root.Find(TurnName) is { } turn ? PictureTurn.FromExif(turn.Integer(1, 8)) : null;
    }

    private CameraFields(Intrinsics intrinsics, DistortionFields distortion) =>
        (Intrinsics, _distortion) = (intrinsics, distortion);

    /// <summary>The size in it is zero if the file gives none.</summary>
    public Intrinsics Intrinsics { get; }

    /// <summary>How the pictures that it was calibrated on were turned from their stored form, if it says.</summary>
    public PictureTurn? Turn { get; }

    public bool HasSize => Intrinsics.Width > 0;

    public Lens ToLens(Intrinsics intrinsics) => _distortion.ToLens(intrinsics).KnownAs(Turn);

    /// <summary>A rig's second camera. It has the first one's size and model unless it has its own.</summary>
    public CameraFields Second(DataNode root)
    {
        DataNode matrix = root.Find("M2", "K2", "camera_matrix_2") ?? throw root.File.Error(
            "has no second camera (M2). Calibrate both with overlens calibrate LEFT --right RIGHT.");
        (int width, int height) = root.Find("image_width_2", "image_height_2") is null
            ? (Intrinsics.Width, Intrinsics.Height)
            : Size(root.Require("image_width_2"), root.Require("image_height_2"));
        return new(ReadMatrix(matrix) with { Width = width, Height = height }, _distortion.Second(root));
    }

    private static Intrinsics ReadMatrix(DataNode matrix) => OpenCvMatrix.Read(matrix) switch
    {
        { Length: not 9 } values => throw matrix.Error($"a camera matrix has 9 numbers, not {values.Length}. "
            + (values.Length > 9 ? Numeral.SplitListAdvice : "Write [fx, 0, cx, 0, fy, cy, 0, 0, 1].")),
        [0, 0, 0, 0, 0, 0, 0, 0, _] => throw matrix.Error("the matrix is all zeros. Calibrate the camera first."),
        var values when values.Any(value => Math.Abs(value) > MaxPixels) =>
            throw matrix.Error("a number is too large to be in pixels. Look for a lost decimal point."),
        [var fx, var skew, var cx, 0, var fy, var cy, 0, 0, 1] => Math.Min(fx, fy) >= MinFocalPixels
            ? new(0, 0, fx, fy, cx, cy) { Skew = skew }
            : throw matrix.Error("the focal lengths are too small. Give them as positive numbers of pixels."),
        [_, 0, 0, _, _, 0, _, _, 1] =>
            throw matrix.Error("the matrix is transposed, as MATLAB has it. Write [fx, 0, cx, 0, fy, cy, 0, 0, 1]."),
        _ => throw matrix.Error("this is not a camera matrix. Write [fx, 0, cx, 0, fy, cy, 0, 0, 1]."),
    };

    private static (int Width, int Height) ReadSize(DataNode root)
    {
        if (root.Find("image_width", "image_height") is not null)
            return Size(root.Require("image_width"), root.Require("image_height"));
        if (root.Find(SizeNames) is { } size)
        {
            if (size.Kind == DataKind.Map && size.Find("data") is null)
                return Size(size.Require("width"), size.Require("height"));
            return size.Kind != DataKind.Scalar && OpenCvMatrix.Entries(size) is [var across, var down]
                ? Size(across, down)
                : throw size.Expected("[width, height]");
        }

        return root.Find("width", "height") is null ? default : Size(root.Require("width"), root.Require("height"));
    }

    /// <summary>Tools write zeros for a size that they don't know.</summary>
    private static (int Width, int Height) Size(DataNode width, DataNode height) =>
        width.Number() == 0 && height.Number() == 0
            ? default
            : (width.Integer(1, MaxPixels), height.Integer(1, MaxPixels));

    /// <summary>A ROS camera that sends only a window of its sensor still gives the matrix of the whole.</summary>
    private static Intrinsics Crop(Intrinsics k, DataNode? window)
    {
        if (window?.Kind != DataKind.Map || window.Find("x_offset") is not { } left)
            return k;
        (int width, int height) = Size(window.Require("width"), window.Require("height"));
        return width == 0 ? k : k with
        {
            Width = width,
            Height = height,
            Cx = k.Cx - left.Integer(0, MaxPixels),
            Cy = k.Cy - window.Require("y_offset").Integer(0, MaxPixels),
        };
    }
}
