using Overlens.Calibration.Mapping;
using Overlens.Geometry;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Tracking;
using Overlens.Tracking.Poses;

namespace Overlens.Calibration;

/// <summary>A marker whose place has been measured.</summary>
/// <param name="Marker">It, with its place in the frame of the lowest id.</param>
/// <param name="Views">How many views show it with others.</param>
/// <param name="Error">The RMS miss of its corners in those, in pixels.</param>
public sealed record MappedMarker(BoardMarker Marker, int Views, double Error);

/// <summary>Measures where markers stand from views that each show some of them, so that they can be a board.</summary>
/// <param name="targets">The markers and their sizes, as the tracker has them.</param>
public sealed class MarkerMapper(IEnumerable<MarkerTarget> targets)
{
    /// <summary>A long video is thinned to so many views, and a map has at most so many markers.</summary>
    private const int MostViews = 300, MostMarkers = 250;

    private readonly Catalog _catalog = new(targets);
    private readonly OrderedDictionary<(MarkerFamily Family, int Id), int> _sightings = [];
    private readonly List<MarkerSight[]> _views = [];
    private readonly List<string> _warnings = [];

    /// <summary>What the user should know of the last <see cref="Solve"/>.</summary>
    public IReadOnlyList<string> Warnings => _warnings;

    /// <summary>Takes the markers that a tracker found in one view. An id that shows twice is passed over.</summary>
    /// <exception cref="InputException">There are too many different markers.</exception>
    public void Add(ReadOnlySpan<Marker> markers, Lens lens)
    {
        MarkerSight[] view =
        [
            .. markers.ToArray().Where(marker => marker is { IsHeld: false, IsInferred: false })
                .GroupBy(marker => (marker.Family, marker.Id)).Where(prints => prints.Count() == 1)
                .Select(prints => Sight(prints.Single(), lens)).OfType<MarkerSight>(),
        ];
        if (view.Length < 2)
            return;
        _views.Add(view);
        Count(view, 1);
        if (_views.Count <= MostViews)
            return;

        // Of the views whose markers are all seen most often, one from amid the others.
        MarkerSight[] spare = _views.Index()
            .MaxBy(own => (own.Item.Min(sight => _sightings.GetAt(sight.Marker).Value),
                own.Index * _views[^1].Length * 7919 % 293)).Item;
        _views.Remove(spare);
        Count(spare, -1);
    }

    /// <summary>The markers that are tied to each other by views, by family and id.</summary>
    /// <exception cref="InputException">No view shows two markers.</exception>
    public IReadOnlyList<MappedMarker> Solve()
    {
        if (_views.Count == 0)
            throw new InputException(
                "No view shows two markers at once. Film them so that neighbours are seen together.");
        int origin = Enumerable.Range(0, _sightings.Count).MaxBy(marker => _sightings.GetAt(marker).Value);
        Pose?[] places = Guess(origin);
        MarkerSight[][] views =
        [
            .. _views.Where(view => places[view[0].Marker] is not null)
                .Select((view, index) => view.Select(sight => sight with { View = index }).ToArray()),
        ];
        var bundle = new MarkerBundle(
            views, new Pose[views.Length], [.. places.Select(place => place ?? Pose.Identity)], origin);
        for (int round = 0; round < 3; round++)
        {
            bundle = (bundle with
            {
                Cameras = [.. views.Select(view =>
                Camera(view, marker => bundle.Markers[marker]))]
            }).Minimize(LevenbergMarquardt.Rough);
            foreach (IGrouping<int, MarkerSight> own in views.SelectMany(view => view).GroupBy(sight => sight.Marker)
                .Where(own => own.Key != origin))
                bundle.Markers[own.Key] = Place([.. own], view => bundle.Cameras[view], bundle.Markers[own.Key]);
        }

        _warnings.Clear();
        bundle = bundle.Minimize();
        if (LensBend.Refit(bundle) is not { } truer)
            return Report(bundle, places);
        _warnings.Add("The camera file leaves some of the lens's distortion out. The map allows for that, but "
            + "tracking doesn't: run overlens calibrate.");
        return Report(truer, places);
    }

    /// <summary>Of each known marker's two poses, the one that suits all of them best.</summary>
    private static Pose Camera(MarkerSight[] view, Func<int, Pose> place)
    {
        Sighting[] corners = [.. view.SelectMany(sight =>
            sight.Corners.Select(corner => corner with { Point = place(sight.Marker) * corner.Point }))];
        return view.Take(8).SelectMany(sight =>
            new[] { sight.First, sight.Second }.Select(pose => pose * place(sight.Marker).Inverse()))
            .SelectMany(pose => new[] { pose, PoseRefinement.Refine(pose, corners).Pose })
            .MinBy(pose => view.Sum(sight => sight.Cost(pose * place(sight.Marker))));
    }

    /// <summary>The same for a marker, given the cameras.</summary>
    private static Pose Place(MarkerSight[] sights, Func<int, Pose> camera, Pose? present) =>
        sights.Where((_, i) => i % (sights.Length / 20 + 1) == 0)
            .SelectMany(sight =>
                new[] { sight.First, sight.Second }.Select(pose => camera(sight.View).Inverse() * pose))
            .Concat(present is { } own ? [own] : [])
                .MinBy(pose => sights.Sum(sight => sight.Cost(camera(sight.View) * pose)));

    private void Count(MarkerSight[] view, int change)
    {
        foreach (MarkerSight sight in view)
            _sightings.SetAt(sight.Marker, _sightings.GetAt(sight.Marker).Value + change);
    }

    private MarkerSight? Sight(Marker marker, Lens lens)
    {
        if (_catalog.Squares.Concat(_catalog.Pictures)
            .FirstOrDefault(own => own.Name == marker.Family) is not { } family
            || _catalog.SizeOf(family, marker.Id) is not { } size || lens.View(marker.Corners) is not { } view)
            return null;
        if (_sightings.TryAdd((family, marker.Id), 0) && _sightings.Count > MostMarkers)
            throw new InputException($"A map may have {MostMarkers} markers. Measure them in parts.");
        var flat = new FlatSight(family, marker.Id, view, 0, 0) { Sides = new(1, family.AspectOf(marker.Id)) };
        Sighting[] corners =
            [.. Enumerable.Range(0, 4).Select(i => Sighting.Through(lens, flat.Point(i, size), view.Corner(i)))];
        (Pose first, Pose second) = flat.Poses(size);
        return new(0, _sightings.IndexOf((family, marker.Id)), corners, PoseRefinement.Refine(first, corners).Pose,
            PoseRefinement.Refine(second, corners).Pose);
    }

    /// <summary>Grows from one marker, always by the one that most views tie to those so far.</summary>
    private Pose?[] Guess(int origin)
    {
        var places = new Pose?[_sightings.Count];
        places[origin] = Pose.Identity;
        while (_views.Index().Where(view => view.Item.Any(sight => places[sight.Marker] is not null))
            .SelectMany(view => view.Item.Where(sight => places[sight.Marker] is null)
                .Select(sight => sight with { View = view.Index }))
            .GroupBy(sight => sight.Marker).MaxBy(sights => sights.Count()) is { } next)
        {
            MarkerSight[] some = [.. next.Where((_, i) => i % (next.Count() / 20 + 1) == 0)];
            Dictionary<int, Pose> cameras = some.ToDictionary(
                sight => sight.View,
                sight => Camera([.. _views[sight.View].Where(known => places[known.Marker] is not null)], marker =>
                    places[marker]!.Value));
            places[next.Key] = Place(some, view => cameras[view], null);
        }

        return places;
    }

    private MappedMarker[] Report(MarkerBundle bundle, Pose?[] places)
    {
        const double Poor = 3;
        IGrouping<int, MarkerSight>[] found =
        [
            .. bundle.Views.SelectMany(view => view).GroupBy(sight => sight.Marker)
                .OrderBy(own => _sightings.GetAt(own.Key).Key.Family.Name, StringComparer.Ordinal)
                    .ThenBy(own => _sightings.GetAt(own.Key).Key.Id),
        ];
        Pose fromBundle = bundle.Markers[found[0].Key].Inverse();
        MappedMarker[] mapped =
        [
            .. from own in found
               let key = _sightings.GetAt(own.Key).Key
               let marker = new BoardMarker(
                   key.Family, key.Id, _catalog.SizeOf(key.Family, key.Id)!.Value, fromBundle * bundle.Markers[own.Key])
               select new MappedMarker(
                   marker, own.Count(), Math.Sqrt(own.Average(sight => sight.Squares(bundle.Seen(sight))))),
        ];
        _warnings.AddRange(_sightings.Keys.Where((_, i) => places[i] is null).Select(key =>
            $"{key.Family} id {key.Id} was never seen together with the others, and is left out."));
        _warnings.AddRange(mapped.Where(own => own.Views == 1 || !(own.Error < Poor))
            .Select(own => $"{own.Marker.Family} id {own.Marker.Id} "
            + (own.Views == 1 ? "hangs by one view, so nothing checks its place. Film it from another side too."
                : "doesn't fit its views. Check its size and the camera file, and that it is flat, unmoved and "
                    + "printed once.")));
        return mapped;
    }
}
