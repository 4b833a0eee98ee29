using System.Runtime.InteropServices;
using Overlens.Geometry;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Threading;
using Overlens.Tracking.Features;
using Overlens.Tracking.Poses;
using Overlens.Tracking.Video;

namespace Overlens.Tracking.Pictures;

/// <summary>Follows the pictures that are in sight, and now and then searches for the others.</summary>
/// <param name="roll">Where it reports.</param>
/// <param name="calibrated">Whether the lens is known, so that a print's view must be a rigid one.</param>
/// <param name="stills">Whether the frames are unrelated.</param>
internal sealed class PictureTracker(Roll roll, bool calibrated, bool stills)
{
    /// <summary>Frames between searches while some pictures are in sight, and while all are.</summary>
    private const int SearchInterval = 5, CopyInterval = 30;

    /// <summary>Leads of one frame that may come to nothing.</summary>
    private const int MostFailures = 8;

    /// <summary>The score of about six matches.</summary>
    private const double StrongLead = 3;

    private const int FollowingPatches = 120, FindingPatches = 250;

    /// <summary>Pixels: about half of how far off a lead may be, and a picture that has jerked.</summary>
    private const double LeadReach = 8, JerkReach = 32;

    private readonly Octaves _frame = new();
    private readonly Aligner _aligner = new();
    private readonly PictureSearch _search = new();
    private readonly Contest _contest = new();
    private readonly List<PictureTrack> _tracks = new(16);
    private SoughtPicture[] _sought = [];
    private int _framesSinceSearch;

    /// <summary>The last two pictures that something looked like, without being clearly either.</summary>
    public (string First, string Second)? Confused { get; private set; }

    private Span<PictureTrack> Tracks => CollectionsMarshal.AsSpan(_tracks);

    private Rigidity NewRigidity => new(default, calibrated ? 0.002 : 0.15);

    public void Use(Catalog catalog, Workers workers)
    {
        var wanted = new List<(PictureFamily Family, int Id)>();
        foreach (PictureFamily family in catalog.Pictures)
        {
            for (int id = 0; id < family.Count; id++)
            {
                if (catalog.SizeOf(family, id) is not null)
                    wanted.Add((family, id));
            }
        }

        _sought = new SoughtPicture[wanted.Count];
        workers.Run(wanted.Count, (i, _) => _sought[i] =
            new(wanted[i].Family, wanted[i].Id, catalog.SizeOf(wanted[i].Family, wanted[i].Id)!.Value));
        _search.Use([.. _sought.Select(sought => sought.Prepared)]);
        _framesSinceSearch = CopyInterval;
    }

    public void Track(in Moment moment)
    {
        _frame.Reset(moment.Luma);
        _aligner.Use(_frame, moment.Lens);
        _contest.Use(_frame, moment.Lens);
        bool sure = _tracks.Count > 0 && !moment.AfterCut;
        foreach (ref PictureTrack track in Tracks)
        {
            if (moment.Follows && Follow(track, moment.AfterCut) is { } found)
                track.Follow(found, moment.Lens, moment.Seconds);
            else
                track.Hold();
            sure &= track.Missed == 0;
        }

        if (!sure || ++_framesSinceSearch >= (_tracks.Count < _sought.Length ? SearchInterval : CopyInterval))
            Search(moment.Lens);
        for (int i = _tracks.Count - 1; i >= 0; i--)
        {
            if (Tracks[i].IsGone || (moment.AfterCut && Tracks[i].Missed > 0) || IsOutdone(i))
                Drop(i);
        }

        foreach (ref readonly PictureTrack track in Tracks)
            roll.Sights.Add(track.Sight);
    }

    /// <summary>Solves the poses, and lists the pictures.</summary>
    public void Report(Lens lens, double zoom)
    {
        foreach (ref PictureTrack track in Tracks)
        {
            bool isNew = track.IsNew;
            roll.Add(track.Solve(lens, zoom), isNew);
        }
    }

    /// <summary>Looks where it is expected, then from farther off, then where it was.</summary>
    private Alignment? Follow(in PictureTrack track, bool afterCut)
    {
        Alignment? best = null;
        Rigidity rigidity = calibrated ? NewRigidity : new(track.Last.View.Proportions, 0.02);
        for (int attempt = 0; attempt < 4 && !(best?.Agreement > 0.7 * track.Last.Agreement); attempt++)
        {
            double reach = attempt == 0 ? 1.5 * track.Surprise : attempt == 2 ? LeadReach : JerkReach;
            Alignment? found = _aligner.Align(
                track.Sought.Prepared, attempt < 2 ? track.Expected : track.Last.View,
                new(reach, FollowingPatches, 0.2, rigidity, track.Last.Blur));
            if (found is { } now && (afterCut ? now.IsSure : now.IsLikely) && !(best?.Agreement >= now.Agreement))
                best = now;
        }

        return best;
    }

    private void Search(Lens lens)
    {
        _framesSinceSearch = 0;
        _search.Look(_frame, lens);
        foreach (ref readonly PictureTrack track in Tracks)
        {
            if (track.Missed == 0)
                _search.Cover(track.Sought.Prepared, track.Last);
        }

        var effort = new Effort(LeadReach, stills ? FindingPatches : FollowingPatches, 0.35, NewRigidity);
        for (int failures = 0; failures < MostFailures && _search.Next(NewRigidity) is { } lead;)
        {
            int picture = lead.Picture;
            PreparedPicture prepared = _sought[picture].Prepared;

            // Fine detail or a cover leaves little at a coarse level, but a strong lead is near enough without that.
            Alignment? verified = Verify(prepared, lead.View, effort)
                ?? (lead.Score > StrongLead ? Verify(prepared, lead.View, effort with { Reach = 2 }) : null);
            if (verified is not { } found)
            {
                failures++;
                continue;
            }

            if (!IsToldApart(ref picture, ref found, effort) || !Take(_sought[picture], found, lens))
                failures++;
            _search.Cover(_sought[picture].Prepared, found);
        }
    }

    /// <summary>Aligns a lead, and a picture that is nearly symmetric at its other turns too.</summary>
    private Alignment? Verify(PreparedPicture picture, in PlaneView view, in Effort effort)
    {
        if (_aligner.Align(picture, view, effort) is not { IsLikely: true } first)
            return null;
        Alignment best = first;
        foreach (ref readonly Mat3 turn in picture.Turns.AsSpan())
        {
            if (_aligner.Align(picture, first.View.Moved(turn), effort) is { } other
                && other.Agreement > best.Agreement)
                best = other;
        }

        return best.IsSure ? best : null;
    }

    /// <summary>Takes a look-alike in a find's place if that is what shows. False if neither clearly does.</summary>
    private bool IsToldApart(ref int picture, ref Alignment found, in Effort effort)
    {
        for (int round = 0; round < 3; round++)
        {
            int rival = _search.LookAlike(picture, found.View);
            if (rival < 0 || _sought[rival].Prepared.Source.IsSameAs(_sought[picture].Prepared.Source))
                return true;
            PreparedPicture? winner = _contest.Winner(_sought[picture].Prepared, _sought[rival].Prepared, found);
            if (winner == _sought[picture].Prepared)
                return true;
            if (winner is null)
                Confused = (_sought[picture].Prepared.Source.Name, _sought[rival].Prepared.Source.Name);
            if (winner is null || Verify(winner, found.View, effort) is not { } better)
                return false;
            (picture, found) = (rival, better);
        }

        return false;
    }

    /// <summary>Continues the track that a find belongs to, or starts one. False if it says nothing new.</summary>
    private bool Take(SoughtPicture sought, in Alignment found, Lens lens)
    {
        int own = -1;
        for (int i = 0; i < _tracks.Count; i++)
        {
            (bool here, bool missed) = (found.Coincides(Tracks[i].Last), Tracks[i].Missed > 0);
            if (here && !missed && Tracks[i].Last.Merit >= found.Merit)
                return false;
            own = Tracks[i].Sought == sought && (here || (missed && own < 0)) ? i : own;
        }

        if (own >= 0)
            Tracks[own].Jump(found, lens);
        else
            _tracks.Add(new(sought, found, lens));
        return true;
    }

    /// <summary>Whether another picture explains its place better.</summary>
    private bool IsOutdone(int index)
    {
        ref readonly PictureTrack own = ref Tracks[index];
        for (int i = 0; i < _tracks.Count; i++)
        {
            if (i != index && Tracks[i].Missed == 0 && Tracks[i].Last.Coincides(own.Last)
                && (own.Missed > 0 || Tracks[i].Last.Merit >= own.Last.Merit))
                return true;
        }

        return false;
    }

    private void Drop(int index)
    {
        if (!Tracks[index].IsNew)
            roll.Lost.Add(Tracks[index].Marker);
        _tracks.RemoveAt(index);
    }
}
