using static Overlens.Formats.CameraNumbers;

namespace Overlens.Formats;

/// <summary>A lens profile of Gyroflow. Its numbers are in fisheye_params, whatever their model.</summary>
internal static class GyroflowCamera
{
    public static CameraNumbers? Read(DataNode root)
    {
        if (root.Find("fisheye_params") is not { } lens)
            return null;
        if (root.Find("digital_lens") is { } digital && digital.Text().Length > 0)
            throw Distortion.Lacking(digital, digital.Text());
        foreach (string name in (string[])["input_horizontal_stretch", "input_vertical_stretch"])
        {
            if (root.Find(name) is { } stretch && stretch.Number() is not (0 or 1))
                throw stretch.Error("the lens is for a stretched picture. Calibrate with overlens calibrate.");
        }

        bool fisheye = root.Find("distortion_model") is not { } model || model.Text().Length == 0
            || (Distortion.NamesFisheye(model.Text()) ?? throw Distortion.Lacking(model, model.Text()));
        return new CameraNumbers(
            Matrix(lens.Require("camera_matrix"), Size(root.Require("calib_dimension"), "w", "h")),
            Distortion.Read(fisheye, lens.Require("distortion_coeffs")))
        {
            Warnings = root.Find("interpolations") is { Children.Count: > 0 }
                ? [root.File.Sentence("is for a zoom lens, and only its main setting is used.")]
                : [],
        };
    }
}
