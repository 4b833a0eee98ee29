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

    /// <summary>The only or the left camera's place on its carrier; null unless the footage had poses.</summary>
    public HandEyeFit? HandEye { get; internal init; }

    internal HandPoses? Poses { get; init; }

    /// <summary>A spec is kept if it names a board in characters that every syntax takes as they are.</summary>
    internal CameraMount? Mount => HandEye is null || Poses is null ? null : new(HandEye.CameraFromHand, Poses.Unit)
    {
        BaseFromTarget = HandEye.BaseFromTarget,
        HasBase = Poses.HasBase,
        Target = _target.Name.Trim() is var spec && MarkerLoader.SpellsBoard(spec)
            && spec.All(c => char.IsAsciiLetterOrDigit(c) || ":._@".Contains(c)) ? spec : null,
    };

    internal string FormatReport() => CameraReport.Format(
        _target.Name, [.. Cameras.Zip(_examples, (fit, example) => (fit, example?.Undistort(fit.Lens)))], Stereo,
        HandEye);
}
