using Overlens.Geometry;
using Overlens.Simd;
using Overlens.Tracking.Features;

namespace Overlens.Tracking.World;

/// <summary>
/// Finds the map's points in a frame, from coarse to fine, and with them the camera. Patches come from the key frames,
/// not from the frame before, so a known place has no drift.
/// </summary>
internal sealed class PointSearch(RoomMap map, Scan scan, CameraFit fit) : IKernel
{
    /// <summary>Frames: a point that has not been found for longer may have been left behind by drift.</summary>
    public const int StaleFrames = 20;

    private const int CoarsePatches = 70;

    private const float Alike = 0.75f;

    /// <summary>Pixels of a level: no patch is known better, since its slant isn't.</summary>
    private const float LeastDeviation = 0.5f;

    private readonly PatchMatcher _matcher = new();
    private Choice[] _choices = [];
    private Pose _pose;
    private int _level, _chosen;
    private bool _isLast;

    /// <summary>How many cells the last pass had a point for, and how many of those agreed.</summary>
    public int Tried { get; private set; }

    public int Agreed { get; private set; }

    /// <summary>Chooses up to two points for each cell, and returns how many cells have one.</summary>
    [MethodImpl(Kernel)]
    public int Choose(in Pose worldFromCamera, bool onlyStale = false)
    {
        if (_choices.Length != 2 * scan.Cells)
            _choices = new Choice[2 * scan.Cells];
        Array.Clear(_choices);
        (Pose cameraFromWorld, _chosen) = (worldFromCamera.Inverse(), 0);
        foreach (KeyFrame key in map.Keys)
        {
            (Pose relative, double age) = (cameraFromWorld * key.WorldFromCamera, 1 - (double)key.Serial / map.Made);
            Span<MapPoint> points = key.Points;
            for (int i = 0; i < points.Length; i++)
            {
                ref readonly MapPoint point = ref points[i];
                bool stale = point.LastFound < scan.Number - StaleFrames;
                if (point.IsDead || point.IsCorner || (onlyStale && !stale))
                    continue;
                Vec3 ray = relative.Axes * Vec3.From(point.Ray), toPoint = ray + relative.Translation * point.Guess;
                if (!scan.MayShow(toPoint))
                    continue;
                double way = toPoint.Length, slant = ray.Dot(toPoint) / way, zoom = Math.Max(way, 1 / way);
                if (slant < 0.7 || zoom > 2.6 || scan.Lens.Project(toPoint) is var pixel && !scan.Shows(pixel, 7))
                    continue;
                var choice = new Choice(key, i, 10 + 4 * slant - 0.5 * zoom + 0.4 * age + (point.IsSettled ? 0.3 : 0)
                    - 0.25 * point.Misses - (stale ? 0.3 : 0));
                Span<Choice> cell = _choices.AsSpan(2 * scan.CellOf(pixel), 2);
                _chosen += cell[0].Key is null ? 1 : 0;
                (cell[0], cell[1]) = choice.Score > cell[0].Score ? (choice, cell[0])
                    : (cell[0], choice.Score > cell[1].Score ? choice : cell[1]);
            }
        }

        return _chosen;
    }

    /// <summary>Improves a pose with the chosen points. False if too few of them bear it out.</summary>
    public bool Align(ref Pose worldFromCamera, int coarsest, int finest = 0)
    {
        for (_level = Math.Min(coarsest, scan.Levels.Count - 1); _level >= finest; _level--)
        {
            (_pose, _isLast) = (worldFromCamera, _level == 0);
            scan.Assume(_pose, map.Newest.Nearness);
            Dispatch.Run(this);
            Agreed = fit.Solve(ref _pose, _isLast ? 5 : 4);
            if (Agreed >= Math.Max(6, Tried / 8))
                worldFromCamera = _pose;
            else if (_level < coarsest - 1 || _level == finest)
                return false;
        }

        return Agreed >= 12 && Agreed >= (Agreed >= 50 ? 0.2 : 0.33) * Tried && Agreed >= 0.5 * fit.Measurements.Length;
    }

    /// <summary>Notes in the chosen points whether they were found. One that keeps failing dies.</summary>
    [MethodImpl(Kernel)]
    public void Account()
    {
        foreach (ref readonly Choice choice in _choices.AsSpan())
        {
            if (choice.WasTried && choice.Key!.Points[choice.Index].LastFound >= scan.Number - StaleFrames)
                choice.Key.Points[choice.Index].Misses++;
        }

        foreach (ref readonly Measurement seen in fit.Measurements)
        {
            ref MapPoint point = ref seen.Key.Points[seen.Index];
            if (fit.Agrees(seen))
                (point.LastFound, point.Finds, point.Misses, point.Guess) =
                    (scan.Number, point.Finds + 1, 0, seen.Suggested);
        }

        foreach (ref readonly Choice choice in _choices.AsSpan())
        {
            if (!choice.WasTried)
                continue;
            ref MapPoint point = ref choice.Key!.Points[choice.Index];
            point.IsDead |= point.Count < 2 && point.Misses > 4 + point.Finds / 2;
        }
    }

    [MethodImpl(Kernel)]
    public void Run<TWidth>()
        where TWidth : unmanaged
    {
        (Pose cameraFromWorld, double due) = (_pose.Inverse(), 0);
        fit.Clear();
        Tried = 0;
        for (int cell = 0; cell < scan.Cells; cell++)
        {
            if (_choices[2 * cell].Key is null || (!_isLast && (due += (double)CoarsePatches / _chosen) < 1))
                continue;
            due %= 1;
            (bool tried, bool found) = (false, false);
            for (int i = 2 * cell; i < 2 * cell + (_isLast ? 2 : 1) && !found && _choices[i].Key is { } key; i++)
            {
                // A blurred frame has nothing at its finest levels.
                int finest = Math.Max(_level, key.Points[_choices[i].Index].Level);
                for (int level = finest; level <= Math.Min(_isLast ? 2 : finest, scan.Levels.Count - 1)
                    && !found; level++)
                {
                    bool? outcome = Match<TWidth>(key, _choices[i].Index, cameraFromWorld, level, cell);
                    (tried, found) = (tried || outcome is not null, outcome == true);
                    _choices[i].WasTried |= _isLast && outcome is not null;
                }
            }

            Tried += tried ? 1 : 0;
        }
    }

    /// <summary>Null if it can't be tried.</summary>
    [MethodImpl(Kernel)]
    private bool? Match<TWidth>(KeyFrame key, int index, in Pose cameraFromWorld, int level, int cell)
        where TWidth : unmanaged
    {
        ref readonly MapPoint point = ref key.Points[index];
        Pose relative = cameraFromWorld * key.WorldFromCamera;
        Vec3 toPoint = relative.Axes * Vec3.From(point.Ray) + relative.Translation * point.Guess;
        toPoint = scan.Swept(toPoint, -scan.Lateness(toPoint));
        Vec2 pixel = scan.Lens.Project(toPoint);
        var axes = new Mat2(
            scan.Lens.Project(toPoint + relative.Axes * Vec3.From(point.Right)) - pixel,
            scan.Lens.Project(toPoint + relative.Axes * Vec3.From(point.Down)) - pixel);
        int size = 1 << level;
        if (!(axes.Determinant > 0.05) || !_matcher.Match<TWidth>(
            key.Levels, new(point.Pixel.X, point.Pixel.Y), axes.Inverse() * size, scan.Levels[level],
            Octaves.ToLevel(pixel, level), out PatchMatch match))
            return null;
        pixel += match.Shift * size;
        if (!(match.Likeness > Alike && match.Gain is > 0.25f and < 4 && scan.Shows(pixel, 1)))
            return false;

        // Where the patch is finer than its source, it is no surer than that.
        double least = LeastDeviation * Math.Max(1, Math.Sqrt(axes.Determinant) / size);
        double Sureness(float own) => own / Math.Sqrt(1 + own * own * least * least) / size;
        Gauge gauge = scan.Gauge(
            pixel, match.Direction * Sureness(match.Sureness),
                Mat2.Turn(match.Direction).Y * Sureness(match.CrossSureness));
        if (!float.IsFinite(gauge.First.X))
            return false;
        fit.Add(Measurement.Of(key, index, gauge) with { Cell = cell });
        return true;
    }

    private record struct Choice(KeyFrame? Key, int Index, double Score)
    {
        public bool WasTried;
    }
}
