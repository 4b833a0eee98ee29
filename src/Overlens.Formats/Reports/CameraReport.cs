using Overlens.Calibration;

namespace Overlens.Formats;

/// <summary>A picture as it was taken and without its distortion, as JPEG files.</summary>
internal sealed record BeforeAndAfter(string Name, byte[] Before, byte[] After, double Degrees);

/// <summary>The report of a camera's or a stereo pair's calibration.</summary>
internal static class CameraReport
{
    public static string Format(
        string target, IReadOnlyList<(LensFit Fit, BeforeAndAfter? Example)> cameras, StereoFit? pair,
        HandEyeFit? handEye = null)
    {
        var page = new ReportPage(
            pair is null ? "Camera calibration" : "Stereo calibration",
            $"{string.Join(" and ", cameras.Select(camera => camera.Fit.Source.Name))}, with "
            + $"the target {target}");
        if (pair is not null)
        {
            page.Verdict(pair.Advice.Count == 0 ? "The cameras agree" : "Check the pair", pair.Advice);
            page.Figures(
                ("RMS error", $"{pair.Rms:F3} px"),
                ("Pairs", $"{pair.Pairs}"),
                ("Baseline", $"{1000 * pair.Rig.Baseline:F2} ± {1000 * pair.BaselineDeviation:F2} mm"),
                ("Turn between the cameras", $"{double.RadiansToDegrees(pair.Rig.RightFromLeft.Rotation.Length):F2}°"));
        }

        foreach ((int i, (LensFit fit, BeforeAndAfter? example)) in cameras.Index())
        {
            if (pair is not null)
                page.Heading(i == 0 ? "Left camera" : "Right camera");
            Describe(page, fit, example);
        }

        if (handEye is not null)
            HandEyeCards.Add(page, handEye);
        return page.ToString();
    }

    private static void Describe(ReportPage page, LensFit fit, BeforeAndAfter? example)
    {
        Verdict verdict = fit.Verdict;
        IReadOnlyList<LeftOutView> leftOut = fit.Source.LeftOut;
        page.Verdict(verdict.Grade, verdict.Advice);
        page.Figures(
            ("RMS error", $"{fit.Rms:F3} px"),
            ("Views used", $"{fit.Views.Length} of {fit.Views.Length + leftOut.Count}"),
            ("Lens", $"{fit.Model.Name}"),
            ("Picture", $"{fit.Lens.Width}×{fit.Lens.Height}"),
            ("Focal length", $"{fit.Lens.Intrinsics.Fx:F1} ± {fit.Deviations[0]:F1} px"),
            ("Points span", $"{100 * verdict.Coverage:F0}%, {verdict.SeenDegrees:F0}°"));
        LensCards.Coverage(page, fit);
        LensCards.Residuals(page, fit);
        LensCards.ErrorByView(page, fit);
        LensCards.Distortion(page, fit);
        LensCards.Parameters(page, fit);
        if (example is not null)
        {
            page.Card("Before", $"{example.Name}", ReportPage.Picture(example.Before, "A picture as it was taken"));
            page.Card(
                "After",
                $"As a pinhole of {example.Degrees:F0}° sees it. Straight edges should be straight.",
                ReportPage.Picture(example.After, "The same picture without distortion"));
        }

        LensCards.Models(page, fit);
        if (leftOut.Count > 0)
        {
            page.Card(
                "Left out",
                $"These count neither for the lens nor for its error.",
                ReportPage.Table(["View", "Reason"], leftOut.Select(view => (string[])[view.Name, view.Reason])));
        }
    }
}
