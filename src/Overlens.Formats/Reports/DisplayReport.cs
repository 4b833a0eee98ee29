using System.Numerics;
using Overlens.Displays;
using Overlens.Geometry;
using Overlens.Lenses;
using Overlens.Scenes;
using static System.FormattableString;

namespace Overlens.Formats;

/// <summary>The pictures of a display's report, as JPEG files.</summary>
/// <param name="FromCamera">The lit surface as the camera sees it.</param>
/// <param name="Shares">Each projector's blend weights.</param>
/// <param name="Colors">The name of each projector's colour in them.</param>
internal sealed record DisplayPictures(byte[] FromCamera, byte[][] Shares, string[] Colors);

/// <summary>The report of a display's calibration.</summary>
internal static class DisplayReport
{
    /// <summary>The plan cuts the surface at so many heights: enough to show a dome's curve or a wall's lean.</summary>
    private const int Sections = 7;

    /// <summary>A smaller weight shares its point with another projector; the gap to 1 allows for rounding.</summary>
    private const float Alone = 0.999f;

    public static string Format(
        string source, DisplayCalibration result, IReadOnlyCollection<string> warnings, DisplayPictures pictures)
    {
        Display display = result.Display;
        var page = new ReportPage("Display calibration", source);
        page.Verdict(warnings.Count == 0 ? "No warnings" : "Check these", warnings);
        page.Figures(
            ("Projectors", $"{display.Projectors.Count}"),
            ("Surface", $"{result.SurfaceDescription}"),
            ("Worst RMS error", $"{result.Fits.Max(fit => fit.Rms):F3} px"));
        page.Card(
            "From above",
            $"""
            In metres, with z up the page. Lines cut the surface at {Sections} heights, and blue dots are measured
            points. Each projector's stroke is its axis.
            """,
            Plan(result));
        page.Card(
            "From the camera",
            $"{string.Join(", ", display.Projectors.Zip(pictures.Colors, (projector, color) => $"{projector.Name} is {color}"))}. Overlaps are hatched, and grey surface is unlit.",
            ReportPage.Picture(pictures.FromCamera, "The surface as the camera sees it, coloured by projector"));
        foreach ((int i, (ProjectorFit fit, Projector projector)) in result.Fits.Zip(display.Projectors).Index())
            Describe(page, fit, projector, pictures.Shares[i]);
        return page.ToString();
    }

    private static void Describe(ReportPage page, ProjectorFit fit, Projector projector, byte[] shares)
    {
        (Intrinsics k, Vec3 place, double pixels) = (fit.Lens.Intrinsics, projector.Position, projector.Points.Length);
        page.Heading($"Projector {fit.Name}");
        page.Figures(
            ("RMS error", $"{fit.Rms:F3} px"),
            ("Lens", $"{fit.ModelName}{(fit.IsMirrored ? ", mirrored" : "")}"),
            ("Picture", $"{k.Width}×{k.Height}"),
            ("On the surface", $"{100 * projector.Points.Count(point => float.IsFinite(point.X)) / pixels:F0}%"),
            ("Of that, guessed", $"{100 * fit.GuessedShare:F0}%"),
            ("In overlaps", $"{100 * projector.Weights.Count(weight => weight is > 0 and < Alone) / pixels:F0}%"));
        LensCards.Coverage(page, fit.Lens, fit.Residuals, fit.Rms);
        LensCards.Residuals(page, [.. fit.Residuals.Select(residual => residual.Miss)], fit.Rms);
        page.Card(
            "Share of the light",
            $"""
            Its picture, in full colour where it lights the surface alone and darker where others help.
            Hatched pixels are guessed: the cameras didn't see them. Grey ones have no point.
            """,
            ReportPage.Picture(shares, "The blend weight of each pixel"));
        if (!fit.HasLens)
            return;
        page.Card("Parameters", $"As display.json has them. The place is in the camera's frame.", ReportPage.Table(
            ["Name", "Value"],
            [
                ["fx, fy", Invariant($"{k.Fx:F2}, {k.Fy:F2} px")],
                ["cx, cy", Invariant($"{k.Cx:F2}, {k.Cy:F2} px")],
                ["Distortion", fit.Lens.Coefficients.Count == 0
                    ? "none"
                    : string.Join(", ", fit.Lens.Coefficients.Select(value => Invariant($"{value:F5}")))],
                ["Place", Invariant($"{place.X:F3}, {place.Y:F3}, {place.Z:F3} m")],
                ["Points used", Invariant($"{fit.Residuals.Length}")],
            ]));
    }

    private static Markup Plan(DisplayCalibration result)
    {
        Mesh surface = result.Display.Surface;
        (Vector3 low, Vector3 high) = (Vector3.Min(surface.Low, Vector3.Zero), Vector3.Max(surface.High, Vector3.Zero));
        foreach (Vector3 place in result.Display.Projectors.Select(projector => projector.Position.ToSingle()))
            (low, high) = (Vector3.Min(low, place), Vector3.Max(high, place));
        double margin = 0.08 * Math.Max(high.X - low.X, high.Z - low.Z);
        (Vec2 from, Vec2 to) = (new(low.X - margin, low.Z - margin), new(high.X + margin, high.Z + 2 * margin));
        var plot = new Plot("The surface, the camera and the projectors from above", from, to, yUp: true);
        plot.Dots(
            [.. result.Clouds.SelectMany(cloud => cloud.Measured).Select(point => Flat(point.Position))
                .Where(p => p.X > from.X && p.Y > from.Y && p.X < to.X && p.Y < to.Y)],
            Ink.Accent,
            diameter: 1.5);
        plot.Lines(
            Enumerable.Range(0, Sections)
                .SelectMany(i => Section(surface, float.Lerp(surface.Low.Y, surface.High.Y, (i + 0.5f) / Sections))),
            Ink.Faint, 1.5);
        Mark("camera", Pose.Identity, Ink.Faint, -0.5);
        foreach (Projector projector in result.Display.Projectors.Where(projector => projector.HasLens))
            Mark(projector.Name, projector.ProjectorFromWorld.Inverse(), Ink.Warn, 1.4);
        return plot.ToMarkup();

        // The camera often stands by a projector, so one has its name below and the other above.
        void Mark(string name, Pose worldFromIt, Ink ink, double nameAbove)
        {
            Vec2 at = Flat(worldFromIt.Translation);
            plot.Dots([at], ink, diameter: 10);
            plot.Lines([[at, at + Flat(worldFromIt.Axes.Z) * margin]], ink, width: 2.5);
            plot.Label(at + new Vec2(0, nameAbove * margin), $"{name}");
        }
    }

    /// <summary>The pieces of line in which the triangles cross a height.</summary>
    private static IEnumerable<Vec2[]> Section(Mesh surface, float y) =>
        surface.Indices.Chunk(3).Select(triangle => (Vec2[])
        [
            .. from i in Enumerable.Range(0, 3)
               let a = surface.Positions[triangle[i]]
               let b = surface.Positions[triangle[(i + 1) % 3]]
               where a.Y < y != b.Y < y
               select Flat(Vec3.From(Vector3.Lerp(a, b, (y - a.Y) / (b.Y - a.Y)))),
        ]).Where(line => line.Length > 0);

    private static Vec2 Flat(Vec3 point) => new(point.X, point.Z);
}
