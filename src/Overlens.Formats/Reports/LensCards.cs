using System.Globalization;
using Overlens.Calibration;
using Overlens.Geometry;
using Overlens.Lenses;
using static System.FormattableString;

namespace Overlens.Formats;

/// <summary>The cards that describe one fitted lens, a camera's or a projector's.</summary>
internal static class LensCards
{
    /// <summary>Times the RMS. Round, normal noise passes it at one point in fifty.</summary>
    private const double Far = 2;

    /// <summary>Times the RMS of all: a view that is worse is marked.</summary>
    private const double PoorView = 1.5;

    /// <summary>With more views, only the worst are listed.</summary>
    private const int MostBars = 40;

    private const int ArrowsAlong = 18;

    public static void Coverage(ReportPage page, LensFit fit) =>
        Coverage(page, fit.Lens, fit.Views.SelectMany(view => view.View.Pixels.Zip(view.Residuals)), fit.Rms);

    public static void Coverage(ReportPage page, Lens lens, IEnumerable<(Vec2 Pixel, Vec2 Miss)> points, double rms)
    {
        Plot plot = OfPicture("Where the points lie in the picture", lens);
        ILookup<bool, Vec2> pixels = points.ToLookup(point => point.Miss.Length > Far * rms, point => point.Pixel);
        plot.Dots([.. pixels[false]], Ink.Accent);
        plot.Dots([.. pixels[true]], Ink.Warn, diameter: 6);
        page.Card(
            "Coverage",
            $"The lens is known only where there are points. Orange ones are missed by over {Far * rms:F2} px.",
            plot.ToMarkup());
    }

    public static void Residuals(ReportPage page, LensFit fit) =>
        Residuals(page, [.. fit.Views.SelectMany(view => view.Residuals)], fit.Rms);

    public static void Residuals(ReportPage page, Vec2[] misses, double rms)
    {
        double reach =
            1.1 * Math.Max(misses.Max(miss => Math.Max(Math.Abs(miss.X), Math.Abs(miss.Y))), Math.Max(rms, 0.01));
        var plot = new Plot("Residuals in pixels", new(-reach, -reach), new(reach, reach));
        plot.Dots(misses, Ink.Accent);
        plot.Lines([[.. Circle().Select(p => p * rms)]], Ink.Warn, width: 1.5);
        page.Card(
            "Residuals",
            $"From the lens's prediction to each point, in pixels. Noise makes a round cloud; the ring is the RMS.",
            plot.ToMarkup());
    }

    public static void ErrorByView(ReportPage page, LensFit fit) => page.Card(
        "Error by view",
        $"""
        RMS in pixels{(fit.Views.Length > MostBars ? $" of the worst {MostBars}" : "")}.
        A high one was blurred or bent.
        """,
        Plot.Bars("Error by view",
            [.. fit.Views.OrderByDescending(view => view.Rms).Take(MostBars).OrderBy(view => view.View.Number)
            .Select(view => (Path.GetFileName(view.View.Name), view.Rms, (FormattableString)$"{view.Rms:F3}",
                view.Rms > PoorView * fit.Rms ? Ink.Warn : Ink.Accent))]));

    public static void Distortion(ReportPage page, LensFit fit)
    {
        Lens lens = fit.Lens;
        Lens ideal = lens is FisheyeLens ? new FisheyeLens(lens.Intrinsics) : new PinholeLens(lens.Intrinsics);
        Plot plot = OfPicture("The distortion field", lens);
        double spacing = (double)Math.Max(lens.Width, lens.Height) / ArrowsAlong,
            widest = fit.Views.Max(view => view.WidestAngle);
        (Vec2 At, Vec2 Shift)[] field =
        [
            .. from row in Enumerable.Range(0, (int)Math.Round(lens.Height / spacing))
               from column in Enumerable.Range(0, (int)Math.Round(lens.Width / spacing))
               let at = new Vec2(column + 0.5, row + 0.5) * spacing
               let ray = lens.Unproject(at)
               where ray.AngleTo(new(0, 0, 1)) <= widest
               select (at, at - ideal.Project(ray)),
        ];
        double largest = field.Select(arrow => arrow.Shift.Length).Append(double.Epsilon).Max();
        double degrees = double.RadiansToDegrees(widest), step = Plot.RoundStep(2 * degrees);
        for (int i = 1; i * step <= degrees; i++)
        {
            (double sin, double cos) = Math.SinCos(double.DegreesToRadians(i * step));
            Vec2[] ring = [.. Circle().Select(p => lens.Project(new(p.X * sin, p.Y * sin, cos)))
                .Select(p => p.X >= 0 && p.Y >= 0 && p.X <= lens.Width && p.Y <= lens.Height ? p : Vec2.None)];
            plot.Lines([ring], Ink.Faint);
            if (ring.FirstOrDefault(p => p.IsFinite, Vec2.None) is { IsFinite: true } place)
                plot.Label(place, $"{i * step:G3}°");
        }

        plot.Lines(
            field.Select(arrow => Arrow(arrow.At, arrow.Shift * (0.9 * spacing / largest))), Ink.Accent, width: 1.3);
        page.Card(
            "Distortion",
            $"""
            How the lens moves the picture from an ideal {(lens is FisheyeLens ? "f-theta lens" : "pinhole")}'s, as far out as
            the points go. The longest arrow stands for {largest:F1} px; rings are angles off the axis.
            """,
            plot.ToMarkup());
    }

    public static void Parameters(ReportPage page, LensFit fit)
    {
        (string Name, double Value, double Deviation)[] values =
            [.. fit.Camera.Names.Zip(fit.Camera.Values, fit.Deviations)];
        page.Card(
            "Parameters",
            $"""
            With standard deviations, if the residuals are independent noise.
            A bent target makes the true error larger.
            """,
            ReportPage.Table(["Name", "Value", "Deviation"], values.Select((v, i) => i < Camera.MatrixValues
                ? (string[])[v.Name, Invariant($"{v.Value:F2} px"), Invariant($"± {v.Deviation:F2}")]
                : [v.Name, Invariant($"{v.Value:F6}"), Invariant($"± {v.Deviation:F6}")])));

        // The matrix's shares are far smaller than the coefficients', so the bars are logarithmic, from 0.001% to
        // 1000%.
        page.Card(
            "Uncertainty",
            $"""
            Each deviation as a share of its value, or of the focal length for cx and cy, on a log scale. Coefficients
            stand in for each other, so one may be loose while the lens is not.
            """,
            Plot.Bars("Each parameter's uncertainty", [.. values
                .Select((v, i) => (v.Name, Share: v.Deviation / Math.Abs(values[i is 2 or 3 ? i - 2 : i].Value)))
                .Select(v => (v.Name, Math.Clamp(Math.Log10(v.Share) + 5, 0.05, 6),
                    v.Share < 0.99 ? $"{100 * v.Share:G2}%" : (FormattableString)$"100% or more",
                    v.Share < 0.99 ? Ink.Accent : Ink.Warn))]));
    }

    public static void Models(ReportPage page, LensFit fit) => page.Card(
        "Lens models",
        $"Held out is each view's error under the others' lens. The first model that none clearly beats is taken.",
        ReportPage.Table(["Model", "RMS", "Held out"], fit.Trials.Select(trial => (string[])
        [
            trial.Model.Name + (trial.Model == fit.Model ? " ✓" : ""),
            trial.Fit is null ? "none" : Invariant($"{trial.Rms:F3} px"),
            trial.Problem ?? trial.HeldOutRms.ToString("0.000 px", CultureInfo.InvariantCulture),
        ])));

    private static Plot OfPicture(string description, Lens lens) =>
        new(description, default, new(lens.Width, lens.Height));

    private static IEnumerable<Vec2> Circle() =>
        Enumerable.Range(0, 181).Select(i => new Vec2(Math.Cos(Math.Tau * i / 180), Math.Sin(Math.Tau * i / 180)));

    private static Vec2[] Arrow(Vec2 middle, Vec2 shaft)
    {
        Vec2 tip = middle + shaft * 0.5, neck = tip - shaft * 0.3, wing = new Vec2(-shaft.Y, shaft.X) * 0.15;
        return [tip - shaft, tip, neck + wing, tip, neck - wing];
    }
}
