using Overlens.Calibration;
using Overlens.Geometry;
using Overlens.Lenses;

namespace Overlens.Displays;

/// <summary>A calibrated projector, and how well it explains what was measured.</summary>
public sealed class ProjectorFit
{
    /// <summary>More points don't make a lens more exact than the cameras' own calibration.</summary>
    private const int MostPoints = 1500;

    /// <summary>
    /// A point that is missed by this many times the median, and by these pixels, is wrongly matched and left out.
    /// </summary>
    private const double OutlierMisses = 5, LeastOutlier = 0.5;

    /// <summary>Share of its width: the distance of a projector that a flat wall says nothing about.</summary>
    private const double UsualThrow = 1.5;

    internal ProjectorFit(
        string name, Lens lens, LensModel? model, Pose projectorFromWorld, (Vec2 Pixel, Vec2 Miss)[] residuals)
    {
        (Name, Lens, Model, ProjectorFromWorld, Residuals) = (name, lens, model, projectorFromWorld, residuals);
        Rms = Math.Sqrt(residuals.Average(residual => residual.Miss.Dot(residual.Miss)));
    }

    /// <summary>The projector's name.</summary>
    public string Name { get; }

    /// <summary>Its lens.</summary>
    public Lens Lens { get; }

    /// <summary>The lens's model; null for a pinhole that was guessed, since a flat wall left the lens open.</summary>
    public LensModel? Model { get; }

    /// <summary>Takes points of the world to the projector's frame.</summary>
    public Pose ProjectorFromWorld { get; }

    /// <summary>The root of the mean squared distance in pixels between the measured points and the lens's.</summary>
    public double Rms { get; internal init; }

    /// <summary>For each point that was used: its pixel, and the step from where the lens puts it to there.</summary>
    internal (Vec2 Pixel, Vec2 Miss)[] Residuals { get; }

    /// <summary>
    /// Whether its points lie in one plane, so that its pixels' points are right but its lens and place are a guess.
    /// </summary>
    internal bool IsGuess => Model is null;

    internal string ModelName => Model?.Name ?? "pinhole";

    /// <summary>Solves a projector from the points that its nodes light, which are NaN where unknown.</summary>
    internal static ProjectorFit Solve(StereoScan scan, Vec3[] points, LensModel? model)
    {
        View all = new View(0, scan.Name, points, [.. Enumerable.Range(0, points.Length).Select(scan.Grid.Middle)])
            .Only(Enumerable.Range(0, points.Length).Where(i => points[i].IsFinite));
        for (int round = 0; ; round++)
        {
            (Lens lens, LensModel? chosen, Pose pose) = SolveOnce(scan, all.Thinned(MostPoints), model);
            Vec2[] misses = [.. all.Points.Zip(all.Pixels, (point, pixel) => pixel - lens.Project(pose * point))];
            double limit = OutlierMisses * misses.Select(miss => miss.IsFinite ? miss.Length : double.MaxValue).Order()
                .ElementAt(misses.Length / 2);
            int[] kept =
                [.. Enumerable.Range(0, misses.Length).Where(i => misses[i].Length <= Math.Max(limit, LeastOutlier))];
            if (round == 1 || kept.Length == misses.Length)
                return new(scan.Name, lens, chosen, pose, [.. kept.Select(i => (all.Pixels[i], misses[i]))]);
            all = all.Only(kept);
        }
    }

    private static (Lens Lens, LensModel? Model, Pose Pose) SolveOnce(StereoScan scan, View view, LensModel? model)
    {
        var spread = new PointSpread(view.Points);
        if (spread.IsFlat)
            return Guess(scan, view, spread);
        LensFit fit =
            LensSolver.Solve(new ViewSet($"projector {scan.Name}", scan.Code.Width, scan.Code.Height, [view]), model);
        return (fit.Lens, fit.Model, fit.Views[0].CameraFromPoints);
    }

    /// <summary>
    /// A plane fixes only a homography. From any place in front of it, some pinhole has exactly that one.
    /// </summary>
    private static (Lens, LensModel?, Pose) Guess(StereoScan scan, View view, PointSpread spread)
    {
        Mat3 facing = Mat3.Facing(spread.Axes.Z * Math.CopySign(1, spread.Axes.Z.Dot(spread.Center)));
        Vec3 place = spread.Center - facing.Z * (UsualThrow * Math.Sqrt(12) * spread.Size);
        double[] matrix = new double[64], h = new double[8];
        foreach ((Vec3 point, Vec2 pixel) in view.Points.Zip(view.Pixels))
        {
            Vec3 d = facing.TransposedTimes(point - place);
            (double x, double y) = (d.X / d.Z, d.Y / d.Z);
            NormalEquations.Add(matrix, h, [x, y, 1, 0, 0, 0, -x * pixel.X, -y * pixel.X], pixel.X);
            NormalEquations.Add(matrix, h, [0, 0, 0, x, y, 1, -x * pixel.Y, -y * pixel.Y], pixel.Y);
        }

        NormalEquations.Solve(matrix, h);
        double scale = 1 / new Vec3(h[6], h[7], 1).Length;
        Vec3 first = facing * new Vec3(h[0], h[1], h[2]) * scale, second = facing * new Vec3(h[3], h[4], h[5]) * scale;
        Vec3 forward = facing * new Vec3(h[6], h[7], 1) * scale;
        Vec3 down = (second - forward * second.Dot(forward)).Normalized(), right = down.Cross(forward);
        if (!(first.Dot(right) > 0))
            throw new InputException(
                $"Projector {scan.Name} shows its patterns mirrored. "
                + "Turn off its rear-projection setting, and capture again.");
        Mat3 axes = new Mat3(right, down, forward).Transposed();
        var intrinsics = new Intrinsics(
            scan.Code.Width, scan.Code.Height, first.Dot(right), second.Dot(down), first.Dot(forward),
            second.Dot(forward));
        return (new PinholeLens(intrinsics with { Skew = first.Dot(down) }), null, new(axes, -(axes * place)));
    }
}
