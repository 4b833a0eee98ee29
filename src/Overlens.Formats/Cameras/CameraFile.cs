using System.Globalization;
using Overlens.Lenses;

namespace Overlens.Formats;

/// <summary>
/// Camera calibrations: OpenCV's FileStorage as YAML, XML or JSON, ROS's camera_info, and ARToolKit's camera_para.dat.
/// </summary>
public static class CameraFile
{
    /// <summary>
    /// How far from the picture's centre, as a share of its side, the principal point of a file without a size may
    /// be. Real lenses are within a few percent; 640 pixels mistaken for 800, the nearest common modes, gives 0.1.
    /// </summary>
    private const double MaxCenterOffset = 0.08;

    /// <summary>A change of aspect, as a share, that is within the error of a borrowed calibration.</summary>
    private const double HarmlessStretch = 0.02;

    private const string SizeAdvice = "Add image_width and image_height, the size that it was calibrated at.";

    /// <summary>The lens at the size that it was calibrated at.</summary>
    /// <exception cref="InputException">The file can't be used, or gives no picture size.</exception>
    public static Lens Load(string path)
    {
        TextFile file = Named(path);
        if (ArToolKitCamera.TryLoad(file, path) is { } binary)
            return binary.ToLens(binary.Width, binary.Height);
        var camera = new CameraFields(DataFile.Load(file));
        return camera.HasSize
            ? camera.ToLens(camera.Intrinsics)
            : throw file.Error($"has no picture size. {SizeAdvice}");
    }

    /// <summary>The lens for footage of this size. A file without a size is taken to be of the footage's.</summary>
    /// <exception cref="InputException">The file can't be used, or is for pictures of another shape.</exception>
    public static Lens Load(string path, int width, int height) => Load(path, width, height, _ => { });

    /// <summary>
    /// The same, with a warning where ARToolKit's files are stretched to another aspect, as it does itself.
    /// </summary>
    public static Lens Load(string path, int width, int height, Action<string> warn)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(width);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(height);
        TextFile file = Named(path);
        if (ArToolKitCamera.TryLoad(file, path) is { } binary)
        {
            if (Math.Abs(Math.Log((double)width * binary.Height / height / binary.Width)) > HarmlessStretch)
            {
                warn($"'{path}' is for {binary.Width}×{binary.Height} pictures and was stretched to "
                    + $"{width}×{height}, as "
                    + "ARToolKit does. Poses will be off unless the camera stretches its picture too.");
            }

            return binary.ToLens(width, height);
        }

        var camera = new CameraFields(DataFile.Load(file));
        Intrinsics k = camera.Intrinsics;
        if (!camera.HasSize)
        {
            if (Math.Max(Math.Abs(k.Cx / width - 0.5), Math.Abs(k.Cy / height - 0.5)) <= MaxCenterOffset)
                return camera.ToLens(k with { Width = width, Height = height });
            string point = string.Create(CultureInfo.InvariantCulture, $"({k.Cx:0}, {k.Cy:0})");
            throw file.Error($"has no picture size, and its principal point {point} is far from the centre of the "
                + $"{width}×{height} footage. {SizeAdvice}");
        }

        Lens lens = camera.ToLens(k);
        if (lens.Fits(width, height))
            return lens.Resize(width, height);
        throw file.Error($"is for {k.Width}×{k.Height} pictures, but the footage is {width}×{height}, "
            + (lens.Fits(height, width)
                ? "the same shape turned by 90°. Turn the footage back, or calibrate with the camera held this way."
                : "another aspect. Calibrate the camera in the mode that it recorded in."));
    }

    /// <summary>
    /// Writes a file for OpenCV's FileStorage: XML or JSON by the extension, and otherwise YAML. It appears whole or
    /// not at all.
    /// </summary>
    /// <exception cref="InputException">
    /// A file may not be written there, or OpenCV has no model for the lens.
    /// </exception>
    /// <exception cref="IOException">Writing failed, as on a full disk.</exception>
    public static void Save(Lens lens, string path) => WholeFile.Write(path, Format(lens, path));

    /// <summary>The text that <see cref="Save"/> would write to a file of that name.</summary>
    /// <exception cref="InputException">OpenCV has no model for the lens.</exception>
    public static string Format(Lens lens, string path)
    {
        var stored = new StoredLens(lens, path);
        return new StorageText(path)
            .Add("image_width", lens.Width).Add("image_height", lens.Height)
            .Add("camera_matrix", 3, stored.Matrix)
            .Add("distortion_model", stored.Model).Add("fisheye_model", lens is FisheyeLens ? 1 : 0)
            .Add("distortion_coefficients", 1, stored.Coefficients)
            .ToString();
    }

    private static TextFile Named(string path) => new(path, "camera file");
}
