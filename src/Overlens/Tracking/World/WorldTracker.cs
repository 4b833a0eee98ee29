using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Tracking.Poses;

namespace Overlens.Tracking.World;

/// <summary>
/// Tracks the camera in a map that it makes as it goes, and keeps markers in their places out of sight.
/// </summary>
internal sealed class WorldTracker
{
    /// <summary>Without a marker, the first view is taken to be so many metres from what it shows.</summary>
    private const double AssumedDistance = 0.7;

    /// <summary>The share of a correction that is still held back after a frame.</summary>
    private const double Easing = 0.75;

    /// <summary>Standard deviations of the old points: less drift is left to the adjustment.</summary>
    private const double LeastDrift = 8;

    /// <summary>The share of the distance by which the camera's place is thought to have drifted.</summary>
    private const double UsualDrift = 0.004;

    /// <summary>The share of the distance from which a correction would show as a jump.</summary>
    private const double Leap = 0.015;

    /// <summary>A first view needs so many points, unless it has a marker.</summary>
    private const int FewestPoints = 25;

    private readonly RoomMap _map = new();
    private readonly Scan _scan = new();
    private readonly CameraFit _fit = new(), _spareFit = new();
    private readonly PointSearch _search, _oldSearch;
    private readonly Recognition _recognition;
    private readonly KeyMaker _maker;
    private readonly Adjustment _adjustment;
    private readonly Landmarks _landmarks;
    private readonly Ground _ground;

    /// <summary>The camera in the map; its step in the last frame; what is held back of a correction.</summary>
    private Pose _pose = Pose.Identity, _step = Pose.Identity, _heldBack = Pose.Identity;
    private Pose _mapFromWorld = Pose.Identity;
    private int _lostFrames, _keyFrame = int.MinValue;

    public WorldTracker()
    {
        (_search, _oldSearch, _recognition) =
            (new(_map, _scan, _fit), new(_map, _scan, _spareFit), new(_map, _scan, _spareFit));
        (_maker, _adjustment, _landmarks, _ground) =
            (new(_map, _scan, _fit), new(_map, _scan), new(_map, _scan), new(_map));
    }

    public Pose? CameraFromWorld { get; private set; }

    public WorldNotes Notes { get; } = new();

    /// <summary>Moves the ground's anchor to where a ray of the last frame meets the ground.</summary>
    public void Point(Vec3 ray) => _ground.Point(_pose.Axes * ray);

    /// <summary>Takes a frame and its markers, and adds those that it knows of out of sight.</summary>
    public void Track(LumaView luma, Lens lens, double seconds, List<Marker> markers, Catalog catalog)
    {
        // A map of a few views that has been lost for a second is not worth waiting for.
        if (_scan.Next(luma, lens) || (_map.Made < 3 && _lostFrames > (_landmarks.Origin is null ? 2 : 30)))
            Forget();
        _adjustment.Step();
        Pose before = _pose, expected = _pose * _step;
        (_scan.Before, _scan.Rate) = (_lostFrames == 0 && _map.Made > 0 ? (before, seconds) : null, default);
        _landmarks.See(markers, catalog, expected.Inverse());
        bool isFirst = _map.Made == 0, placed = isFirst ? Begin(catalog) : Follow(expected);
        bool follows = placed && !isFirst && _lostFrames == 0;
        if (follows && IsLeap(expected, _pose) && HasRejoined())
            HoldBack(expected);
        else
            _step = follows ? before.Inverse() * _pose : Pose.Identity;
        (_lostFrames, CameraFromWorld) = (placed || _map.Made == 0 ? 0 : _lostFrames + 1, null);
        Notes.Add(placed, hasMap: _map.Made > 0, _scan);
        if (!placed)
            return;
        if (_scan.Number == _keyFrame + 1 && _scan.Before is not null)
        {
            // Only the frame after a key frame tells how fast that one was turning.
            Vec3 change = (_scan.Rate - _map.Newest.Rate) * (_map.Newest.Rate == default ? 1 : 0.5);
            _map.Newest.Rate += change;
            _map.Straighten(0, change * _scan.Readout);
            if (_map.Made == 1 && !TryAt(_pose, 2))
                _fit.Clear();
        }

        int made = isFirst ? 0 : _map.Made;
        if (!isFirst)
            Extend();
        _keyFrame = _map.Made > made ? _scan.Number : _keyFrame;
        if (_landmarks.Origin is { HasMoved: false, First: >= 0 } origin)
            _mapFromWorld = origin.WorldFromMarker;
        _heldBack = new(_heldBack.Rotation * Easing, _heldBack.Translation * Easing);
        Pose shown = (_pose * _heldBack).Inverse();
        CameraFromWorld = shown * _mapFromWorld;
        _landmarks.Infer(markers, shown, lens);
        if (catalog.GroundSize is { } size && _ground.WorldFromGround is { } ground)
        {
            Span<Vec3> corners = stackalloc Vec3[4];
            for (int i = 0; i < 4; i++)
                corners[i] = SquareView.CornerOfMarker(i, size);
            Pose seen = shown * ground;
            Quad outline = Landmarks.Outline(lens, seen, corners);
            markers.Add(new(Place.Ground.Name, 0, outline, seen, 0) { IsInferred = true });
            Notes.HadGround = true;
        }
    }

    /// <summary>Whether the fit has just gone over to points that were left behind long ago.</summary>
    private bool HasRejoined()
    {
        int count = 0;
        foreach (ref readonly Measurement seen in _fit.Measurements)
            count += _fit.Agrees(seen) && seen.Key.Serial < _map.Made - 10
                && seen.Key.Points[seen.Index].LastFound < _scan.Number - PointSearch.StaleFrames ? 1 : 0;
        return count > 0.2 * _search.Agreed;
    }

    private bool IsLeap(in Pose from, in Pose to) =>
        _landmarks.Origin is not null && (to.Translation - from.Translation).Length * _map.Newest.Nearness > Leap;

    /// <summary>Has what is shown go on from a pose that the camera's has just replaced, and ease over.</summary>
    private void HoldBack(in Pose replaced) => _heldBack = _pose.Inverse() * replaced * _heldBack;

    private void Forget()
    {
        Notes.Restarts += _map.Made > 1 ? 1 : 0;
        _map.Clear();
        _landmarks.Clear();
        _ground.Clear();
        _adjustment.Stop();
        (_mapFromWorld, _heldBack, _lostFrames) = (Pose.Identity, Pose.Identity, 0);
        _scan.Readout = Adjustment.UsualReadout;
    }

    /// <summary>Starts the map at the first marker, or if none is sought, at the first view that has detail.</summary>
    private bool Begin(Catalog catalog)
    {
        Landmark? marker = _landmarks.Largest(known: false);
        if (marker is null && !catalog.IsEmpty)
            return false;
        _pose = marker?.Marker.CameraFromMarker.Inverse() ?? Pose.Identity;
        _fit.Clear();
        KeyFrame key = _maker.Make(
            _pose, 1 / (marker?.Marker.CameraFromMarker.Translation.Length ?? AssumedDistance), _landmarks)!;
        _landmarks.Enter(key);
        if (marker is null && key.Points.Length < FewestPoints)
            _map.Clear();
        return _map.Made > 0;
    }

    /// <summary>Looks where the camera is expected, then where a marker says, then where its features say.</summary>
    private bool Follow(in Pose expected)
    {
        if (_lostFrames < 3 && TryAt(expected, _scan.CoarseLevel + 1) && _search.Agreed > 0.5 * _search.Tried)
            return true;
        (Pose best, int most) = (_pose, 0);
        Landmark? marker = _landmarks.Largest(known: true);
        Pose? byMarker = marker?.WorldFromMarker * marker?.Marker.CameraFromMarker.Inverse();
        ReadOnlySpan<(int Votes, Pose Pose)> leads = _recognition.Leads(_pose);
        Pose last = _pose;
        for (int i = -2; i < Math.Min(leads.Length, 2); i++)
        {
            Pose? start = i == -2 ? (_lostFrames < 3 ? expected : null) : i == -1 ? byMarker : leads[i].Pose;
            if (start is { } pose && TryAt(pose, _scan.CoarseLevel + 1) && _search.Agreed > most)
                (best, most) = (_pose, _search.Agreed);
        }

        if (most > 0 && TryAt(best, 1))
            return true;

        // On a plain wall the marker is all there is.
        _fit.Clear();
        _pose = byMarker ?? last;
        return byMarker is not null;
    }

    private bool TryAt(Pose pose, int coarsest)
    {
        _search.Choose(pose);
        if (!_search.Align(ref pose, coarsest))
            return false;
        _pose = pose;
        return true;
    }

    private void Extend()
    {
        bool found = _fit.Measurements.Length > 0;
        if (found)
            _search.Account();
        bool isBent = found && TakeOutDrift();
        Pose followed = _pose;
        Reconcile();
        if (found && IsLeap(followed, _pose))
            HoldBack(followed);
        _landmarks.Refine(_pose);
        if (_adjustment.IsDone)
            _ground.Update(_fit, _pose);
        double difference = RoomMap.Difference(_map.Nearest(_pose), _pose);
        bool isThin = !found || _search.Agreed < 0.6 * _search.Tried || _search.Agreed < 0.25 * _scan.Cells;
        bool isDue = difference > (isThin ? 0.4 : _map.Made < 4 ? 0.5 : 1) || isBent || _landmarks.AreWaiting();
        if (!isDue || _maker.Make(_pose, _map.Newest.Nearness, _landmarks) is not { } key)
            return;
        _landmarks.Enter(key);
        _adjustment.Start(_fit.Measurements, hasMarker: _landmarks.Origin is not null);
        if (_landmarks.Origin is not null)
            return;
        _adjustment.SettleRelief();
        _pose = key.WorldFromCamera;
    }

    /// <summary>
    /// Has the markers join the fit. Points of unknown distance leave the pose open, so it starts from the largest
    /// marker's, and keeps that unless the points object. Then that marker has been moved.
    /// </summary>
    private void Reconcile()
    {
        int patches = _fit.Measurements.Length;
        if (_landmarks.Largest(known: true) is { } marker && patches > 0)
        {
            int before = _fit.Solve(ref _pose, 0);
            double scatter = _fit.Scatter;
            Pose start = marker.WorldFromMarker * marker.Marker.CameraFromMarker.Inverse();
            if (_landmarks.IsAstray(marker, _pose))
            {
                _landmarks.AddCorners(_fit, marker);
                if (_fit.Solve(ref start, 6) > 0.8 * before && _fit.Scatter < 1.3 * scatter
                    && !_landmarks.IsAstray(marker, start))
                    _pose = start;
                _fit.Truncate(patches);
            }
        }

        _landmarks.Measure(_fit, _pose);
        _fit.Solve(ref _pose, _fit.Measurements.Length > patches ? 3 : 0);
    }

    /// <summary>
    /// Where points that were left behind come back into view, or a marker does, they say where the camera really is.
    /// </summary>
    private bool TakeOutDrift()
    {
        // A strip of points can't tell a step from a turn, so the step is kept as small as they allow.
        (Pose truer, int since) = (_pose, -1);
        _spareFit.Tether = (_pose.Translation, UsualDrift / _map.Newest.Nearness);

        // The search costs as much as the tracking, and drift is slow.
        bool isDue = _scan.Number % 2 == 0;
        if (isDue && _oldSearch.Choose(_pose, onlyStale: true) >= Math.Max(30, 0.2 * _scan.Cells)
            && _oldSearch.Align(ref truer, _scan.CoarseLevel + 1)
            && _oldSearch.Agreed >= Math.Max(30, 0.5 * _oldSearch.Tried))
        {
            foreach (ref readonly Measurement seen in _spareFit.Measurements)
                since += _spareFit.Agrees(seen) ? seen.Key.Serial : 0;
            since = Math.Max(since, 0) / _oldSearch.Agreed;
            _oldSearch.Account();
            _spareFit.Solve(ref _pose, 0);
            since = _spareFit.Scatter > LeastDrift ? since : -1;
        }
        else if (isDue && _landmarks.Largest(known: true) is { Marker.IsAmbiguous: false } marker
            && _landmarks.IsAstray(marker, _pose)
            && !IsTiedTo(marker.LastSerial))
        {
            (truer, since) = (marker.WorldFromMarker * marker.Marker.CameraFromMarker.Inverse(), marker.LastSerial);
        }

        _spareFit.Tether = null;
        if (since < 0 || since >= _map.Made - 4)
            return false;
        _map.Bend(since, _pose, truer);
        (Pose drifted, _pose) = (_pose, truer);
        HoldBack(drifted);
        if (!TryAt(truer, 2))
            _fit.Clear();
        return true;
    }

    /// <summary>Whether the frame shows enough of what the map had by some key frame.</summary>
    private bool IsTiedTo(int serial)
    {
        int count = 0;
        foreach (ref readonly Measurement seen in _fit.Measurements)
            count += _fit.Agrees(seen) && seen.Key.Serial <= serial ? 1 : 0;
        return count >= 10;
    }
}
