using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Markers;
using SkiaSharp;

namespace Overlens.Media.Printing;

/// <summary>A marker on a sheet, given by the top left corner and the top side of the square that is tracked.</summary>
internal sealed record PlacedMarker(MarkerFamily Family, int Id, Vec2 Corner, Vec2 Across)
{
    /// <summary>
    /// The margin is a cell wide, but at most this share of the side: ARToolKit's thick frames need no more.
    /// </summary>
    private const double WidestMargin = 1 / 6.0;

    /// <summary>
    /// Layouts with cells outside the square bring their own contrast, and get this share of the side beyond them.
    /// </summary>
    private const double OuterMargin = 0.05;

    /// <summary>The corners of the marker with its margin.</summary>
    public Vec2[] Extent
    {
        get
        {
            if (Family is PictureFamily)
                return [.. new[] { default, Across, Offset(1, Aspect), Offset(0, Aspect) }.Select(offset =>
                    Corner + offset)];
            CellLayout layout = Family.Layout;
            double reach = layout.LightInside ? OuterMargin - layout.Position(-layout.Margin) : Math.Min(
                layout.Border, WidestMargin);
            return [.. new[] { Offset(-reach, -reach), Offset(1 + reach, -reach), Offset(1 + reach, 1 + reach),
                Offset(-reach, 1 + reach) }
                .Select(offset => Corner + offset)];
        }
    }

    private double Aspect => Family.AspectOf(Id);

    /// <summary>What is printed on a white ground, or on a black one if it is inverted.</summary>
    public IEnumerable<Mark> Draw(bool inverted) => Family is not PictureFamily pictures ? DrawCells(inverted)
        : inverted
        ? throw new InputException($"{Family} is a picture, which is tracked only as it is. Don't invert it.")
        : [new Picture(Corner, Across, Offset(0, Aspect),
            PicturePrint.Of(pictures.Pictures[Id], Across.Length)) { IsSmooth = true }];

    private IEnumerable<Mark> DrawCells(bool inverted)
    {
        CellLayout layout = Family.Layout;
        bool[] white = new bool[layout.Total * layout.Total];
        Family.Draw(Id, white);
        IEnumerable<int> range = Enumerable.Range(-layout.Margin, layout.Total);
        List<(int X, int Y)[]> outlines =
            CellOutlines.Trace(from y in range from x in range where !white[layout.Index(x, y)] select (x, y));
        yield return new Shape(
            Corner,
            [.. outlines.Select(outline =>
                outline.Select(p => Offset(layout.Position(p.X), layout.Position(p.Y))).ToArray())],
            inverted ? SKColors.White : SKColors.Black);

        if (Family is PatternFamily pattern)
        {
            byte[] gray = [.. pattern.Gray.Select(value => inverted ? (byte)~value : value)];
            double inner = 1 - 2 * layout.Border;
            yield return new Picture(
                Corner + Offset(layout.Border, layout.Border), Offset(inner, 0), Offset(0, inner),
                Frame.Wrap(pattern.Side, pattern.Side, PixelFormat.Gray8, gray));
        }
    }

    /// <summary>
    /// The resolution near a wanted one, both in pixels a millimetre, at which each cell is a whole number of pixels.
    /// A frame of another width, and a square <paramref name="beside"/> it, are made whole too, or as nearly as can be.
    /// </summary>
    public double WholePixelResolution(double wanted, PlacedSquare? beside)
    {
        // The resolution may stray by this share for the frame's sake; an error below the other is rounding.
        const double Leeway = 0.1;
        const int ErrorDecimals = 6;
        if (Family is PictureFamily)
            return Math.Max(Math.Round(wanted * Across.Length), 1) / Across.Length;
        CellLayout layout = Family.Layout;
        double cell = Family is PatternFamily pattern
            ? (1 - 2 * layout.Border) / pattern.Side
            : 1 / layout.CellsPerSide;
        double ideal = Math.Clamp(wanted * Across.Length * cell, 1, Frame.MaxSide + 1);
        double[] shares = beside is null
            ? [layout.Border]
            : [layout.Border, beside.Side / Across.Length, (beside.Corner - Corner).X / Across.Length];
        double Misfit(int count) => shares.Sum(share => Math.Abs(Math.IEEERemainder(count * share / cell, 1)));
        int least = Math.Max(1, (int)(ideal * (1 - Leeway))), most = (int)Math.Ceiling(ideal * (1 + Leeway));
        int pixels = Enumerable.Range(least, most - least + 1)
            .MinBy(count => (Math.Round(Misfit(count), ErrorDecimals), Math.Abs(count - ideal)));
        return pixels / (Across.Length * cell);
    }

    private Vec2 Offset(double right, double down) => Across * right + new Vec2(-Across.Y, Across.X) * down;
}
