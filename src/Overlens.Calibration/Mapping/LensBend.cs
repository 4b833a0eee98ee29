using Overlens.Geometry;
using Overlens.Tracking.Poses;

namespace Overlens.Calibration.Mapping;

/// <summary>
/// Radial distortion that a camera file leaves out, and that would bend a map. A ray's angle from the axis grows by a
/// share that is a cubic in the angle's square.
/// </summary>
internal static class LensBend
{
    private const int Terms = 3, Rounds = 2;

    /// <summary>The bend is believed if it leaves no more than this share of the cost.</summary>
    private const double Telling = 0.7;

    /// <summary>Pixels: a map that fits better has nothing to gain.</summary>
    private const double GoodFit = 0.2;

    /// <summary>So many sights must be spare, beyond one for each view and marker.</summary>
    private const int FewestSpare = 8;

    private const double Probe = 0.002;

    /// <summary>A fitted map, fitted again through bent rays; null if that is no better.</summary>
    public static MarkerBundle? Refit(MarkerBundle given)
    {
        MarkerSight[] sights = [.. given.Views.SelectMany(view => view)];
        if (sights.Length - given.Views.Length - given.Markers.Length < FewestSpare
            || sights.Average(sight => sight.Squares(given.Seen(sight))) < GoodFit * GoodFit)
            return null;
        double widest = sights.Max(sight => sight.Corners.Max(corner => Angle(corner.Ray)));
        (double[] terms, MarkerBundle best) = (new double[Terms], given);
        for (int round = 0; round < Rounds; round++)
        {
            // Gauss-Newton on the terms alone: the poses follow each change.
            double[] misses = Misses(best);
            double[][] probed = [.. Enumerable.Range(0, Terms).Select(probe =>
                Misses(Fit([.. terms.Select((term, i) => term + (i == probe ? Probe : 0))])))];
            (double[] matrix, double[] step) = (new double[Terms * Terms], new double[Terms]);
            foreach ((int i, double miss) in misses.Index())
                NormalEquations.Add(matrix, step, [.. probed.Select(own => (own[i] - miss) / Probe)], -miss);
            if (!NormalEquations.Solve(matrix, step))
                break;
            terms = [.. terms.Zip(step, (term, change) => term + change)];
            best = Fit(terms);
        }

        return best.Cost() < Telling * given.Cost() ? best : null;

        MarkerBundle Fit(double[] bend) => (best with
        {
            Views = [.. given.Views.Select(view => view.Select(sight =>
                sight with { Corners = [.. sight.Corners.Select(corner => Bent(corner, bend, widest))] }).ToArray())],
        }).Minimize();
    }

    private static double Angle(Vec3 ray) => Math.Atan2(double.Hypot(ray.X, ray.Y), ray.Z);

    private static Sighting Bent(Sighting corner, double[] terms, double widest)
    {
        double angle = Angle(corner.Ray), square = angle * angle / (widest * widest);
        double share = square * (terms[0] + square * (terms[1] + square * terms[2]));
        var turn =
            Mat3.Rotation(new Vec3(-corner.Ray.Y, corner.Ray.X, 0) * (share * angle / (Math.Sin(angle) + 1e-12)));
        return corner with { Ray = turn * corner.Ray, PixelX = turn * corner.PixelX, PixelY = turn * corner.PixelY };
    }

    private static double[] Misses(MarkerBundle bundle) =>
    [
        .. from sight in bundle.Views.SelectMany(view => view)
           let pose = bundle.Seen(sight)
           from corner in sight.Corners
           let miss = corner.Miss(pose) * Math.Sqrt(sight.Weight(pose))
           from own in new[] { miss.X, miss.Y }
           select own,
    ];
}
