using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Overlens.Geometry;

namespace Overlens.Tracking.World;

/// <summary>A point of the map as the present frame shows it.</summary>
internal struct Measurement(KeyFrame key, int index, in Gauge gauge)
{
    public readonly KeyFrame Key = key;

    /// <summary>Among the key frame's points; -1 for one of its signs.</summary>
    public readonly int Index = index;

    public readonly Gauge Gauge = gauge;

    /// <summary>From the key frame to the point, in the world.</summary>
    public Vec3 Direction;

    public double Nearness, Variance, Weight = 1;

    /// <summary>After a fit: the miss in standard deviations, and the nearness that would suit it best.</summary>
    public double Miss, Suggested;

    /// <summary>
    /// The cell of the frame that it is in; -1 for a marker's corner, which is no mismatch however far off.
    /// </summary>
    public int Cell;

    public static Measurement Of(KeyFrame key, int index, in Gauge gauge)
    {
        ref readonly MapPoint point = ref key.Points[index];
        return new(key, index, gauge)
        {
            Direction = key.WorldFromCamera.Axes * Vec3.From(point.Ray),
            Nearness = point.Nearness,
            Variance = point.Variance,

            // What has only just been seen may be someone walking by.
            Weight = point.Count == 0 && !point.IsCorner ? 0.3 : 1,
        };
    }
}

/// <summary>
/// Solves the camera's pose from measurements. A point counts along its epipolar line only as far as its distance is
/// known, and far-off ones count ever less.
/// </summary>
internal sealed class CameraFit
{
    /// <summary>
    /// Usual misses: at the first a measurement has a quarter of its weight, and beyond the second it is wrong.
    /// </summary>
    private const double Softness = 2.5, Outlier = 3;

    /// <summary>Standard deviations: the usual miss is never taken to be more.</summary>
    private const double MostScatter = 2;

    private readonly List<Measurement> _measurements = new(2048);

    public Span<Measurement> Measurements => CollectionsMarshal.AsSpan(_measurements);

    /// <summary>The usual miss after the last fit.</summary>
    public double Scatter { get; private set; }

    /// <summary>A place that the camera is thought to be near, and the standard deviation of that.</summary>
    public (Vec3 Place, double Doubt)? Tether { get; set; }

    public void Clear() => _measurements.Clear();

    public void Truncate(int count) => CollectionsMarshal.SetCount(_measurements, count);

    public void Add(in Measurement measurement) => _measurements.Add(measurement);

    public bool Agrees(in Measurement measurement) => measurement.Miss < Outlier * Math.Min(Scatter, MostScatter);

    /// <summary>Improves a pose, and returns how many agree with it.</summary>
    [MethodImpl(Kernel)]
    public int Solve(ref Pose worldFromCamera, int rounds)
    {
        Span<double> matrix = stackalloc double[36], step = stackalloc double[6];
        if (rounds > 0)
            Sum(worldFromCamera, matrix, step, weighs: false);
        for (int round = 0; round < rounds && _measurements.Count > 2; round++)
        {
            Scatter = UsualMiss();
            Sum(worldFromCamera, matrix, step, weighs: true);
            if (Tether is var (place, doubt))
            {
                (Vec3 way, double weight) = (place - worldFromCamera.Translation, Scatter * Scatter / (doubt * doubt));
                (matrix[21], matrix[28], matrix[35]) = (matrix[21] + weight, matrix[28] + weight, matrix[35] + weight);
                (step[3], step[4], step[5]) =
                    (step[3] + weight * way.X, step[4] + weight * way.Y, step[5] + weight * way.Z);
            }

            for (int i = 0; i < 6; i++)
                matrix[7 * i] = matrix[7 * i] * 1.0001 + 1;
            if (!NormalEquations.Solve(matrix, step))
                return 0;
            worldFromCamera = new(
                Mat3.Rotation(new(step[0], step[1], step[2])) * worldFromCamera.Axes,
                worldFromCamera.Translation + new Vec3(step[3], step[4], step[5]));
        }

        // Rounding would else grow with each prediction, until the axes are none.
        worldFromCamera = new(worldFromCamera.Rotation, worldFromCamera.Translation);
        Sum(worldFromCamera, matrix, step, weighs: false);
        (Scatter, int agreeing) = (UsualMiss(), 0);
        foreach (ref readonly Measurement measurement in Measurements)
            agreeing += Agrees(measurement) ? 1 : 0;
        return agreeing;
    }

    /// <summary>Each pass leaves out more of the outliers, so this comes down to the others' mean miss.</summary>
    [MethodImpl(Kernel)]
    private double UsualMiss()
    {
        double usual = 1e6;
        for (int pass = 0; pass < 4; pass++)
        {
            (double sum, double total, double scale) = (0, 1e-9, 1 / (4 * usual * usual));
            foreach (ref readonly Measurement measurement in Measurements)
            {
                double weight = 1 / (1 + measurement.Miss * measurement.Miss * scale);
                (sum, total) = (sum + weight * weight * measurement.Miss, total + weight * weight);
            }

            usual = Math.Max(sum / total, 1);
        }

        return usual;
    }

    [MethodImpl(Kernel)]
    private void Sum(in Pose pose, Span<double> matrix, Span<double> step, bool weighs)
    {
        matrix.Clear();
        step.Clear();
        foreach (ref Measurement seen in Measurements)
        {
            Vec3 baseline = seen.Key.WorldFromCamera.Translation - pose.Translation;
            Vec3 toPoint = seen.Direction + baseline * seen.Nearness;
            double shrink = 1 / toPoint.Length;
            (Vec3 a, Vec3 b) = (pose.Axes * Vec3.From(seen.Gauge.First), pose.Axes * Vec3.From(seen.Gauge.Second));
            Vec2 byNearness = new Vec2(a.Dot(baseline) + 1e-9, b.Dot(baseline)) * shrink;
            double slope = byNearness.Length, trust = 1 / (1 + slope * slope * seen.Variance);
            (double cos, double sin) = byNearness * (1 / slope);
            (Vec3 along, Vec3 across) = ((a * cos + b * sin) * shrink, (b * cos - a * sin) * shrink);
            (double first, double second) = (along.Dot(toPoint), across.Dot(toPoint));
            seen.Miss = Math.Sqrt(first * first * trust + second * second);
            seen.Suggested = Math.Max(seen.Nearness - first * slope * seen.Variance * trust, 0.01 * seen.Nearness);
            if (!weighs)
                continue;
            double root = seen.Cell < 0 ? 1 / Math.Sqrt(1 + seen.Miss / (4 * Softness))
                : 1 / (1 + seen.Miss * seen.Miss / (Softness * Softness * Scatter * Scatter));

            // The point slides to where it fits, and it is from there that a step of the camera moves it.
            toPoint = seen.Direction + baseline * seen.Suggested;
            AddRow(matrix, step, along, toPoint, seen.Suggested, first, seen.Weight * root * root * trust);
            AddRow(matrix, step, across, toPoint, seen.Suggested, second, seen.Weight * root * root);
        }
    }

    [MethodImpl(Inline)]
    private static void AddRow(
        Span<double> matrix, Span<double> step, Vec3 gauge, Vec3 toPoint, double nearness, double miss, double weight)
    {
        (Vec3 turn, Vec3 shift) = (gauge.Cross(toPoint), gauge * -nearness);
        Vector128<double> a = Vector128.Create(turn.X, turn.Y), b = Vector128.Create(turn.Z, shift.X);
        Vector128<double> c = Vector128.Create(shift.Y, shift.Z);

        // The pairs of the matrix's lower half, three to a row.
        Span<Vector128<double>> m = MemoryMarshal.Cast<double, Vector128<double>>(matrix)[..18];
        Span<Vector128<double>> s = MemoryMarshal.Cast<double, Vector128<double>>(step)[..3];
        (turn, shift) = (turn * weight, shift * weight);
        (m[0], m[3]) = (m[0] + a * turn.X, m[3] + a * turn.Y);
        (m[6], m[7], m[9], m[10]) = (m[6] + a * turn.Z, m[7] + b * turn.Z, m[9] + a * shift.X, m[10] + b * shift.X);
        (m[12], m[13], m[14]) = (m[12] + a * shift.Y, m[13] + b * shift.Y, m[14] + c * shift.Y);
        (m[15], m[16], m[17]) = (m[15] + a * shift.Z, m[16] + b * shift.Z, m[17] + c * shift.Z);
        (s[0], s[1], s[2]) = (s[0] - a * weight * miss, s[1] - b * weight * miss, s[2] - c * weight * miss);
    }
}
