using System.Runtime.InteropServices;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Threading;
using Overlens.Tracking.Poses;
using Overlens.Tracking.Search;

namespace Overlens.Tracking;

/// <summary>Finds markers in frames and solves their poses. Use it from one thread at a time.</summary>
public sealed class Tracker : IDisposable
{
    private readonly Lens? _calibrated;
    private readonly MarkerTarget[] _targets;
    private readonly Workers _workers;
    private readonly Detector _detector;
    private readonly List<Detection> _detections = new(16);
    private readonly List<Marker> _markers = new(16);
    private Lens? _lens;
    private Frame? _gray;

    /// <summary>Creates a tracker for the given markers.</summary>
    /// <param name="lens">The camera's lens, rescaled to frames of its aspect; null to assume a 60° pinhole.</param>
    /// <param name="targets">What to look for. All families are found in one pass.</param>
    /// <param name="options">Null for the defaults.</param>
    public Tracker(Lens? lens, IEnumerable<MarkerTarget> targets, TrackerOptions? options = null)
    {
        options ??= new();
        _calibrated = lens;
        _targets = [.. targets.OrderBy(target => target.Id is null)];
        if (_targets.Any(target => !(target.Size > 0 && double.IsFinite(target.Size))))
            throw new ArgumentException("A marker's size must be positive.", nameof(targets));
        _workers = new(options.Threads);
        _detector = new([.. _targets.Select(target => target.Family).Distinct()], _workers);
    }

    /// <summary>The markers of the last frame.</summary>
    public ReadOnlySpan<Marker> Markers => CollectionsMarshal.AsSpan(_markers);

    /// <summary>The markers in the next frame, by id. The list lasts until the next call. The frame is only read.</summary>
    /// <exception cref="InputException">The frame has another aspect than the lens.</exception>
    public unsafe ReadOnlySpan<Marker> Track(Frame frame)
    {
        if (frame.Width != _lens?.Width || frame.Height != _lens.Height)
            _lens = Lens.ForFrame(_calibrated, frame);
        if (!frame.Format.HasLumaPlane)
        {
            frame.CopyTo(Frame.Reuse(ref _gray, frame.Width, frame.Height, PixelFormat.Gray8));
            frame = _gray!;
        }

        using var pinned = new PinnedFrame(frame);
        var luma = new LumaView(pinned.At(0, 0, 0), frame.Width, frame.Height, pinned.Stride(0));
        _detections.Clear();
        _markers.Clear();
        if (Math.Min(frame.Width, frame.Height) >= Threshold.Tile)
            _detector.Search(luma, _lens, new(0, 0, frame.Width, frame.Height), _detections);
        foreach (Detection detection in _detections)
        {
            if (TargetOf(detection) is not { } target)
                continue;
            var pose = PoseChoice.ForSquare(detection.View, target.Size, _lens, detection.Noise, null);
            _markers.Add(new(detection.Family.Name, detection.Id, detection.Corners, pose.Pose, pose.Error));
        }

        _markers.Sort(static (a, b) => (a.Id, a.Corners[0].Y, a.Corners[0].X).CompareTo((b.Id, b.Corners[0].Y, b.Corners[0].X)));
        return Markers;
    }

    /// <inheritdoc/>
    public void Dispose()
    {
        _workers.Dispose();
        _gray?.Dispose();
    }

    private MarkerTarget? TargetOf(in Detection detection)
    {
        foreach (MarkerTarget target in _targets)
        {
            if (target.Family == detection.Family && (target.Id is null || target.Id == detection.Id))
                return target;
        }

        return null;
    }
}
