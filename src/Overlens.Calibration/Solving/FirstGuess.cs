using Overlens.Geometry;
using Overlens.Lenses;

namespace Overlens.Calibration;

/// <summary>
/// A rough lens and poses from nothing but the views. It is always in the fisheye model, which can imitate a pinhole
/// too and has a pixel for every ray, so no wrong start can put a point out of sight.
/// </summary>
internal static class FirstGuess
{
    /// <summary>Starts are tried on a sample, so that their cost does not grow with the input.</summary>
    private const int SampledViews = 10, SampledPoints = 400;

    /// <summary>
    /// The search runs from a picture whose farthest point is this many radians off the axis, to a telephoto's.
    /// </summary>
    private const double WidestAngle = 2.6, NarrowestAngle = 0.03;

    /// <summary>The ratio of neighbouring focal lengths in the search; least squares bridges far more.</summary>
    private const double FocalStep = 1.25;

    /// <summary>As a share of the diagonal: above any noise, and far below the misses of a misnumbered view.</summary>
    private const double Softening = 0.002;

    /// <summary>The series of tan θ / θ, which makes the fisheye model a pinhole.</summary>
    private static readonly double[] Pinhole = [1 / 3.0, 2 / 15.0, 17 / 315.0, 62 / 2835.0];

    /// <summary>Null if no start leads anywhere. A view whose pose can't be found has NaN for one.</summary>
    public static Bundle? Find(ViewSet set)
    {
        // The views with the most points, spread over the input.
        double usual = set.Views.Average(view => view.Points.Length);
        View[] rich = [.. set.Views.Where(view => 2 * view.Points.Length >= usual)];
        int count = Math.Min(rich.Length, SampledViews);
        View[] sample =
            [.. Enumerable.Range(0, count).Select(i => rich[i * rich.Length / count].Thinned(SampledPoints / count))];
        PointSpread[] spreads = [.. sample.Select(view => new PointSpread(view.Points))];

        Vec2[] pixels = [.. sample.SelectMany(view => view.Pixels)];
        Vec2 middle = pixels.Aggregate((a, b) => a + b) * (1.0 / pixels.Length);
        IEnumerable<Bundle> starts = Linear(set, sample, spreads, middle).Where(camera => camera.IsValid).Select(Posed)
            .Concat(
                ((Vec2[])[set.Center, middle])
                    .Select(center => FocalRange(center, pixels).Select(Posed).MinBy(MedianCost)!));

        // With every coefficient free at once, a poor start would bend the lens in place of moving it.
        Bundle? best = starts.Select(start =>
            Freed(Freed(start, Camera.MatrixValues + 1), start.Cameras[0].Values.Length))
            .Where(fit => double.IsFinite(fit.Cost())).MinBy(fit => fit.Cost());
        if (best is null)
            return null;
        Lens lens = best.Cameras[0].ToLens(set.Width, set.Height);
        Station[] stations =
            [.. set.Views.Select(view => new Station(RayPose.Solve(best.Cameras[0], lens, view), [view]))];
        return best with { Stations = stations };

        Bundle Posed(Camera camera)
        {
            Lens lens = camera.ToLens(set.Width, set.Height);
            return new([camera], [.. sample.Select((view, i) => RayPose.Estimate(camera, lens, view, spreads[i]))])
            {
                Softening = Softening * set.Diagonal,
            };
        }
    }

    private static IEnumerable<Camera> Linear(ViewSet set, View[] views, PointSpread[] spreads, Vec2 middle)
    {
        if (views.Where((_, i) => !spreads[i].IsFlat).MaxBy(view => view.Points.Length) is not { } deep)
            return [new(LensModel.Fisheye, [.. LinearIntrinsics.OfPlanes(set, views), .. Pinhole])];

        // The middle of a wide lens is nearly a pinhole, but may see only one wall.
        View central = deep.Only(Enumerable.Range(0, deep.Points.Length)
            .OrderBy(i => (deep.Pixels[i] - middle).Length).Take(deep.Points.Length / 2));
        return ((View[])[deep, central]).Select(view => LinearIntrinsics.OfVolume(set, view))
            .SelectMany(
                k => (Camera[])
                [
                    new(LensModel.Fisheye, [.. k, .. Pinhole]), new(LensModel.Fisheye, [.. k, 0, 0, 0, 0]),
                ]);
    }

    /// <summary>Lenses with r = f·θ.</summary>
    private static IEnumerable<Camera> FocalRange(Vec2 center, Vec2[] pixels)
    {
        double reach = Math.Max(pixels.Max(pixel => (pixel - center).Length), 1);
        for (double angle = WidestAngle; angle > NarrowestAngle; angle /= FocalStep)
            yield return new(LensModel.Fisheye, [reach / angle, reach / angle, center.X, center.Y, 0, 0, 0, 0]);
    }

    private static double MedianCost(Bundle bundle) =>
        bundle.Stations.Select(station => (bundle with { Stations = [station] }).Cost()).Order()
            .ElementAt(bundle.Stations.Length / 2);

    private static Bundle Freed(Bundle bundle, int free) =>
        (bundle with { Cameras = [bundle.Cameras[0] with { Free = free }] }).Minimize(LevenbergMarquardt.Rough);
}
