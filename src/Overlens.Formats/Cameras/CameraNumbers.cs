using Overlens.Imaging;
using Overlens.Lenses;

namespace Overlens.Formats;

/// <summary>One camera as a file of any program gives it, in OpenCV's conventions.</summary>
/// <param name="Intrinsics">The size in it is zero if the file gives none.</param>
/// <param name="Distortion">Its model and coefficients.</param>
internal sealed record CameraNumbers(Intrinsics Intrinsics, Distortion Distortion)
{
    /// <summary>Bounds sizes and the matrix's entries, in pixels: beyond any lens, and far from overflowing.</summary>
    public const int MaxPixels = 100_000_000;

    /// <summary>A matrix divided by the picture's size has focal lengths near 1; no real one is this short.</summary>
    private const double MinFocalPixels = 5;

    /// <summary>How the pictures that it was calibrated on were turned from their stored form, if it says.</summary>
    public PictureTurn? Turn { get; init; }

    /// <summary>What had to be assumed.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public bool HasSize => Intrinsics.Width > 0;

    /// <summary>Checks a camera matrix's numbers, and blames the field for them.</summary>
    public static Intrinsics Matrix(
        DataNode field, (int Width, int Height) size, double fx, double fy, double cx, double cy, double skew = 0) =>
        !((double[])[fx, fy, cx, cy, skew]).All(value => Math.Abs(value) <= MaxPixels)
            ? throw field.Error("a number is too large to be in pixels. Look for a lost decimal point.")
        : Math.Min(fx, fy) < MinFocalPixels
            ? throw field.Error("the focal lengths are too small. Give them as positive numbers of pixels.")
        : new(size.Width, size.Height, fx, fy, cx, cy) { Skew = skew };

    /// <summary>The same from a map's four fields with these names.</summary>
    public static Intrinsics Matrix(
        DataNode map, (int Width, int Height) size, string fx, string fy, string cx, string cy) => Matrix(
        map, size, map.Require(fx).Number(), map.Require(fy).Number(), map.Require(cx).Number(),
        map.Require(cy).Number());

    /// <summary>The same from nine numbers, row by row.</summary>
    public static Intrinsics Matrix(DataNode matrix, (int Width, int Height) size) => OpenCvMatrix.Read(matrix) switch
    {
        { Length: not 9 } values => throw matrix.Error($"a camera matrix has 9 numbers, not {values.Length}. "
            + (values.Length > 9 ? Numeral.SplitListAdvice : "Write [fx, 0, cx, 0, fy, cy, 0, 0, 1].")),
        [0, 0, 0, 0, 0, 0, 0, 0, _] => throw matrix.Error("the matrix is all zeros. Calibrate the camera first."),
        [var fx, var skew, var cx, 0, var fy, var cy, 0, 0, 1] => Matrix(matrix, size, fx, fy, cx, cy, skew),
        [_, 0, 0, _, _, 0, _, _, 1] =>
            throw matrix.Error("the matrix is transposed, as MATLAB has it. Write [fx, 0, cx, 0, fy, cy, 0, 0, 1]."),
        _ => throw matrix.Error("this is not a camera matrix. Write [fx, 0, cx, 0, fy, cy, 0, 0, 1]."),
    };

    /// <summary>Zeros if a map has neither field. Tools write zeros too for a size that they don't know.</summary>
    public static (int Width, int Height) Size(DataNode map, string width, string height) =>
        map.Find(width, height) is null ? default : Size(map.Require(width), map.Require(height));

    /// <summary>From a list of two, or a map with a width and a height.</summary>
    public static (int Width, int Height) Size(DataNode size) =>
        size.Kind == DataKind.Map && size.Find("data") is null ? Size(size.Require("width"), size.Require("height"))
        : size.Kind != DataKind.Scalar && OpenCvMatrix.Entries(size) is [var across, var down] ? Size(across, down)
        : throw size.Expected("[width, height]");

    public Lens ToLens(Intrinsics intrinsics) => Distortion.ToLens(intrinsics).KnownAs(Turn);

    /// <summary>For a program that has the first pixel's centre at (0.5, 0.5).</summary>
    public CameraNumbers FromHalfPixels() =>
        this with { Intrinsics = Intrinsics with { Cx = Intrinsics.Cx - 0.5, Cy = Intrinsics.Cy - 0.5 } };

    /// <summary>With a warning if the file has others, which the footage may be of.</summary>
    public CameraNumbers FirstOfSeveral(bool several, TextFile file) => !several ? this : this with
    {
        Warnings =
        [
            .. Warnings,
            file.Sentence("has more than one camera, and the first is used. For another, give it a file of its own."),
        ],
    };

    private static (int Width, int Height) Size(DataNode width, DataNode height) =>
        width.Number() == 0 && height.Number() == 0
            ? default
            : (width.Integer(1, MaxPixels), height.Integer(1, MaxPixels));
}
