using Overlens.Geometry;

namespace Overlens.Calibration;

/// <summary>
/// The centroid of a disc's picture is not the picture of its centre: the half that is magnified more pulls it over.
/// The step between them is predicted from the fit so far and taken off the measured centroid.
/// </summary>
internal static class DiscBias
{
    /// <summary>A polygon with so many corners gives the step to within a few thousandths of its length.</summary>
    private const int Corners = 48;

    /// <summary>The step hardly depends on the fit, so once the fit is nearly right it is settled.</summary>
    private const int Rounds = 2;

    private static readonly Vec3[] Rim =
        [.. Enumerable.Range(0, Corners)
            .Select(i => new Vec3(double.CosPi(2.0 * i / Corners), double.SinPi(2.0 * i / Corners), 0))];

    /// <summary>Least squares, with the pixels of discs corrected.</summary>
    public static Bundle MinimizeUnbiased(this Bundle bundle)
    {
        bundle = bundle with { Softening = double.PositiveInfinity };
        if (!bundle.Stations.Any(station => station.Views.Any(view => view?.Discs is not null)))
            return bundle.Minimize();
        for (int round = 0; round < Rounds; round++)
        {
            Station[] corrected = Array.ConvertAll(bundle.Stations, station => Corrected(station, bundle.Cameras));
            bundle = (bundle with { Stations = corrected }).Minimize();
        }

        return bundle;
    }

    private static Station Corrected(Station station, Camera[] cameras) => station with
    {
        Views = [.. station.Views.Select((view, c) => view?.Discs is not { } discs ? view : view with
        {
            Pixels = [.. discs.Select((disc, i) =>
                disc.Pixel
                    - Step(cameras[c], cameras[c].FromFirst * station.FirstFromPoints, view.Points[i], disc.Area))],
        })],
    };

    [MethodImpl(Kernel)]
    private static Vec2 Step(Camera camera, Pose pose, Vec3 center, double area)
    {
        Vec2 origin =
            camera.Project(pose * center, stackalloc Vec2[Camera.MostValues], out Vec3 xByRay, out Vec3 yByRay);
        double radius = Math.Sqrt(area / Math.PI / Math.Abs(xByRay.Cross(yByRay).Dot(pose.Axes.Z))), twiceArea = 0;
        Vec2 last = camera.Project(pose * (center + Rim[^1] * radius)) - origin, moment = default;
        foreach (Vec3 corner in Rim)
        {
            Vec2 next = camera.Project(pose * (center + corner * radius)) - origin;
            twiceArea += last.Cross(next);
            moment += (last + next) * last.Cross(next);
            last = next;
        }

        // A large disc is not magnified evenly, so that radius is a little off; the step grows as the area does.
        Vec2 step = moment * (1 / (3 * twiceArea)) * (2 * area / Math.Abs(twiceArea));
        return step.IsFinite ? step : default;
    }
}
