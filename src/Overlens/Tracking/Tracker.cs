using System.Runtime.InteropServices;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Threading;
using Overlens.Tracking.Squares;
using Overlens.Tracking.Squares.Following;
using Overlens.Tracking.Squares.Search;
using Overlens.Tracking.Video;

namespace Overlens.Tracking;

/// <summary>Finds markers in frames and solves their poses. Use it from one thread at a time.</summary>
public sealed class Tracker : IDisposable
{
    /// <summary>The whole picture is searched for new markers on every fifth frame.</summary>
    private const int SweepInterval = 5;

    private readonly Lens? _calibrated;
    private readonly bool _independent;
    private readonly MarkerTarget[] _targets;
    private readonly Catalog _catalog;
    private readonly Workers _workers;
    private readonly Detector _detector;
    private readonly BoardPose[] _boards;
    private readonly TrackList _tracks = new();
    private readonly Follower _follower = new();
    private readonly CutDetector _cuts = new();
    private readonly Findings _detections = new();
    private readonly List<Marker> _markers = new(16);
    private Lens? _lens;
    private PictureTurn? _turn;
    private Frame? _gray;
    private double _time;
    private int _framesSinceSweep;

    /// <summary>Creates a tracker for the given markers.</summary>
    /// <param name="lens">The camera's lens, resized and turned with the frames; null to assume a 60° pinhole.</param>
    /// <param name="targets">What to look for. All families are found in one pass.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <exception cref="InputException">Two targets give the same markers different sizes.</exception>
    public Tracker(Lens? lens, IEnumerable<MarkerTarget> targets, TrackerOptions? options = null)
    {
        options ??= new();
        _targets = [.. targets];
        (_calibrated, _independent, _catalog) =
            (lens, options.Independent, new([.. _targets.Where(target => target.Markers is not Place)]));
        _boards = [.. _catalog.Boards.Select(board => new BoardPose(board))];
        (_workers, Notes) = (new(options.Threads), new(options.Survey));
        _detector = new(_catalog.Families, options, _workers);
    }

    /// <summary>
    /// Raised by <see cref="Track"/> for each marker or board that was not there in the frame before.
    /// </summary>
    public event EventHandler<Marker>? Found;

    /// <summary>Raised by <see cref="Track"/> for each that is gone and no longer held, as it was last seen.</summary>
    public event EventHandler<Marker>? Lost;

    /// <summary>The markers of the last frame.</summary>
    public ReadOnlySpan<Marker> Markers => CollectionsMarshal.AsSpan(_markers);

    /// <summary>What the user should be told about the frames so far.</summary>
    internal TrackingNotes Notes { get; }

    /// <summary>
    /// The markers in the next frame by id, then the boards. The list lasts until the next call. The frame is only
    /// read; its <see cref="Frame.Time"/> paces the smoothing.
    /// </summary>
    /// <exception cref="InputException">The frame has another aspect than the lens.</exception>
    public unsafe ReadOnlySpan<Marker> Track(Frame frame)
    {
        bool resized = frame.Width != _lens?.Width || frame.Height != _lens.Height || frame.Turn != _turn;
        Lens lens = resized ? Fit(frame) : _lens!;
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
        Search(luma, lens, afterCut, follows: !_independent && !resized);
        _tracks.Advance(_detections.All, _catalog, lens, seconds, afterCut);
        Report(lens, afterCut);
        return Markers;
    }

    /// <summary>Says why markers were not found, or what would find them better, from all frames so far.</summary>
    /// <param name="input">What the sentences call the footage.</param>
    public TrackingAdvice Advise(string input) => new(input, _targets, Notes);

    /// <inheritdoc/>
    public void Dispose()
    {
        _workers.Dispose();
        _gray?.Dispose();
    }

    private Lens Fit(Frame frame)
    {
        (_lens, _turn) = (Lens.ForFrame(_calibrated, frame), frame.Turn);
        if (_calibrated is { Turn: null } && _turn is { } turn && turn != PictureTurn.None)
        {
            (int width, int height) = turn.Size(frame.Width, frame.Height);
            Notes.GuessedLensTurn |= _calibrated.Fits(width, height);
        }

        return _lens;
    }

    private void Search(LumaView luma, Lens lens, bool afterCut, bool follows)
    {
        _detections.Clear();
        var whole = new PixelBox(0, 0, luma.Width, luma.Height);
        bool windowed = !afterCut && ++_framesSinceSweep < SweepInterval && SearchWindows(luma, lens, whole);
        if (windowed && FollowMissing(luma, lens))
            return;
        _framesSinceSweep = 0;
        if (_catalog.Families.Length > 0 && Math.Min(luma.Width, luma.Height) >= Threshold.Tile)
            _detector.Search(luma, lens, whole, _detections);

        // A hand that comes into a plain scene can pass for a cut.
        if (follows && !windowed)
            FollowMissing(luma, lens);
    }

    /// <summary>
    /// Looks for what still shows of the markers that were not read, and tells whether all are there now.
    /// </summary>
    private bool FollowMissing(LumaView luma, Lens lens)
    {
        bool all = true;
        _tracks.Match(_detections.All);
        for (int i = 0; i < _tracks.Tracks.Length; i++)
        {
            ref readonly Track track = ref _tracks.Tracks[i];
            int match = _tracks.MatchOf(i);
            if (match >= 0 && !track.Doubts(_detections.All[match]))
                continue;
            Detection? followed = _follower.Follow(luma, lens, track.Detection, track.ExpectedStep);
            if (match >= 0)
                _detections.All[match] = followed ?? _detections.All[match];
            else
                all &= followed is { } seen && _detections.AddFollowed(seen);
        }

        return all;
    }

    /// <summary>Looks where the markers are expected, unless that is more work than looking everywhere.</summary>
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
        return true;
    }

    private void Report(Lens lens, bool afterCut)
    {
        Notes.Add(_detections.All);
        _markers.Clear();
        foreach (ref readonly Track track in _tracks.Tracks)
            _markers.Add(track.Marker);
        _markers.Sort(static (a, b) =>
            (a.Id, a.Corners[0].Y, a.Corners[0].X).CompareTo((b.Id, b.Corners[0].Y, b.Corners[0].X)));
        foreach (BoardPose board in _boards)
        {
            Marker? before = board.Current;
            board.Update(_tracks.Tracks, lens, afterCut);
            if (board.Unconfirmed is { } assumed)
                Notes.AssumedLayouts[assumed] = Notes.AssumedLayouts.GetValueOrDefault(assumed) + 1;
            if (board.Current is { } now)
                _markers.Add(now);
            if (before.HasValue != board.Current.HasValue)
                (before is null ? _tracks.Found : _tracks.Lost).Add(before ?? board.Current!.Value);
        }

        Notes.AddReported(Markers);
        foreach (Marker marker in _tracks.Lost)
            Lost?.Invoke(this, marker);
        foreach (Marker marker in _tracks.Found)
            Found?.Invoke(this, marker);
    }
}
