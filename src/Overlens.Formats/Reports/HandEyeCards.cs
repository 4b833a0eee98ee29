using Overlens.Calibration;
using Overlens.Geometry;
using static System.FormattableString;

namespace Overlens.Formats;

/// <summary>The part of a camera's report on its place on a tracked carrier.</summary>
internal static class HandEyeCards
{
    public static void Add(ReportPage page, HandEyeFit fit)
    {
        page.Heading("On its carrier");
        page.Verdict(fit.Advice.Count == 0 ? "The tracker agrees with the pictures" : "Check these", fit.Advice);
        page.Figures(
            ("Tracked RMS error", $"{fit.Rms:F2} px"),
            ("Poses used", $"{fit.ViewsUsed} of {fit.ViewsUsed + fit.LeftOut.Count}"),
            ("Place", $"± {1000 * fit.Uncertainty.Metres:F2} mm"),
            ("Turn", $"± {double.RadiansToDegrees(fit.Uncertainty.Radians):F3}°"));
        page.Card(
            "Tracked error by view",
            $"With the target placed by the tracker's poses alone, as drawings will be.",
            Plot.Bars("The tracked RMS error of each view", [.. fit.Views.Select(view =>
                (Path.GetFileName(view.View.Name), view.Rms, (FormattableString)$"{view.Rms:F2} px", Ink.Accent))]));
        page.Card(
            "Poses",
            $"As an axis times degrees, and millimetres. The deviations above are from leaving out each view in turn.",
            ReportPage.Table(
                ["Name", "Turn", "Shift"],
                [Row("Camera from hand", fit.CameraFromHand), Row("Base from target", fit.BaseFromTarget)]));
        if (fit.LeftOut.Count > 0)
        {
            page.Card(
                "Poses left out",
                $"These views count for the lens alone.",
                ReportPage.Table(["View", "Reason"], fit.LeftOut.Select(view => (string[])[view.Name, view.Reason])));
        }
    }

    private static string[] Row(string name, Pose pose) =>
        [name, Spell(pose.Rotation * double.RadiansToDegrees(1)), Spell(pose.Translation * 1000)];

    private static string Spell(Vec3 v) => Invariant($"{v.X:F2}, {v.Y:F2}, {v.Z:F2}");
}
