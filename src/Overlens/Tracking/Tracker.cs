using System.Runtime.InteropServices;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Threading;
using Overlens.Tracking.Pictures;
using Overlens.Tracking.Poses;
using Overlens.Tracking.Squares;
using Overlens.Tracking.Video;
using Overlens.Tracking.World;

namespace Overlens.Tracking;

/// <summary>Finds markers and pictures in frames, and their poses. Use it from one thread at a time.</summary>
public sealed class Tracker : IDisposable
{
    private readonly Lens? _calibrated;
    private readonly bool _independent;
    private readonly Workers _workers;
    private readonly SquareTracker _squares;
    private readonly FocalEstimate? _focal;
    private readonly CutDetector _cuts = new();
    private readonly Roll _roll = new();
    private readonly WorldTracker? _world;
    private Catalog _catalog = null!;
    private PictureTracker? _pictures;
    private MarkerTarget[] _targets = [];
    private BoardPose[] _boards = [];
    private Lens? _lens;
    private PictureTurn? _turn;
    private Frame? _gray;
    private double _time;

    /// <summary>Creates a tracker for the given markers.</summary>
    /// <param name="lens">The camera's lens, resized and turned with the frames; null to assume a 60° pinhole.</param>
    /// <param name="targets">What to look for. All families are found in one pass.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <exception cref="InputException">Two targets give the same markers different sizes.</exception>
    public Tracker(Lens? lens, IEnumerable<MarkerTarget> targets, TrackerOptions? options = null)
    {
        options ??= new();
        (_calibrated, _independent) = (lens, options.Independent);
        _focal = lens is null && options.EstimateFocalLength ? new() : null;
        _world = !options.World ? null : !options.Independent ? new()
            : throw new InputException("The room is tracked from frame to frame, so not in unrelated stills.");
        (_workers, Notes) = (new(options.Threads), new(options.Survey));
        _squares = new(options, _workers, _roll, Notes);
        Add(targets);
    }

    /// <summary>
    /// Raised by <see cref="Track"/> for each marker or board that was not there in the frame before.
    /// </summary>
    public event EventHandler<Marker>? Found;

    /// <summary>Raised by <see cref="Track"/> for each that is gone and no longer held, as it was last seen.</summary>
    public event EventHandler<Marker>? Lost;

    /// <summary>The markers of the last frame.</summary>
    public ReadOnlySpan<Marker> Markers => CollectionsMarshal.AsSpan(_roll.Markers);

    /// <summary>
    /// The pinhole that the last frame's poses are for, once <see cref="TrackerOptions.EstimateFocalLength"/> has
    /// found one. Until then they are for a pinhole of 60°.
    /// </summary>
    public Lens? EstimatedLens => _focal?.Lens;

    /// <summary>
    /// With <see cref="TrackerOptions.World"/>, what takes points of the world to the last frame's camera; null while
    /// that is not known. The world is the first marker's frame, or without markers the first view's.
    /// </summary>
    public Pose? CameraFromWorld => _world?.CameraFromWorld;

    /// <summary>What the user should be told about the frames so far.</summary>
    internal TrackingNotes Notes { get; }

    /// <summary>Looks for more from the next frame on. What is being followed stays.</summary>
    /// <exception cref="InputException">Two targets give the same markers different sizes.</exception>
    public void Add(params IEnumerable<MarkerTarget> targets)
    {
        MarkerTarget[] all = [.. _targets, .. targets];
        Catalog catalog = _catalog = new Catalog(all);
        _squares.Use(catalog);
        if (catalog.Pictures.Length > 0)
            (_pictures ??= new(_roll, _calibrated is not null, _independent)).Use(catalog, _workers);
        _boards = [.. _boards, .. catalog.Boards.Skip(_boards.Length).Select(board => new BoardPose(board))];
        _targets = all;
    }

    /// <summary>
    /// The markers in the next frame by id, then the boards, then those out of sight. The list lasts until the next
    /// call. The frame is only read; its <see cref="Frame.Time"/> paces the smoothing.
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
        var moment = new Moment(luma, lens, seconds, afterCut, Follows: !_independent && !resized);
        _roll.Clear();
        _squares.Track(moment);
        _pictures?.Track(moment);
        if (!moment.Follows)
            _focal?.Forget();
        _focal?.Add(CollectionsMarshal.AsSpan(_roll.Sights), lens);
        (Notes.Estimated, Notes.Confused) = (EstimatedLens ?? Notes.Estimated, _pictures?.Confused);
        Report(EstimatedLens ?? lens, _focal?.Zoom ?? 1, afterCut);
        if (_world is not null)
        {
            _world.Track(luma, EstimatedLens ?? lens, seconds, _roll.Markers, _catalog);
            _roll.Recount();
        }

        foreach (Marker marker in _roll.Lost)
            Lost?.Invoke(this, marker);
        foreach (Marker marker in _roll.Found)
            Found?.Invoke(this, marker);
        return Markers;
    }

    /// <summary>Moves the place <c>ground</c> to where a pixel of the last frame shows the main plane.</summary>
    public void PlaceGround(Vec2 pixel)
    {
        if ((EstimatedLens ?? _lens)?.Unproject(pixel) is { IsFinite: true } ray)
            _world?.Point(ray);
    }

    /// <summary>Says why markers were not found, or what would find them better, from all frames so far.</summary>
    /// <param name="input">What the sentences call the footage.</param>
    public TrackingAdvice Advise(string input) =>
        new(input, _targets, Notes, _world?.Notes.Advice(input, _catalog, _calibrated is not null));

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

    private void Report(Lens lens, double zoom, bool afterCut)
    {
        _squares.Report(lens, zoom);
        _pictures?.Report(lens, zoom);
        _roll.Markers.Sort(static (a, b) =>
            (a.Id, a.Corners[0].Y, a.Corners[0].X).CompareTo((b.Id, b.Corners[0].Y, b.Corners[0].X)));
        Span<FlatSight> sights = CollectionsMarshal.AsSpan(_roll.Sights);
        foreach (ref FlatSight sight in _boards.Length > 0 ? sights : [])
            sight = sight.Zoomed(zoom);
        foreach (BoardPose board in _boards)
        {
            Marker? before = board.Current;
            board.Update(sights, lens, afterCut);
            if (board.Unconfirmed is { } assumed)
                Notes.AssumedLayouts[assumed] = Notes.AssumedLayouts.GetValueOrDefault(assumed) + 1;
            if (board.Current is { } now)
                _roll.Add(now, isNew: before is null);
            else if (before is { } last)
                _roll.Lost.Add(last);
        }

        Notes.AddReported(Markers);
    }
}
