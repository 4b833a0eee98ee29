using System.Runtime.InteropServices;
using Overlens.Lenses;
using Overlens.Tracking.Poses;

namespace Overlens.Tracking.Squares.Following;

/// <summary>The markers being followed, and which of a frame's detections continues which.</summary>
internal sealed class TrackList(Roll roll)
{
    private readonly List<Track> _tracks = new(16);
    private readonly List<(double Distance, int Track, int Detection)> _pairs = new(16);
    private readonly List<int> _detectionOf = new(16);
    private readonly List<bool> _taken = new(16);
    private int _firstNew;

    public ReadOnlySpan<Track> Tracks => CollectionsMarshal.AsSpan(_tracks);

    /// <summary>Pairs tracks with detections of the same marker, nearest first.</summary>
    public void Match(ReadOnlySpan<Detection> detections)
    {
        _pairs.Clear();
        for (int t = 0; t < _tracks.Count; t++)
        {
            for (int d = 0; d < detections.Length; d++)
            {
                if (Tracks[t].IsOf(detections[d]) && detections[d].Oddity == Oddity.None)
                    _pairs.Add(((detections[d].Corners.Center - Tracks[t].ExpectedCenter).Length, t, d));
            }
        }

        _pairs.Sort(static (a, b) => a.CompareTo(b));
        CollectionsMarshal.SetCount(_detectionOf, _tracks.Count);
        CollectionsMarshal.SetCount(_taken, detections.Length);
        CollectionsMarshal.AsSpan(_detectionOf).Fill(-1);
        CollectionsMarshal.AsSpan(_taken).Clear();
        foreach ((_, int track, int detection) in _pairs)
        {
            if (_detectionOf[track] < 0 && !_taken[detection])
                (_detectionOf[track], _taken[detection]) = (detection, true);
        }
    }

    /// <summary>The detection that the last <see cref="Match"/> found for a track, or -1.</summary>
    public int MatchOf(int track) => _detectionOf[track];

    /// <summary>Moves on by a frame.</summary>
    /// <param name="detections">What it shows.</param>
    /// <param name="catalog">The markers' sizes.</param>
    /// <param name="lens">Its lens.</param>
    /// <param name="seconds">The time since the one before.</param>
    /// <param name="afterCut">Whether it is unrelated to the one before.</param>
    public void Advance(ReadOnlySpan<Detection> detections, Catalog catalog, Lens lens, double seconds, bool afterCut)
    {
        Match(detections);
        int kept = 0;
        for (int t = 0; t < _tracks.Count; t++)
        {
            Track track = _tracks[t];
            if (_detectionOf[t] >= 0)
            {
                track.Update(detections[_detectionOf[t]], seconds, lens, afterCut);
            }
            else if (afterCut || track.Missed == Roll.HoldFrames)
            {
                roll.Lost.Add(track.Marker);
                continue;
            }
            else
            {
                track.Hold();
            }

            _tracks[kept++] = track;
        }

        CollectionsMarshal.SetCount(_tracks, _firstNew = kept);
        for (int d = 0; d < detections.Length; d++)
        {
            if (!_taken[d] && detections[d].Oddity == Oddity.None
                && catalog.SizeOf(detections[d].Family, detections[d].Id) is { } size)
                _tracks.Add(new(detections[d], size));
        }

        foreach (ref readonly Track track in Tracks)
            roll.Sights.Add(track.Sight);
    }

    /// <summary>Solves the poses, and lists the markers.</summary>
    public void Report(Lens lens, double zoom)
    {
        for (int i = 0; i < _tracks.Count; i++)
            roll.Add(CollectionsMarshal.AsSpan(_tracks)[i].Solve(lens, zoom), isNew: i >= _firstNew);
    }
}
