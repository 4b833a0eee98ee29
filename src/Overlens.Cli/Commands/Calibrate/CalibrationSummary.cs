using System.Text.Json.Nodes;
using Overlens.Calibration;
using Overlens.Geometry;
using Overlens.Lenses;
using Overlens.Media;

namespace Overlens.Cli;

/// <summary>What a calibration tells the terminal, and scripts.</summary>
/// <param name="views">How many photos or picked frames there were, a camera.</param>
/// <param name="calibration">What they gave.</param>
internal sealed class CalibrationSummary(int views, CameraCalibration calibration)
{
    private const int Decimals = 6;

    public void Say(IEnumerable<string> files)
    {
        StereoFit? pair = calibration.Stereo;
        foreach ((int i, LensFit fit) in calibration.Cameras.Index())
        {
            Intrinsics k = fit.Lens.Intrinsics;
            (double fx, double fy, double cx, double cy) = fit.Uncertainty;
            Terminal.Say($"{(pair is null ? "" : i == 0 ? "Left camera. " : "Right camera. ")}{fit.Grade}: "
                + $"a {LensWords.Of(fit.Model)} lens fits {fit.ViewsUsed} of {views} views to {fit.Rms:F3} px RMS.");
            Terminal.Say($"  {k.Width}×{k.Height}, fx {k.Fx:F1} ± {fx:F1}, fy {k.Fy:F1} ± {fy:F1}, "
                + $"cx {k.Cx:F1} ± {cx:F1}, cy {k.Cy:F1} ± {cy:F1}");
            foreach (string advice in fit.Advice)
                Terminal.Say($"  {advice}");
        }

        if (pair is not null)
        {
            Terminal.Say($"Together: {pair.Pairs} of {views} pairs, {pair.Rms:F3} px RMS, "
                + $"baseline {1000 * pair.Rig.Baseline:F2} ± {1000 * pair.BaselineDeviation:F2} mm.");
            foreach (string advice in pair.Advice)
                Terminal.Say($"  {advice}");
        }

        if (calibration.HandEye is { } hand)
        {
            Terminal.Say(
                $"On its carrier: {hand.ViewsUsed} of {views} poses place the target to {hand.Rms:F2} px RMS.");
            Terminal.Say(
                $"  The camera is {1000 * hand.CameraFromHand.Translation.Length:F1} mm from the carrier's origin, "
                + $"± {1000 * hand.Uncertainty.Metres:F2} mm and "
                + $"{double.RadiansToDegrees(hand.Uncertainty.Radians):F3}°.");
            foreach (string advice in hand.Advice)
                Terminal.Say($"  {advice}");
        }

        if (files.Where(file => file != "-").ToArray() is [_, ..] written)
            Terminal.Say($"Wrote {string.Join(", ", written)}.");
    }

    public string ToJson()
    {
        StereoFit? pair = calibration.Stereo;
        JsonObject result = Describe(calibration.Cameras[0], pair?.Pairs, pair?.Rms);
        if (pair is not null)
        {
            result["baseline"] = Math.Round(pair.Rig.Baseline, Decimals);
            result["right"] = Describe(pair.Right);
        }

        if (calibration.HandEye is { } hand)
        {
            result["cameraFromHand"] = Describe(hand.CameraFromHand);
            result["baseFromTarget"] = Describe(hand.BaseFromTarget);
            result["handRms"] = Math.Round(hand.Rms, Decimals);
        }

        return result.ToJsonString();
    }

    private static JsonObject Describe(Pose pose)
    {
        static JsonArray List(Vec3 v) =>
            new(Math.Round(v.X, Decimals + 2), Math.Round(v.Y, Decimals + 2), Math.Round(v.Z, Decimals + 2));
        return new() { ["rotation"] = List(pose.Rotation), ["translation"] = List(pose.Translation) };
    }

    private JsonObject Describe(LensFit fit, int? used = null, double? rms = null) => new()
    {
        ["views"] = views,
        ["used"] = used ?? fit.ViewsUsed,
        ["lens"] = LensWords.Of(fit.Model),
        ["rms"] = Math.Round(rms ?? fit.Rms, Decimals),
        ["fx"] = Math.Round(fit.Lens.Intrinsics.Fx, Decimals),
        ["fy"] = Math.Round(fit.Lens.Intrinsics.Fy, Decimals),
        ["cx"] = Math.Round(fit.Lens.Intrinsics.Cx, Decimals),
        ["cy"] = Math.Round(fit.Lens.Intrinsics.Cy, Decimals),
    };
}
