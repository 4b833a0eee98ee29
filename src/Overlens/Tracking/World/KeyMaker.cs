using System.Numerics;
using Overlens.Geometry;
using Overlens.Tracking.Features;

namespace Overlens.Tracking.World;

/// <summary>
/// Turns the present frame into a key frame: it observes what was found, and owns new points elsewhere.
/// </summary>
internal sealed class KeyMaker(RoomMap map, Scan scan, CameraFit fit)
{
    /// <summary>
    /// Square grey levels: noise makes weaker blobs, and from the second on no coarser one is better.
    /// </summary>
    private const float Weakest = 8, Strong = 60;

    /// <summary>The share by which a new point's nearness may differ from its neighbour's.</summary>
    private const double Doubt = 0.5;

    private readonly BlobFinder _blobs = new();
    private (Vec2 Pixel, float Strength, int Level)[] _best = [];

    /// <summary>Of what was found in each cell; 0 if nothing was.</summary>
    private double[] _nearness = [], _filled = [];

    /// <summary>Whether each cell has a point that will last.</summary>
    private bool[] _served = [];

    /// <param name="worldFromCamera">The frame's pose.</param>
    /// <param name="usual">The nearness to assume where nothing is known.</param>
    /// <param name="markers">What lies on these may be carried off, and gets no points.</param>
    /// <returns>Null if the map is full.</returns>
    [MethodImpl(Kernel)]
    public KeyFrame? Make(in Pose worldFromCamera, double usual, Landmarks markers)
    {
        if (_best.Length != scan.Cells)
        {
            (_best, _served) = (new (Vec2, float, int)[scan.Cells], new bool[scan.Cells]);
            (_nearness, _filled) = (new double[scan.Cells], new double[scan.Cells]);
        }

        if (map.Take(scan.Cells) is not { } key)
            return null;
        Array.Clear(_nearness);
        Array.Clear(_served);
        (double sum, int count) = (0, 0);
        foreach (ref readonly Measurement seen in fit.Measurements)
        {
            if (seen.Key == key || !(fit.Agrees(seen) || seen.Cell < 0))
                continue;
            ref MapPoint point = ref seen.Key.Points[seen.Index];
            point.Add(new(key.Slot, map.Made - 1, seen.Gauge));
            double nearness = Math.Max(seen.Suggested, 0.1 * seen.Nearness);
            double way = (seen.Direction
                + (seen.Key.WorldFromCamera.Translation - worldFromCamera.Translation) * nearness).Length;
            (sum, count) = (sum + Math.Log(nearness / way), count + 1);

            // A patch that has been stretched far is better replaced in time.
            if (seen.Cell >= 0)
                (_nearness[seen.Cell], _served[seen.Cell]) = (nearness / way, way is > 0.65 and < 1.6);
        }

        key.Reset(map.Made - 1, worldFromCamera, scan.Levels[0]);
        key.Rate = scan.Rate;
        key.Nearness = count > 0 ? Math.Exp(sum / count) : usual;
        Fill(key.Nearness);
        AddPoints(key, markers);
        ReadOnlySpan<Feature> features = scan.Features.Features;
        for (int i = 0; i < features.Length; i++)
        {
            Vector3 ray = Vector3.Normalize(scan.Features.Rays[i].Ray);
            if (scan.Lens.Project(Vec3.From(ray)) is var pixel && scan.Shows(pixel, 0)
                && key.Signs.Count < key.Signs.Capacity)
                key.Signs.Add(new(features[i].Descriptor, ray, (float)_filled[scan.CellOf(pixel)]));
        }

        return key;
    }

    /// <summary>
    /// Gives each cell the mean nearness of what was found around it, the nearer cells counting more.
    /// </summary>
    [MethodImpl(Kernel)]
    private void Fill(double usual)
    {
        const int Reach = 3;
        (int columns, int rows) = (scan.Columns, scan.Cells / scan.Columns);
        for (int cell = 0; cell < _filled.Length; cell++)
        {
            (int row, int column) = Math.DivRem(cell, columns);
            (double sum, double total) = (0.01 * usual, 0.01);
            for (int y = Math.Max(row - Reach, 0); y <= Math.Min(row + Reach, rows - 1); y++)
            {
                for (int x = Math.Max(column - Reach, 0); x <= Math.Min(column + Reach, columns - 1); x++)
                {
                    double own = _nearness[y * columns + x],
                        way = 1 + (x - column) * (x - column) + (y - row) * (y - row);
                    (sum, total) = (sum + own / (way * way), total + (own > 0 ? 1 / (way * way) : 0));
                }
            }

            _filled[cell] = sum / total;
        }
    }

    [MethodImpl(Kernel)]
    private void AddPoints(KeyFrame key, Landmarks markers)
    {
        Array.Clear(_best);
        for (int level = 0; level < Math.Min(3, scan.Levels.Count); level++)
        {
            foreach (Blob blob in _blobs.Find(scan.Levels[level], Scan.Cell >> level, Weakest))
            {
                Vec2 pixel = Octaves.FromLevel(blob.Pixel, level);
                ref (Vec2 Pixel, float Strength, int Level) best = ref _best[scan.CellOf(pixel)];
                if (best.Strength < Strong && blob.Strength > 3 * best.Strength && scan.Shows(pixel, 8 << level))
                    best = (pixel, blob.Strength, level);
            }
        }

        for (int cell = 0; cell < _best.Length; cell++)
        {
            (Vec2 pixel, float strength, int level) = _best[cell];
            if (strength == 0 || _served[cell])
                continue;
            (Vec3 ray, Vector3 right, Vector3 down) = scan.Rays(pixel);
            if (!(ray + Vec3.From(right)).IsFinite || markers.Covers(ray))
                continue;
            key.Add(new(ray, _filled[cell], Doubt)
            {
                Right = right,
                Down = down,
                Pixel = new((float)pixel.X, (float)pixel.Y),
                Lateness = (float)scan.Lateness(pixel),
                Level = level,
                LastFound = scan.Number,
            });
        }
    }
}
