using System.Runtime.InteropServices;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Tracking;

namespace Overlens.Formats;

/// <summary>
/// A camera on a carrier that a tracker or a robot follows, with the log of a recording. It places anchors without a
/// marker in view.
/// </summary>
public sealed class TrackedCamera
{
    private readonly StoredCamera _camera;
    private readonly CameraMount _mount;
    private readonly Lens _lens;
    private readonly List<Marker> _markers = [];

    /// <summary>Reads the camera's place on its carrier, and the log.</summary>
    /// <param name="cameraFile">What a calibration with <see cref="HandPoses"/> wrote.</param>
    /// <param name="hand">The carrier's poses, as <see cref="HandPoses.Load"/> takes them.</param>
    /// <param name="basePoses">Those of the patient's or the table's carrier; null if the base is the tracker.</param>
    /// <param name="unit">Metres to one of their lengths; null for the unit of the calibration's poses.</param>
    /// <exception cref="InputException">A file can't be used, or the camera file is of no tracked camera.</exception>
    public TrackedCamera(string cameraFile, string hand, string? basePoses = null, double? unit = null)
    {
        _camera = new(cameraFile);
        _mount = CameraMount.Read(_camera);
        (_lens, Poses) = (_camera.ToLens(), HandPoses.Load(hand, basePoses, unit ?? _mount.Unit));
    }

    /// <summary>The log.</summary>
    public HandPoses Poses { get; }

    /// <summary>Metres to one of the log's lengths.</summary>
    public double Unit => Poses.Unit;

    /// <summary>Takes points of the base to the camera's frame; null where the log has no pose.</summary>
    /// <param name="number">The frame's place in the recording, from 0.</param>
    /// <param name="frame">The frame, since the camera's axes turn with its rotation flag.</param>
    /// <exception cref="InputException">The frame is shown mirrored.</exception>
    public Pose? CameraFromBase(int number, Frame frame)
    {
        if (number < 0 || number >= Poses.BaseFromHand.Count || Poses.BaseFromHand[number] is not { } baseFromHand)
            return null;
        PictureTurn turn = _lens.TurnTo(frame.Width, frame.Height, frame.Turn);
        var axes = new Mat3(turn.Ray(new(1, 0, 0)), turn.Ray(new(0, 1, 0)), new(0, 0, 1));
        return axes.Determinant > 0
            ? new Pose(axes, default) * _mount.CameraFromHand * baseFromHand.Inverse()
            : throw new InputException(
                $"The footage is mirrored against '{_camera.Path}'. Calibrate on such pictures.");
    }

    /// <summary>
    /// What a tracker would report for a scene's anchors; none where the log has no pose. Those that name
    /// <c>target</c>, or the board that was the calibration's target, stand on that. All others stand at the base's
    /// origin. The list lasts until the next call.
    /// </summary>
    /// <param name="number">The frame's place in the recording, from 0.</param>
    /// <param name="frame">The frame.</param>
    /// <param name="anchors">The scene's targets.</param>
    /// <exception cref="InputException">The target's place is not known in this base's frame.</exception>
    public ReadOnlySpan<Marker> Read(int number, Frame frame, ReadOnlySpan<MarkerTarget> anchors)
    {
        _markers.Clear();
        if (CameraFromBase(number, frame) is not { } cameraFromBase)
            return [];
        foreach (MarkerTarget anchor in anchors)
        {
            bool onTarget = anchor.Markers == Place.Target || IsTheTarget(anchor.Markers.Name);
            Pose pose = onTarget ? cameraFromBase * BaseFromTarget() : cameraFromBase;
            var marker = new Marker(anchor.Markers.Name, anchor.Id ?? 0, default, pose, 0);
            if (!_markers.Contains(marker))
                _markers.Add(marker);
        }

        return CollectionsMarshal.AsSpan(_markers);
    }

    private static ReadOnlySpan<char> Bare(ReadOnlySpan<char> spec) =>
        spec.EndsWith(":legacy", StringComparison.OrdinalIgnoreCase) ? spec[..^":legacy".Length] : spec;

    private bool IsTheTarget(string name) => Bare(name).Equals(Bare(_mount.Target), StringComparison.OrdinalIgnoreCase);

    private Pose BaseFromTarget() => _mount.BaseFromTarget is { } pose && _mount.HasBase == Poses.HasBase
        ? pose
        : throw new InputException($"'{_camera.Path}' doesn't say where the target is " + (Poses.HasBase
            ? "on the base. Leave out --base, or anchor on base."
            : "in the tracker's frame. Give --base, or anchor on base."));
}
