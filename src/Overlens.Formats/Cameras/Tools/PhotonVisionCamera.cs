using static Overlens.Formats.CameraNumbers;

namespace Overlens.Formats;

/// <summary>The calibration that PhotonVision exports for one resolution.</summary>
internal static class PhotonVisionCamera
{
    public static CameraNumbers? Read(DataNode root)
    {
        if (root.Find("cameraIntrinsics") is not { } matrix || root.Find("resolution") is not { } size)
            return null;
        if (root.Find("lensmodel") is { } model && Distortion.NamesFisheye(model.Text()) != false)
            throw Distortion.Lacking(model, model.Text());

        // Early releases had the distortion under this wrong name.
        DataNode terms = root.Find("cameraExtrinsics") ?? root.Require("distCoeffs");
        return new(Matrix(matrix, Size(size)), Distortion.Read(false, terms));
    }
}
