using Overlens.Geometry;

namespace Overlens.Tracking.World;

/// <summary>
/// An anchor on the plane that has most of the points in sight: in the middle, or where the user points.
/// </summary>
internal sealed class Ground(RoomMap map)
{
    private const int Trials = 120, FewestPoints = 20;

    /// <summary>The share of its distance by which a point of a plane may be off it.</summary>
    private const double Flatness = 0.015;

    private readonly List<Vec3> _points = new(1024);
    private KeyFrame? _key;
    private Pose _keyFromGround;
    private Vec3? _pointed;

    public Pose? WorldFromGround => _key?.WorldFromCamera * _keyFromGround;

    public void Clear() => (_key, _pointed) = (null, null);

    /// <summary>Asks for it to be put where a direction in the world meets the ground, once that is known.</summary>
    public void Point(Vec3 direction) => _pointed = direction;

    public void Update(CameraFit fit, in Pose worldFromCamera)
    {
        if (_key is not null && _pointed is null)
            return;
        _points.Clear();
        foreach (ref readonly Measurement seen in fit.Measurements)
        {
            if (fit.Agrees(seen) && seen.Key.Points[seen.Index] is { IsSettled: true, Count: > 1 } point)
                _points.Add(seen.Key.Place(point) - worldFromCamera.Translation);
        }

        if (_points.Count < FewestPoints || Plane(worldFromCamera.Axes) is not { } plane)
            return;

        // Beyond the plane's own points, the nearest of them is a better place than the horizon.
        Vec3 ray = (_pointed ?? worldFromCamera.Axes.Z).Normalized(), place = default;
        double best = double.MinValue;
        foreach (Vec3 point in _points)
        {
            if (IsOn(plane, point) && point.Normalized().Dot(ray) > best)
                (best, place) = (point.Normalized().Dot(ray), point);
        }

        if (plane.Dot(ray) * place.Length > 0.5 && (_pointed is not null || best > 0.995))
            place = ray;
        (Vec3 up, Vec3 right) = (-plane.Normalized(), worldFromCamera.Axes.X);
        right = (right - up * right.Dot(up)).Normalized();
        var pose = new Pose(
            new Mat3(right, up.Cross(right), up), worldFromCamera.Translation + place * (1 / plane.Dot(place)));
        _key?.Pins -= 1;
        (_key, _pointed) = (map.Nearest(worldFromCamera), null);
        _key.Pins++;
        _keyFromGround = _key.WorldFromCamera.Inverse() * pose;
    }

    private static bool IsOn(Vec3 plane, Vec3 point) =>
        Math.Abs(plane.Dot(point) - 1) < Flatness * point.Length * plane.Length;

    /// <summary>
    /// The vector whose dot product with its points is 1. A floor is preferred to a wall with as many.
    /// </summary>
    [MethodImpl(Kernel)]
    private Vec3? Plane(in Mat3 camera)
    {
        (Vec3 best, double most, uint state) = (default, 0, 1);
        Vec3 Draw() => _points[(int)((state = state * 747796405 + 2891336453) >> 8) % _points.Count];
        for (int trial = 0; trial < Trials; trial++)
        {
            Vec3 a = Draw(), normal = (Draw() - a).Cross(Draw() - a), plane = normal * (1 / normal.Dot(a));
            int count = 0;
            foreach (Vec3 point in _points)
                count += IsOn(plane, point) ? 1 : 0;
            double worth = count * (1 + Math.Max(plane.Normalized().Dot(camera.Y), 0));
            if (count >= Math.Max(FewestPoints, _points.Count / 6) && worth > most)
                (best, most) = (plane, worth);
        }

        Span<double> matrix = stackalloc double[9], right = stackalloc double[3];
        foreach (Vec3 point in _points)
        {
            if (IsOn(best, point))
                NormalEquations.Add(matrix, right, [point.X, point.Y, point.Z], 1, 1 / point.Dot(point));
        }

        return most > 0 && NormalEquations.Solve(matrix, right) ? new(right[0], right[1], right[2]) : null;
    }
}
