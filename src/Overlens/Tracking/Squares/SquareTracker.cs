using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Threading;
using Overlens.Tracking.Poses;
using Overlens.Tracking.Squares.Following;
using Overlens.Tracking.Squares.Search;
using Overlens.Tracking.Video;

namespace Overlens.Tracking.Squares;

/// <summary>Finds square markers, and follows them from frame to frame.</summary>
internal sealed class SquareTracker(TrackerOptions options, Workers workers, Roll roll, TrackingNotes notes)
{
    /// <summary>The whole picture is searched for new markers on every fifth frame.</summary>
    private const int SweepInterval = 5;

    private readonly TrackList _tracks = new(roll);
    private readonly Follower _follower = new();
    private readonly Findings _detections = new();
    private Catalog _catalog = null!;
    private Detector _detector = null!;
    private int _framesSinceSweep;

    public void Use(Catalog catalog)
    {
        if (_catalog?.Squares.SequenceEqual(catalog.Squares) != true)
            (_detector, _framesSinceSweep) = (new(catalog.Squares, options, workers), SweepInterval);
        _catalog = catalog;
    }

    public void Track(in Moment moment)
    {
        Search(moment.Luma, moment.Lens, moment.AfterCut, moment.Follows);
        _tracks.Advance(_detections.All, _catalog, moment.Lens, moment.Seconds, moment.AfterCut);
        notes.Add(_detections.All);
    }

    public void Report(Lens lens, double zoom) => _tracks.Report(lens, zoom);

    private void Search(LumaView luma, Lens lens, bool afterCut, bool follows)
    {
        _detections.Clear();
        var whole = new PixelBox(0, 0, luma.Width, luma.Height);
        bool windowed = !afterCut && ++_framesSinceSweep < SweepInterval && SearchWindows(luma, lens, whole);
        if (windowed && FollowMissing(luma, lens))
            return;
        _framesSinceSweep = 0;
        if (_catalog.Squares.Length > 0 && Math.Min(luma.Width, luma.Height) >= Threshold.Tile)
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
}
