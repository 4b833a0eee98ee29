namespace Overlens.Media;

/// <summary>Whose files a calibration is written as.</summary>
public enum CalibrationFormat
{
    /// <summary>OpenCV's FileStorage: XML or JSON by the extension, and otherwise YAML.</summary>
    OpenCv,

    /// <summary>
    /// ROS's camera_info. ROS has no file for a rig, so a pair's NAME-left.yaml and NAME-right.yaml go beside OpenCV's.
    /// </summary>
    Ros,
}
