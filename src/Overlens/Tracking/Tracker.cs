using System.Runtime.InteropServices;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Threading;
using Overlens.Tracking.Poses;
using Overlens.Tracking.Search;
using Overlens.Tracking.Video;

namespace Overlens.Tracking;

/// <summary>Finds markers in frames and solves their poses. Use it from one thread at a time.</summary>
public sealed class Tracker : IDisposable
{
    /// <summary>The whole picture is searched for new markers on every fifth frame.</summary>
    private const int SweepInterval = 5;

    private readonly Lens? _calibrated;
    private readonly bool _independent;
    private readonly Catalog _catalog;
    private readonly Workers _workers;
    private readonly Detector _detector;
    private readonly BoardPose[] _boards;
    private readonly TrackList _tracks = new();
    private readonly CutDetector _cuts = new();
    private readonly List<Detection> _detections = new(16);
    private readonly List<Marker> _markers = new(16);
    private Lens? _lens;
    private Frame? _gray;
    private double _time;
    private int _framesSinceSweep;

    /// <summary>Creates a tracker for the given markers.</summary>
    /// <param name="lens">The camera's lens, rescaled to frames of its aspect; null to assume a 60° pinhole.</param>
    /// <param name="targets">What to look for. All families are found in one pass.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <exception cref="InputException">Two targets give the same markers different sizes.</exception>
    public Tracker(Lens? lens, IEnumerable<MarkerTarget> targets, TrackerOptions? options = null)
    {
        options ??= new();
        (_calibrated, _independent, _catalog) = (lens, options.Independent, new(targets));
        _boards = [.. _catalog.Boards.Select(board => new BoardPose(board))];
        _workers = new(options.Threads);
        _detector = new(_catalog.Families, options.WhiteOnBlack, _workers);
    }

    /// <summary>
    /// Raised by <see cref="Track"/> for each marker or board that was not there in the frame before.
    /// </summary>
    public event EventHandler<Marker>? Found;

    /// <summary>Raised by <see cref="Track"/> for each that is gone and no longer held, as it was last seen.</summary>
    public event EventHandler<Marker>? Lost;

    /// <summary>The markers of the last frame.</summary>
    public ReadOnlySpan<Marker> Markers => CollectionsMarshal.AsSpan(_markers);

    /// <summary>
    /// How many squares in the last frame would be markers if the picture were mirrored, as a selfie's is.
    /// </summary>
    internal int MirroredCount { get; private set; }

    /// <summary>
    /// The markers in the next frame by id, then the boards. The list lasts until the next call. The frame is only
    /// read; its <see cref="Frame.Time"/> paces the smoothing.
    /// </summary>
    /// <exception cref="InputException">The frame has another aspect than the lens.</exception>
    public unsafe ReadOnlySpan<Marker> Track(Frame frame)
    {
        bool resized = frame.Width != _lens?.Width || frame.Height != _lens.Height;
        Lens lens = _lens = resized ? Lens.ForFrame(_calibrated, frame) : _lens!;
        double seconds = frame.SecondsSince(_time);
        _time = frame.Time;
        if (!frame.Format.HasLumaPlane)
        {
            frame.CopyTo(Frame.Reuse(ref _gray, frame.Width, frame.Height, PixelFormat.Gray8));
            frame = _gray!;
        }

        using var pinned = new PinnedFrame(frame);
        var luma = new LumaView(pinned.At(0, 0, 0), frame.Width, frame.Height, pinned.Stride(0));
        bool afterCut = _independent || (_cuts.IsCut(luma) | resized);
        Search(luma, lens, afterCut);
        _tracks.Advance(CollectionsMarshal.AsSpan(_detections), _catalog, lens, seconds, afterCut);
        Report(lens, afterCut);
        return Markers;
    }

    /// <inheritdoc/>
    public void Dispose()
    {
        _workers.Dispose();
        _gray?.Dispose();
    }

    private void Search(LumaView luma, Lens lens, bool afterCut)
    {
        _detections.Clear();
        var whole = new PixelBox(0, 0, luma.Width, luma.Height);
        if (!afterCut && ++_framesSinceSweep < SweepInterval && SearchWindows(luma, lens, whole))
            return;
        _framesSinceSweep = 0;
        if (_catalog.Families.Length > 0 && Math.Min(luma.Width, luma.Height) >= Threshold.Tile)
            _detector.Search(luma, lens, whole, _detections);
    }

    /// <summary>Looks where the markers are expected, if that is less work, and tells whether all were there.</summary>
    private bool SearchWindows(LumaView luma, Lens lens, PixelBox whole)
    {
        long pixels = 0;
        foreach (ref readonly Track track in _tracks.Tracks)
        {
            PixelBox window = track.Window(whole);
            if (Math.Min(window.Width, window.Height) < Threshold.Tile)
                return false;
            pixels += (long)window.Width * window.Height;
        }

        if (pixels == 0 || pixels > 2L * whole.Width * whole.Height)
            return false;
        foreach (ref readonly Track track in _tracks.Tracks)
            _detector.Search(
                luma, lens, track.Window(whole), _detections, (track.Detection.Family, track.Detection.Id));
        return _tracks.Match(CollectionsMarshal.AsSpan(_detections));
    }

    private void Report(Lens lens, bool afterCut)
    {
        MirroredCount = 0;
        foreach (Detection detection in _detections)
            MirroredCount += detection.IsMirrored ? 1 : 0;

        _markers.Clear();
        foreach (ref readonly Track track in _tracks.Tracks)
            _markers.Add(track.Marker);
        _markers.Sort(static (a, b) =>
            (a.Id, a.Corners[0].Y, a.Corners[0].X).CompareTo((b.Id, b.Corners[0].Y, b.Corners[0].X)));
        foreach (BoardPose board in _boards)
        {
            Marker? before = board.Current;
            board.Update(_tracks.Tracks, lens, afterCut);
            if (board.Current is { } now)
                _markers.Add(now);
            if (before.HasValue != board.Current.HasValue)
                (before is null ? _tracks.Found : _tracks.Lost).Add(before ?? board.Current!.Value);
        }

        foreach (Marker marker in _tracks.Lost)
            Lost?.Invoke(this, marker);
        foreach (Marker marker in _tracks.Found)
            Found?.Invoke(this, marker);
    }
}
