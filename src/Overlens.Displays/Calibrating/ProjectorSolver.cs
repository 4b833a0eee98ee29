using Overlens.Calibration;
using Overlens.Geometry;
using Overlens.Lenses;

namespace Overlens.Displays;

/// <summary>Explains the points that a projector lights: by a lens, by a mirrored one, or by nothing.</summary>
internal static class ProjectorSolver
{
    /// <summary>More points don't make a lens more exact than the cameras' own calibration.</summary>
    private const int MostPoints = 1500, FewestPoints = 12;

    /// <summary>
    /// A point that is missed by this many times the median, and by these pixels, is wrongly matched and left out.
    /// </summary>
    private const double OutlierMisses = 5, LeastOutlier = 0.5;

    /// <summary>Share of its width: the distance of a projector that a flat wall says nothing about.</summary>
    private const double UsualThrow = 1.5;

    /// <summary>
    /// A lens is given up if it misses a tenth of the points by a pixel, by this share of the diagonal, which a rig's
    /// own errors reach, and by this many times the points' noise. In a mirror, which is likely to be the cause, half
    /// as much is enough.
    /// </summary>
    private const double Misfit = 0.001, MisfitRatio = 4;

    /// <param name="scan">The projector.</param>
    /// <param name="points">What its nodes light; NaN where unknown.</param>
    /// <param name="options">The user's choice of lens.</param>
    /// <param name="earlier">Its fit to nearly the same points, whose kind is kept.</param>
    /// <exception cref="InputException">The chosen model doesn't fit, or the points make no picture.</exception>
    public static ProjectorFit Solve(StereoScan scan, Vec3[] points, DisplayOptions options, ProjectorFit? earlier)
    {
        if (options.KeepsPoints || earlier is { HasLens: false })
            return WithoutLens(scan, points);
        (bool mirrored, LensModel? model) = (earlier?.IsMirrored ?? scan.LooksMirrored, earlier?.Model ?? options.Lens);
        double limit = Math.Max(1, Misfit * double.Hypot(scan.Code.Width, scan.Code.Height)) / (mirrored ? 2 : 1);
        double Miss(ProjectorFit? fit) => fit is null ? double.PositiveInfinity : MostlyWithin(fit, scan, points);
        ProjectorFit? fit = WithLens(scan, points, model, mirrored);

        // Seen through a screen, a plain picture looks mirrored and a mirrored one plain.
        if (Miss(fit) > limit && WithLens(scan, points, model, !mirrored) is var other && Miss(other) < Miss(fit) / 2)
            fit = other;
        if (options.Lens is { } chosen)
        {
            return fit ?? throw new InputException(
                $"No {chosen.Name} lens fits projector {scan.Name}. Let Overlens choose, with --lens auto.");
        }

        if (fit is not null && Miss(fit) <= limit)
            return fit;
        ProjectorFit free = WithoutLens(scan, points);
        return fit is not null && Miss(fit) <= MisfitRatio * free.Rms ? fit : free;
    }

    /// <summary>The pixels within which a lens has nine in ten of all points, its outliers among them.</summary>
    private static double MostlyWithin(ProjectorFit fit, StereoScan scan, Vec3[] points)
    {
        double[] misses = [.. points.Index().Where(node => node.Item.IsFinite)
            .Select(node =>
                double.MinNumber((fit.Project(node.Item) - scan.Grid.Middle(node.Index)).Length, double.MaxValue))
            .Order()];
        return misses[misses.Length * 9 / 10];
    }

    /// <summary>Its lens and pose stand in: an ordinary projector at the camera that looks at the points.</summary>
    private static ProjectorFit WithoutLens(StereoScan scan, Vec3[] points)
    {
        const double StandInDegrees = 60;
        var field = new PointField(scan.Grid, points);
        if (field.Residuals.Length < FewestPoints || 2 * field.Residuals.Length < points.Count(point => point.IsFinite))
        {
            throw new InputException($"The measured points of projector {scan.Name} are too scattered to make a "
                + "picture. Check its focus and its resolution, and that nothing moved during the capture.");
        }

        Vec3 middle = points.Where(point => point.IsFinite).Aggregate((a, b) => a + b).Normalized();
        return new(
            scan.Name, PinholeLens.FromFieldOfView(scan.Code.Width, scan.Code.Height, StandInDegrees), null,
            new(Mat3.Facing(middle).Transposed(), default), field.Residuals)
        {
            IsMirrored = scan.LooksMirrored,
            Field = field,
            WasSeen = field.Seen.Contains,
        };
    }

    private static ProjectorFit? WithLens(StereoScan scan, Vec3[] points, LensModel? model, bool mirrored)
    {
        Vec2 Mirror(Vec2 pixel) => Projector.Mirror(pixel, scan.Code.Width, mirrored);
        View all = new View(0, scan.Name, points, [.. points.Select((_, node) => Mirror(scan.Grid.Middle(node)))])
            .Only(Enumerable.Range(0, points.Length).Where(i => points[i].IsFinite));
        for (int round = 0; ; round++)
        {
            if (all.Points.Length < FewestPoints
                || SolveOnce(scan, all.Thinned(MostPoints), model) is not var (lens, chosen, pose))
                return null;
            Vec2[] misses = [.. all.Points.Zip(all.Pixels, (point, pixel) => pixel - lens.Project(pose * point))];
            double limit = OutlierMisses * misses.Select(miss => miss.IsFinite ? miss.Length : double.MaxValue).Order()
                .ElementAt(misses.Length / 2);
            int[] kept =
                [.. Enumerable.Range(0, misses.Length).Where(i => misses[i].Length <= Math.Max(limit, LeastOutlier))];
            if (kept.Length >= FewestPoints && (round > 0 || kept.Length == misses.Length))
            {
                return new(scan.Name, lens, chosen, pose,
                    [.. kept.Select(i => (Mirror(all.Pixels[i]), Mirror(misses[i]) - Mirror(default)))])
                {
                    IsMirrored = mirrored,
                    WasSeen = new SeenNodes(scan.Grid, points).Contains,
                };
            }

            all = all.Only(kept);
        }
    }

    private static (Lens Lens, LensModel? Model, Pose Pose)? SolveOnce(StereoScan scan, View view, LensModel? model)
    {
        var spread = new PointSpread(view.Points);
        if (spread.IsFlat)
            return Guess(scan, view, spread);
        try
        {
            LensFit fit = LensSolver.Solve(new ViewSet(scan.Name, scan.Code.Width, scan.Code.Height, [view]), model);
            return (fit.Lens, fit.Model, fit.Views[0].CameraFromPoints);
        }
        catch (InputException)
        {
            // Its advice is for a camera and a target.
            return null;
        }
    }

    /// <summary>
    /// A plane fixes only a homography. From any place in front of it, some pinhole has exactly that one.
    /// </summary>
    private static (Lens, LensModel?, Pose)? Guess(StereoScan scan, View view, PointSpread spread)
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
        if (!(first.Dot(right) > 0 && second.Dot(down) > 0))
            return null;
        Mat3 axes = new Mat3(right, down, forward).Transposed();
        var intrinsics = new Intrinsics(
            scan.Code.Width, scan.Code.Height, first.Dot(right), second.Dot(down), first.Dot(forward),
            second.Dot(forward));
        return (new PinholeLens(intrinsics with { Skew = first.Dot(down) }), null, new(axes, -(axes * place)));
    }
}
