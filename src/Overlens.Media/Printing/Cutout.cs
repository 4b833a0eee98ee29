using Overlens.Geometry;
using Overlens.Media.Drawing;
using SkiaSharp;

namespace Overlens.Media.Printing;

/// <summary>A piece to cut out: markers in their margin, a label under them, and cut marks at the corners.</summary>
internal static class Cutout
{
    /// <summary>
    /// Font sizes in millimetres. A piece grows wider rather than have a label that no printer could show.
    /// </summary>
    private const double LargestText = 3, SmallestText = 1.5;

    /// <summary>
    /// In font sizes: from one baseline to the next, the room around the label, and the arrow's width.
    /// </summary>
    private const double LinePitch = 1.25, Padding = 0.6, ArrowWidth = 0.8;

    /// <summary>
    /// Marks and not a line all round, which a detector would take for another square. In millimetres.
    /// </summary>
    private const double CutLength = 1.5, CutWidth = 0.12;

    private static readonly SKColor CutColor = new(150, 150, 150);

    /// <param name="markers">The markers, anywhere, as they lie to each other.</param>
    /// <param name="squares">The plain squares among them.</param>
    /// <param name="name">The first part of the label.</param>
    /// <param name="details">The second, which gets a line of its own on a small piece.</param>
    /// <param name="inverted">Whether the markers are white on black.</param>
    public static Sheet Draw(
        IReadOnlyList<PlacedMarker> markers, IReadOnlyList<PlacedSquare> squares, string name, string details,
        bool inverted)
    {
        Vec2[] extent =
            [.. markers.SelectMany(marker => marker.Extent), .. squares.SelectMany(square => square.Extent)];
        Vec2 low = new(extent.Min(p => p.X), extent.Min(p => p.Y));
        var art = new Sheet(extent.Max(p => p.X) - low.X, extent.Max(p => p.Y) - low.Y);
        if (inverted)
            art.Marks.Add(new Shape(default, [Corners(art)], SKColors.Black));
        art.Marks.AddRange(squares.Select(square => (square with { Corner = square.Corner - low }).Draw(inverted)));

        // A small marker may sit in the hollow of a large one.
        foreach (PlacedMarker marker in markers.OrderByDescending(marker => marker.Across.Length))
            art.Marks.AddRange((marker with { Corner = marker.Corner - low }).Draw(inverted));
        return Around(art, name, details);
    }

    /// <summary>The piece for any drawing that has its margin already.</summary>
    public static Sheet Around(Sheet art, string name, string details)
    {
        Sheet label = Label(name, details, art.Width);
        var piece = new Sheet(Math.Max(art.Width, label.Width), art.Height + label.Height);
        piece.Paste(art, new((piece.Width - art.Width) / 2, 0));
        piece.Paste(label, new((piece.Width - label.Width) / 2, art.Height));
        Vec2[][] cuts =
        [
            .. from corner in Corners(piece)
               select new[]
               {
                   corner + new Vec2(corner.X > 0 ? -CutLength : CutLength, 0),
                   corner,
                   corner + new Vec2(0, corner.Y > 0 ? -CutLength : CutLength),
               },
        ];
        piece.Marks.Add(new Strokes(default, cuts, CutWidth, CutColor));
        return piece;
    }

    private static Vec2[] Corners(Sheet sheet) =>
        [default, new(sheet.Width, 0), new(sheet.Width, sheet.Height), new(0, sheet.Height)];

    private static Sheet Label(string name, string details, double room)
    {
        string[] lines = [$"up · {name} · {details}"];
        if (Width(lines) * LargestText > room)
            lines = [$"up · {name}", details];
        double width = Width(lines), size = Math.Clamp(room / width, SmallestText, LargestText), first =
            Padding + Lettering.CapHeight;
        var label = new Sheet(width * size, (first + (lines.Length - 1) * LinePitch + 1.5 * Padding) * size);
        Vec2[] arrow = [default, new Vec2(ArrowWidth / 2, -Lettering.CapHeight) * size, new(ArrowWidth * size, 0)];
        label.Marks.Add(new Shape(new Vec2(Padding, first) * size, [arrow], SKColors.Black));
        foreach ((int i, string line) in lines.Index())
            label.Marks.Add(
                new Caption(new Vec2(1.5 * Padding + ArrowWidth, first + i * LinePitch) * size, line, size));
        return label;
    }

    /// <summary>A label's width in font sizes.</summary>
    private static double Width(string[] lines) =>
        lines.Max(line => Lettering.Installed.Measure(line, 1)) + 2.5 * Padding + ArrowWidth;
}
