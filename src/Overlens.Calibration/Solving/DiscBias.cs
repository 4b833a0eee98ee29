using Overlens.Geometry;

namespace Overlens.Calibration;

/// <summary>
/// The centroid of a disc's picture is not the picture of its centre: the half that is magnified more pulls it over.
/// The step between them is predicted from the fit so far and taken off the measured centroid.
/// </summary>
internal static class DiscBias
{
    private const int Corners = 16;

    /// <summary>The step hardly depends on the fit, so the second round changes it by under a thousandth of a pixel.</summary>
    private const int Rounds = 2;

    /// <summary>In metres: small enough that a disc's picture is an ellipse, whatever the target.</summary>
    private const double ProbeRadius = 1e-5;

    /// <summary>A polygon of radius about 1 with the unit disc's second moment, which is what the step goes by.</summary>
    private static readonly Vec3[] Rim =
    [
        .. Enumerable.Range(0, Corners).Select(i => new Vec3(Math.Cos(Math.Tau * i / Corners), Math.Sin(Math.Tau * i / Corners), 0)
            * Math.Sqrt(3 / (2 + Math.Cos(Math.Tau / Corners)))),
    ];

    private static readonly double RimArea = Corners * Rim[0].Cross(Rim[1]).Z / 2;

    /// <summary>Least squares, with the pixels of discs corrected.</summary>
    public static Bundle MinimizeUnbiased(this Bundle bundle)
    {
        bundle = bundle with { Softening = double.PositiveInfinity };
        if (!bundle.Stations.Any(station => station.Views.Any(view => view?.Discs is not null)))
            return bundle.Minimize();
        for (int round = 0; round < Rounds; round++)
            bundle = (bundle with { Stations = Array.ConvertAll(bundle.Stations, station => Corrected(station, bundle.Cameras)) }).Minimize();
        return bundle;
    }

    private static Station Corrected(Station station, Camera[] cameras) => station with
    {
        Views = [.. station.Views.Select((view, c) => view?.Discs is not { } discs ? view : view with
        {
            Pixels = [.. discs.Select((disc, i) =>
                disc.Pixel - Step(cameras[c], cameras[c].FromFirst * station.FirstFromPoints, view.Points[i], disc.Area))],
        })],
    };

    private static Vec2 Step(Camera camera, Pose pose, Vec3 center, double area)
    {
        double magnification = Outline(camera, pose, center, ProbeRadius).Area / (RimArea * ProbeRadius * ProbeRadius);
        Vec2 step = Outline(camera, pose, center, Math.Sqrt(area / (Math.PI * magnification))).Centroid;
        return step.IsFinite ? step : default;
    }

    /// <summary>The picture of the rim, with its centroid measured from the picture of the centre.</summary>
    private static (double Area, Vec2 Centroid) Outline(Camera camera, Pose pose, Vec3 center, double radius)
    {
        Vec2 origin = camera.Project(pose * center), last = camera.Project(pose * (center + Rim[^1] * radius)) - origin, moment = default;
        double twiceArea = 0;
        foreach (Vec3 corner in Rim)
        {
            Vec2 next = camera.Project(pose * (center + corner * radius)) - origin;
            twiceArea += last.Cross(next);
            moment += (last + next) * last.Cross(next);
            last = next;
        }

        return (Math.Abs(twiceArea) / 2, moment * (1 / (3 * twiceArea)));
    }
}
