using Overlens.Geometry;

namespace Overlens.Calibration;

/// <summary>One placing of the points, and each camera's view of it, or null where it has none.</summary>
internal sealed record Station(Pose FirstFromPoints, View?[] Views);

/// <summary>
/// Cameras fixed to each other and the stations that they saw: the unknowns of a calibration, and its error. The shared
/// unknowns are each camera's free values, followed for all but the first by a turn and a shift; each station adds six.
/// </summary>
internal sealed record Bundle(Camera[] Cameras, Station[] Stations) : ILeastSquares<Bundle>
{
    public const int PoseValues = 6;

    /// <summary>
    /// In pixels a unit of k4, k5 and k6. A rational lens can multiply both its polynomials by a common factor at
    /// almost no cost, which ends in a pole inside the picture. This pull is too weak to matter in any other direction.
    /// </summary>
    private const double DenominatorPull = 0.02;

    /// <summary>
    /// In pixels: misses beyond this count by their length and not its square. Infinite for least squares.
    /// </summary>
    public double Softening { get; init; } = double.PositiveInfinity;

    public int SharedCount => OffsetOf(Cameras.Length);

    public int PointCount => Stations.Sum(station => station.Views.Sum(view => view?.Points.Length ?? 0));

    public int OffsetOf(int camera) => Cameras.Take(camera).Sum(c => c.Free) + PoseValues * Math.Max(camera - 1, 0);

    public FittedView[] Fitted(int camera) =>
        [.. Stations.Select(station => Fitted(station, camera)).OfType<FittedView>()];

    public FittedView? Fitted(Station station, int camera)
    {
        Pose pose = Cameras[camera].FromFirst * station.FirstFromPoints;
        return station.Views[camera] is { } view
            ? new(view, pose,
                [.. view.Points.Select((point, i) => view.Pixels[i] - Cameras[camera].Project(pose * point))])
            : null;
    }

    /// <summary>What is minimised, in square pixels. Infinite if a camera can't see one of its points.</summary>
    [MethodImpl(Kernel)]
    public double Cost()
    {
        Span<Vec2> unused = stackalloc Vec2[Camera.MostValues];
        double sum = 0;
        for (int c = 0; c < Cameras.Length; c++)
        {
            Camera camera = Cameras[c];
            if (!camera.IsValid)
                return double.PositiveInfinity;
            for (int i = Camera.BrownValues; i < camera.Free; i++)
                sum += Math.Pow(DenominatorPull * camera.Values[i], 2);
            foreach (Station station in Stations)
            {
                if (station.Views[c] is not { } view)
                    continue;
                Pose pose = camera.FromFirst * station.FirstFromPoints;
                for (int i = 0; i < view.Points.Length; i++)
                {
                    Vec2 miss = view.Pixels[i] - camera.Project(pose * view.Points[i], unused, out _, out _);
                    sum += 2 * miss.Dot(miss) / (1 + Softness(miss));
                }
            }
        }

        return double.IsNaN(sum) ? double.PositiveInfinity : sum;
    }

    /// <summary>The normal equations of one station's points.</summary>
    [MethodImpl(Kernel)]
    public StationEquations Linearize(Station station)
    {
        int shared = SharedCount;
        var equations = new StationEquations(shared);
        Span<Vec2> byValue = stackalloc Vec2[Camera.MostValues];
        Span<double> row = stackalloc double[shared + PoseValues];
        for (int c = 0; c < Cameras.Length; c++)
        {
            if (station.Views[c] is not { } view)
                continue;
            (Camera camera, int offset) = (Cameras[c], OffsetOf(c));
            row.Clear();
            for (int i = 0; i < view.Points.Length; i++)
            {
                Vec3 turned = station.FirstFromPoints.Axes * view.Points[i];
                Vec3 inRig = camera.FromFirst.Axes * (turned + station.FirstFromPoints.Translation);
                Vec2 miss = view.Pixels[i] - camera.Project(
                    inRig + camera.FromFirst.Translation, byValue, out Vec3 xByRay, out Vec3 yByRay);
                for (int axis = 0; axis < 2; axis++)
                {
                    Vec3 byRay = axis == 0 ? xByRay : yByRay;
                    for (int k = 0; k < camera.Free; k++)
                        row[offset + k] = axis == 0 ? byValue[k].X : byValue[k].Y;
                    if (c > 0)
                        ByPose(row[(offset + camera.Free)..], inRig, byRay);
                    ByPose(row[shared..], turned, camera.FromFirst.Axes.TransposedTimes(byRay));
                    equations.Add(row, axis == 0 ? miss.X : miss.Y, 1 / Softness(miss));
                }
            }
        }

        return equations;
    }

    /// <summary>The equations of the shared unknowns alone, with every station's pose eliminated.</summary>
    public ReducedEquations Reduce(IEnumerable<StationEquations> stations, double damping)
    {
        int shared = SharedCount;
        var sum = new ReducedEquations(shared);
        foreach (StationEquations station in stations)
            station.EliminatePose(damping, sum);
        foreach ((int c, Camera camera) in Cameras.Index())
        {
            for (int i = Camera.BrownValues; i < camera.Free; i++)
            {
                int at = OffsetOf(c) + i;
                sum.Matrix[at * shared + at] += DenominatorPull * DenominatorPull;
                sum.Right[at] -= DenominatorPull * DenominatorPull * camera.Values[i];
            }
        }

        return sum;
    }

    public Func<double, Bundle?> Steps()
    {
        StationEquations[] equations = Array.ConvertAll(Stations, Linearize);
        return damping => Reduce(equations, damping) is var reduced
            && Factorizations.Solve(reduced.Matrix, reduced.Right) is { } step
            ? Moved(step, equations)
            : null;
    }

    /// <summary>After a step of the shared unknowns, and the step of each pose that follows from it.</summary>
    public Bundle Moved(double[] step, StationEquations[] equations) => this with
    {
        Cameras = [.. Cameras.Select((camera, c) =>
        {
            int offset = OffsetOf(c);
            return camera with
            {
                Values = [.. camera.Values.Select((value, i) => i < camera.Free ? value + step[offset + i] : value)],
                FromFirst = c > 0 ? Moved(camera.FromFirst, step.AsSpan(offset + camera.Free)) : camera.FromFirst,
            };
        })],
        Stations = [.. Stations.Select(
            (station, i) =>
                station with { FirstFromPoints = Moved(station.FirstFromPoints, equations[i].PoseStep(step)) })],
    };

    private static Pose Moved(in Pose pose, ReadOnlySpan<double> step) =>
        new(Mat3.Rotation(new(step[0], step[1], step[2])) * pose.Axes,
            pose.Translation + new Vec3(step[3], step[4], step[5]));

    [MethodImpl(Inline)]
    public static void ByPose(Span<double> row, Vec3 turned, Vec3 byPoint)
    {
        (row[0], row[1], row[2]) = turned.Cross(byPoint);
        (row[3], row[4], row[5]) = byPoint;
    }

    [MethodImpl(Inline)]
    private double Softness(Vec2 miss) => Math.Sqrt(1 + miss.Dot(miss) / (Softening * Softening));
}
