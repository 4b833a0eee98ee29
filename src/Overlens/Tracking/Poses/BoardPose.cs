using System.Runtime.InteropServices;
using Overlens.Geometry;
using Overlens.Lenses;
using Overlens.Markers;

namespace Overlens.Tracking.Poses;

/// <summary>
/// Solves one pose from the corners of all of a board's markers that are in sight. The largest marker proposes its
/// two poses, then the largest that disagrees, and so on. The proposal that most agree with is refined on those that
/// do, so stray copies of markers elsewhere do no harm. The same from the other tilt tells whether it is ambiguous.
/// </summary>
internal sealed class BoardPose(Board board)
{
    /// <summary>Bounds the time in a picture full of loose markers.</summary>
    private const int MaxProposers = 16;

    /// <summary>A marker agrees with a pose that puts its corners within this share of its side, on average.</summary>
    private const double RoughShare = 1, FineShare = 0.15;

    private readonly Dictionary<(MarkerFamily, int), BoardMarker> _places =
        board.Markers.ToDictionary(m => (m.Family, m.Id));
    private readonly SheetLayouts? _layouts = board.Squares.Count > 0 ? new(board) : null;
    private readonly List<Member> _members = new(board.Markers.Count);
    private readonly List<Sighting> _corners = new(4 * board.Markers.Count), _agreeing = new(4 * board.Markers.Count);

    /// <summary>The board in the last frame, if it was there.</summary>
    public Marker? Current { get; private set; }

    /// <summary>
    /// The board, if its pose in the last frame rests on a layout that the picture has not confirmed.
    /// </summary>
    public Board? Unconfirmed => Current is not null && _layouts?.IsAssumed == true ? board : null;

    public void Update(ReadOnlySpan<FlatSight> sights, Lens lens, bool afterCut)
    {
        _layouts?.Begin(afterCut);
        bool anyHeld = Collect(sights);
        Pose? previous = afterCut ? null : Current?.CameraFromMarker;
        if (_members.Count == 0)
        {
            Current = anyHeld && Current is { } last ? last with { IsHeld = true } : null;
            return;
        }

        if (!ChooseLayout())
        {
            Current = null;
            return;
        }

        SightCorners(lens);
        (int Votes, FittedPose Fit, Pose Other) best = (-1, default, default);
        for (int i = 0, proposers = 0; i < _members.Count && proposers < MaxProposers; i++)
        {
            if (proposers > 0 && Agrees(i, best.Fit.Pose, FineShare))
                continue;
            proposers++;
            Member member = _members[i];
            (Pose first, Pose second) = member.Sight.Poses(member.Place.Size);
            Pose markerFromBoard = member.Place.BoardFromMarker.Inverse();
            for (int tilt = 0; tilt < 2; tilt++, (first, second) = (second, first))
            {
                FittedPose fit = Refine(Grow(first * markerFromBoard), FineShare);
                if (_agreeing.Count > best.Votes
                    || (_agreeing.Count == best.Votes && fit.SquaredError < best.Fit.SquaredError))
                    best = (_agreeing.Count, fit, second * markerFromBoard);
            }
        }

        FittedPose chosen = Refine(best.Fit.Pose, FineShare);
        Current = _agreeing.Count == 0 ? null : Describe(chosen, best.Other, lens, previous);
    }

    private Marker Describe(FittedPose chosen, Pose other, Lens lens, Pose? previous)
    {
        var choice = PoseChoice.Between(
            chosen, PoseRefinement.Refine(other, CollectionsMarshal.AsSpan(_agreeing)), _agreeing.Count,
            _members[0].Sight.Noise, previous);
        choice = choice with { IsAmbiguous = choice.IsAmbiguous || _layouts?.IsAssumed == true };
        Vec2 Corner(double x, double y) => lens.Project(choice.Pose * new Vec3(x, y, 0));
        (Vec3 low, Vec3 high) = (board.Low, board.High);
        return choice.ToMarker(
            board.Name, 0,
            new(Corner(low.X, high.Y), Corner(high.X, high.Y), Corner(high.X, low.Y), Corner(low.X, low.Y)));
    }

    /// <summary>Lists the board's markers in sight, largest first, and tells whether others are being held.</summary>
    private bool Collect(ReadOnlySpan<FlatSight> sights)
    {
        bool anyHeld = false;
        _members.Clear();
        foreach (ref readonly FlatSight sight in sights)
        {
            if (!_places.TryGetValue((sight.Family, sight.Id), out BoardMarker? place))
                continue;
            anyHeld |= sight.IsHeld;
            if (!sight.IsHeld)
                _members.Add(new(place, sight));
        }

        _members.Sort(static (a, b) => b.Sight.Pixels.CompareTo(a.Sight.Pixels));
        return anyHeld;
    }

    /// <summary>Gives the members their places on the print that is in sight. False if those are unknown.</summary>
    private bool ChooseLayout()
    {
        if (_layouts is null)
            return true;
        foreach (Member member in _members)
            _layouts.Add(member.Place.Id, member.Sight.View);
        if (!_layouts.Tell())
            return false;
        foreach (ref Member member in CollectionsMarshal.AsSpan(_members))
            member = member with { Place = _layouts.Current[member.Place.Id] };
        return true;
    }

    private void SightCorners(Lens lens)
    {
        _corners.Clear();
        foreach ((BoardMarker place, FlatSight sight) in _members)
        {
            for (int i = 0; i < 4; i++)
                _corners.Add(
                    Sighting.Through(lens, place.BoardFromMarker * sight.Point(i, place.Size), sight.View.Corner(i)));
        }
    }

    /// <summary>
    /// One marker's pose holds only near it, so each fit may bring more of a wide board within reach.
    /// </summary>
    private Pose Grow(Pose pose)
    {
        for (int before = -1, now = 0; now > before && now < _corners.Count;)
            (pose, before, now) = (Refine(pose, RoughShare).Pose, now, _agreeing.Count);
        return pose;
    }

    private ReadOnlySpan<Sighting> CornersOf(int member) => CollectionsMarshal.AsSpan(_corners).Slice(4 * member, 4);

    private bool Agrees(int member, in Pose pose, double share) =>
        Math.Sqrt(PoseRefinement.SquaredError(pose, CornersOf(member)) / 4) < share * _members[member].Sight.Pixels;

    private FittedPose Refine(in Pose start, double share)
    {
        _agreeing.Clear();
        for (int i = 0; i < _members.Count; i++)
        {
            if (Agrees(i, start, share))
                _agreeing.AddRange(CornersOf(i));
        }

        return PoseRefinement.Refine(start, CollectionsMarshal.AsSpan(_agreeing));
    }

    private readonly record struct Member(BoardMarker Place, FlatSight Sight);
}
