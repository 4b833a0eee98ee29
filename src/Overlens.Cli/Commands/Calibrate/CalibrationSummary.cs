using System.Text.Json.Nodes;
using Overlens.Calibration;
using Overlens.Lenses;

namespace Overlens.Cli;

/// <summary>What a calibration tells the terminal, and scripts.</summary>
/// <param name="views">How many photos or picked frames there were, a camera.</param>
/// <param name="cameras">One, or the left and the right.</param>
/// <param name="pair">The pair, if there is one.</param>
internal sealed class CalibrationSummary(int views, Verdict[] cameras, PairFit? pair)
{
    private const int Decimals = 6;

    public static void ListLeftOut(IEnumerable<LeftOutView> leftOut)
    {
        foreach (LeftOutView view in leftOut)
            Terminal.Warn($"Left out {view.Name}: {view.Reason}.");
    }

    public void Say(string[] files)
    {
        foreach ((int i, Verdict verdict) in cameras.Index())
        {
            LensFit fit = verdict.Fit;
            (Intrinsics k, double[] doubt) = (fit.Lens.Intrinsics, fit.Deviations);
            Terminal.Say($"{(pair is null ? "" : i == 0 ? "Left camera. " : "Right camera. ")}{verdict.Grade}: "
                + $"a {fit.Model.Name} lens fits {fit.Views.Length} of {views} views to {fit.Rms:F3} px RMS.");
            Terminal.Say($"  {k.Width}×{k.Height}, fx {k.Fx:F1} ± {doubt[0]:F1}, fy {k.Fy:F1} ± {doubt[1]:F1}, "
                + $"cx {k.Cx:F1} ± {doubt[2]:F1}, cy {k.Cy:F1} ± {doubt[3]:F1}");
            verdict.Advice.ForEach(advice => Terminal.Say($"  {advice}"));
        }

        if (pair is not null)
        {
            Terminal.Say($"Together: {pair.Pairs} of {views} pairs, {pair.Rms:F3} px RMS, "
                + $"baseline {1000 * pair.Rig.Baseline:F2} ± {1000 * pair.BaselineDeviation:F2} mm.");
            foreach (string advice in Verdict.AdviceOn(pair))
                Terminal.Say($"  {advice}");
        }

        if (files.Where(file => file != "-").ToArray() is [_, ..] written)
            Terminal.Say($"Wrote {string.Join(", ", written)}.");
    }

    public string ToJson()
    {
        JsonObject result = Describe(cameras[0].Fit, pair?.Pairs, pair?.Rms);
        if (pair is not null)
        {
            result["baseline"] = Math.Round(pair.Rig.Baseline, Decimals);
            result["right"] = Describe(pair.Right);
        }

        return result.ToJsonString();
    }

    private JsonObject Describe(LensFit fit, int? used = null, double? rms = null) => new()
    {
        ["views"] = views,
        ["used"] = used ?? fit.Views.Length,
        ["lens"] = fit.Model.Name,
        ["rms"] = Math.Round(rms ?? fit.Rms, Decimals),
        ["fx"] = Math.Round(fit.Lens.Intrinsics.Fx, Decimals),
        ["fy"] = Math.Round(fit.Lens.Intrinsics.Fy, Decimals),
        ["cx"] = Math.Round(fit.Lens.Intrinsics.Cx, Decimals),
        ["cy"] = Math.Round(fit.Lens.Intrinsics.Cy, Decimals),
    };
}
