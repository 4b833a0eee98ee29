using Overlens.Geometry;
using static System.FormattableString;

namespace Overlens.Calibration;

/// <summary>
/// What to tell the user of a fit that succeeded: whether it can be trusted, and what would improve it.
/// </summary>
internal sealed class Verdict
{
    /// <summary>Fewer views than this leave little to average a bad one out with.</summary>
    private const int EnoughViews = 10;

    /// <summary>In degrees between the most different views.</summary>
    private const double EnoughTilt = 20;

    /// <summary>Of the picture. Targets need a margin, so careful work reaches about 0.8.</summary>
    private const double EnoughCoverage = 0.6;

    /// <summary>The focal length's standard deviation, as a share: poses are off by as much in depth.</summary>
    private const double SmallFocalDoubt = 0.01;

    /// <summary>The share by which the focal lengths of a camera with square pixels may differ.</summary>
    private const double SquarePixels = 0.05;

    /// <summary>Joining two cameras that are rigid and in step raises their error by less than this factor.</summary>
    private const double RigidPair = 1.5;

    private static readonly string[] Regions =
        ["top left", "top", "top right", "left", "centre", "right", "bottom left", "bottom", "bottom right"];

    public Verdict(LensFit fit)
    {
        Vec2[] samples = fit.Source.Area.Samples(fit.Source);
        Vec2[] pixels = [.. fit.Views.SelectMany(view => view.View.Pixels)];
        Coverage = (double)samples.Count(new Footprint(pixels).Contains) / samples.Length;
        Vec3[] rays = [.. samples.Select(fit.Lens.Unproject).Where(ray => ray.IsFinite)];
        SeenDegrees = 2 * double.RadiansToDegrees(fit.Views.Max(view => view.WidestAngle));

        string[] empty = EmptyRegions(samples, pixels);
        if (empty.Length > 0)
            Advice.Add(
                $"There are no views near the {List(empty)}. "
                + "Add some there: the lens is a guess where the target has not been.");
        else if (Coverage < EnoughCoverage)
            Advice.Add(Invariant(
                $"The points span {100 * Coverage:F0}% of the picture. Add views that reach its edges and corners."));
        if (rays.Length < samples.Length)
        {
            int percent = 100 - 100 * rays.Length / samples.Length;
            Advice.Add(
                $"The lens folds back beyond the points, and has no rays for the outer {percent}% of the picture. "
                    + "Views at the very edge mend that.");
        }

        if (fit.Rms > LensSolver.Noticeable(fit.Source))
            Advice.Add(
                "The error is high. Mount the target on something flat, hold it still, and lock the focus, "
                + "zoom and stabiliser.");
        if (FittedView.TiltRange(fit.Views) is < EnoughTilt and var tilt)
            Advice.Add(Invariant($"The target's tilt varies by only {tilt:F0}°. Add views tilted by 20° to 45°."));
        else if (fit.FocalDoubt > SmallFocalDoubt)
            Advice.Add(Invariant(
                $"The focal length is uncertain by {100 * fit.FocalDoubt:F1}%. Add tilted views that fill the picture."));
        if (fit.Lens.Intrinsics is var k && Math.Abs(Math.Log(k.Fx / k.Fy)) > SquarePixels)
            Advice.Add(Invariant($"fx is {k.Fx / k.Fy:F2} times fy. If the pixels are square, the target's rows and ")
                + "columns are not spaced as its spec says.");
        if (fit.Views.Length < EnoughViews)
            Advice.Add($"Only {fit.Views.Length} views were used. Take {EnoughViews} to 20.");
        Grade = Advice.Count == 0 ? "Good"
            : fit.Rms > LensSolver.Noticeable(fit.Source) || fit.FocalDoubt > SmallFocalDoubt ? "Rough"
            : "Good where the target was";
    }

    /// <summary>The share of the picture inside the outline of all points.</summary>
    public double Coverage { get; }

    /// <summary>Twice the angle from the axis to the outermost point.</summary>
    public double SeenDegrees { get; }

    /// <summary>Each a finding and the next step. None if all is well.</summary>
    public List<string> Advice { get; } = [];

    public string Grade { get; }

    /// <summary>What concerns a pair as a whole.</summary>
    public static IEnumerable<string> AdviceOn(StereoFit pair)
    {
        if (pair.Rms > RigidPair * pair.SeparateRms)
        {
            yield return Invariant(
                $"Each camera alone fits to {pair.SeparateRms:F2} px, but the pair to {pair.Rms:F2} px. ")
                + "Hold the target still for each pair, and check that the rig is rigid.";
        }

        Vec3 place = pair.Rig.RightFromLeft.Inverse().Translation;
        if (-place.X > Math.Max(Math.Abs(place.Y), Math.Abs(place.Z)))
            yield return "The right camera is to the left of the left one. If that is not meant, swap the two inputs.";
    }

    /// <summary>The ninths of the picture's area that hold no point.</summary>
    private static string[] EmptyRegions(Vec2[] samples, Vec2[] pixels)
    {
        Vec2 low = new(samples.Min(p => p.X), samples.Min(p => p.Y)),
            high = new(samples.Max(p => p.X), samples.Max(p => p.Y));
        return [.. samples.Select(Region).Except(pixels.Select(Region)).Order().Select(region => Regions[region])];

        int Region(Vec2 p) => 3 * Third(p.Y, low.Y, high.Y) + Third(p.X, low.X, high.X);

        static int Third(double value, double from, double to) =>
            Math.Clamp((int)(3 * (value - from) / (to - from)), 0, 2);
    }

    private static string List(string[] names) =>
        names.Length == 1 ? names[0] : $"{string.Join(", ", names[..^1])} or {names[^1]}";
}
