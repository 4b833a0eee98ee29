using Overlens.Calibration;
using Overlens.Formats;

namespace Overlens.Media;

/// <summary>A camera or a stereo pair as measured from footage. <see cref="CalibrationFiles"/> writes it.</summary>
public sealed class CameraCalibration
{
    private readonly Target _target;
    private readonly ExamplePicture?[] _examples;

    internal CameraCalibration(Target target, LensFit[] cameras, StereoFit? stereo, ExamplePicture?[] examples) =>
        (_target, Cameras, Stereo, _examples) = (target, cameras, stereo, examples);

    /// <summary>The only camera, or the left and the right one.</summary>
    public IReadOnlyList<LensFit> Cameras { get; }

    /// <summary>The pair as a whole; null for a single camera.</summary>
    public StereoFit? Stereo { get; }

    internal string FormatReport() => CameraReport.Format(
        _target.Name, [.. Cameras.Zip(_examples, (fit, example) => (fit, example?.Undistort(fit.Lens)))], Stereo);
}
