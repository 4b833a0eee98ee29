using Overlens.Lenses;

namespace Overlens.Formats;

/// <summary>
/// Camera calibrations: OpenCV's FileStorage as YAML, XML or JSON, and the files of ROS, ARToolKit, Kalibr, ORB-SLAM,
/// VINS, COLMAP, nerfstudio, NumPy, RealSense, Open3D, PhotonVision and Gyroflow.
/// </summary>
public static class CameraFile
{
    /// <summary>The lens at the size that it was calibrated at.</summary>
    /// <exception cref="InputException">The file can't be used, or gives no picture size.</exception>
    public static Lens Load(string path) => new StoredCamera(path).ToLens();

    /// <summary>The same, with a warning of what had to be assumed, such as the model of four coefficients.</summary>
    public static Lens Load(string path, Action<string> warn) => new StoredCamera(path).Told(warn).ToLens();

    /// <summary>The lens for footage of this size. A file without a size is taken to be of the footage's.</summary>
    /// <exception cref="InputException">The file can't be used, or is for pictures of another shape.</exception>
    public static Lens Load(string path, int width, int height) => Load(path, width, height, _ => { });

    /// <summary>
    /// The same, with a warning of what had to be assumed, and where ARToolKit's files are stretched to another aspect,
    /// as it does itself.
    /// </summary>
    public static Lens Load(string path, int width, int height, Action<string> warn)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(width);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(height);
        return new StoredCamera(path).Told(warn).ToLens(width, height, warn);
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
    public static string Format(Lens lens, string path) => Fields(lens, path).ToString();

    internal static StorageText Fields(Lens lens, string path)
    {
        var stored = new StoredLens(lens, path);
        StorageText text = new StorageText(path)
            .Add("image_width", lens.Width).Add("image_height", lens.Height)
            .Add("camera_matrix", 3, stored.Matrix)
            .Add("distortion_model", stored.Model).Add("fisheye_model", lens is FisheyeLens ? 1 : 0)
            .Add("distortion_coefficients", 1, stored.Coefficients);
        return CameraFields.AddTurn(text, lens);
    }
}
