using Overlens.Calibration;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Scenes;

namespace Overlens.Displays;

/// <summary>
/// Calibrates a projector as the second camera of a pair: the real camera finds a target's points, and the decoded
/// pixels around each tell where the projector would see it (Moreno and Taubin, 2012).
/// </summary>
internal static class TargetScan
{
    /// <summary>The window around a point reaches this share of the way to the nearest other.</summary>
    private const double WindowShare = 0.6;

    /// <summary>The surface is the target's plane, this many times the projector's distance to each side.</summary>
    private const double PlaneReach = 4;

    public static DisplayCalibration Solve(
        string name, GrayCode code, IReadOnlyList<Capture> poses, Target target, DisplayOptions options)
    {
        (Exposure Camera, Exposure Projector, List<string> Warnings)[] seen =
            DisplayCalibration.InParallel(
                [.. poses.Index()], pose => Look(pose.Index, pose.Item, code, target), options.Threads);
        LensFit camera =
            LensSolver.Solve(ViewSet.Of(target, "the camera's captures", [.. seen.Select(pose => pose.Camera)]), null);
        ViewSet lit = ViewSet.Of(target, $"projector {name}", [.. seen.Select(pose => pose.Projector)]);

        // Both have the same numbering, and the projector's points are no centroids of discs.
        bool mirrored = 2 * lit.Views.Count(IsMirrored) > lit.Views.Length;
        Vec2 Mirror(Vec2 pixel) => Projector.Mirror(pixel, code.Width, mirrored);
        lit = lit with
        {
            Views = [.. lit.Views.Select(view =>
                view with { Pixels = Array.ConvertAll(view.Pixels, Mirror), Renumberings = [], Discs = null })],
        };
        StereoFit pair = PairSolver.Solve(camera, LensSolver.Solve(lit, options.Lens));
        (Vec2 Pixel, Vec2 Miss)[] residuals = [.. pair.Right.Views.SelectMany(view =>
            view.View.Pixels.Zip(view.Residuals, (pixel, miss) => (Mirror(pixel), Mirror(miss) - Mirror(default))))];
        var fit = new ProjectorFit(name, pair.Right.Lens, pair.Right.Model, pair.Rig.RightFromLeft, residuals)
        {
            Rms = pair.Rms,
            IsMirrored = mirrored,
            WasSeen = new Footprint(Array.ConvertAll(residuals, residual => residual.Pixel)).Contains,
        };

        Pose wall = pair.Left.Views[0].CameraFromPoints;
        double reach = PlaneReach * (pair.Rig.RightFromLeft * wall.Translation).Length;
        var plane = new Mesh(
            [.. Enumerable.Range(0, 4).Select(i => (wall * SquareView.CornerOfMarker(i, 2 * reach)).ToSingle())],
            [0, 1, 2, 0, 2, 3]);
        IEnumerable<string> warnings = seen.SelectMany(pose => pose.Warnings)
            .Concat(pair.Left.Source.LeftOut.Concat(pair.Right.Source.LeftOut).DistinctBy(view => view.Number)
                .Select(view => $"{view.Name} was left out: {view.Reason}."));
        return new(
            DisplayCalibration.Build(plane, [fit], options.Threads), [fit],
            $"the target's plane in {Path.GetFileName(pair.Left.Views[0].View.Name)}", [], warnings)
        {
            Camera = pair.Left.Lens,
        };
    }

    /// <summary>Whether the target's down is anticlockwise of its right, which no lens makes of its front.</summary>
    private static bool IsMirrored(View view)
    {
        Vec3 middle = view.Points.Aggregate((a, b) => a + b) * (1.0 / view.Points.Length);
        (Vec2 right, Vec2 down) = view.Points.Zip(view.Pixels).Aggregate(
            (Right: default(Vec2), Down: default(Vec2)),
            (sum, one) =>
                (sum.Right + one.Second * (one.First.X - middle.X), sum.Down + one.Second * (one.First.Y - middle.Y)));
        return right.Cross(down) < 0;
    }

    private static (Exposure, Exposure, List<string>) Look(int number, Capture capture, GrayCode code, Target target)
    {
        CodeMap map = CodeDecoder.Decode(capture, code);
        using Frame white = capture.Load(code.Count - 2);
        TargetView view = target.Find(white);
        SeenPoint[] lit = [.. view.Points.Select(point => point with { Pixel = InProjector(map, point, view.Points) })
            .Where(point => point.Pixel.IsFinite)];
        return (
            new(number, capture.Name, map.Width, map.Height, view),
            new(number, capture.Name, code.Width, code.Height, new(
                lit, lit.Length > 0 ? null : view.Problem ?? "the projector doesn't light the target")),
            map.Warnings);
    }

    private static Vec2 InProjector(CodeMap map, SeenPoint point, IReadOnlyList<SeenPoint> all)
    {
        int reach = (int)(WindowShare * all.Where(other => other.Index != point.Index)
            .Min(other => (other.Pixel - point.Pixel).Length));
        (int left, int top) = ((int)Math.Round(point.Pixel.X) - reach, (int)Math.Round(point.Pixel.Y) - reach);
        int[] window =
        [
            .. from y in Enumerable.Range(top, 2 * reach + 1)
               from x in Enumerable.Range(left, 2 * reach + 1)
               where x >= 0 && y >= 0 && x < map.Width && y < map.Height && map[y * map.Width + x].IsFinite
               select y * map.Width + x,
        ];

        // Light seeps from the white squares into the black ones, so only the white are believed.
        int brightest = window.Select(pixel => (int)map.Contrast[pixel]).DefaultIfEmpty().Max();
        return LocalMap.Fit(
            map, Array.FindAll(window, pixel => map.Contrast[pixel] > brightest * 0.6))?.ToProjector(point.Pixel)
            ?? Vec2.None;
    }
}
