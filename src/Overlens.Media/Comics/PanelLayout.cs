using Overlens.Geometry;

namespace Overlens.Media.Comics;

/// <summary>Sets panels in rows that fill a page's width, and rows on pages.</summary>
/// <param name="Room">The page within its margins.</param>
/// <param name="Heading">Millimetres that the title takes from the first page.</param>
/// <param name="Paged">False for one page that grows as tall as it must.</param>
internal sealed record PanelLayout(Box Room, double Heading, bool Paged)
{
    /// <summary>Millimetres between panels.</summary>
    public const double Gutter = 3.5;

    /// <summary>More would leave no room for a word in a panel on A4.</summary>
    public const int MostColumns = 8;

    /// <summary>Rows grow or shrink by up to this factor to fill a page, which crops at most a quarter.</summary>
    private const double MostStretch = 4 / 3.0;

    /// <summary>A panorama or a strip is cropped to this ratio of sides, or it would squash its neighbours.</summary>
    private const double MostAspect = 3;

    /// <summary>A short last row is at most so many times as tall as the one above.</summary>
    private const double TallestLastRow = 2.1;

    /// <summary>What a layout's faults weigh, against 1 for cropping all away or leaving the pages empty.</summary>
    private const double ColumnCost = 0.04, SecondPageCost = 0.2;

    /// <summary>The panels' boxes, page by page.</summary>
    /// <param name="aspects">Each picture's width over its height.</param>
    /// <param name="columns">Panels a row, or null for the rows that fill the pages with the least cropping.</param>
    public Box[][] Arrange(double[] aspects, int? columns)
    {
        double[] shapes = [.. aspects.Select(aspect => Math.Clamp(aspect, 1 / MostAspect, MostAspect))];
        if (columns is { } given)
            return Arrange([.. shapes.Chunk(given)]);

        // The choice is made on pages even for a PNG, so that it has the same rows as the PDF.
        PanelLayout paged = this with { Paged = true };
        return Arrange(Enumerable.Range(2, shapes.Average() > 1 ? 2 : 3)
            .SelectMany(count => (double[][][])[[.. shapes.Chunk(count)], [shapes[..1], .. shapes[1..].Chunk(count)]])
            .MinBy(rows => paged.Cost(rows, shapes))!);
    }

    private double Cost(double[][] rows, double[] shapes)
    {
        Box[][] pages = Arrange(rows);
        Vec2[] shown = [.. pages.SelectMany(page => page).Zip(shapes, (box, aspect) => box.Shown(aspect))];
        return 1 - shown.Average(share => share.X * share.Y)
            + pages.Average(page => Room.Bottom - page[^1].Bottom) / Room.Height
            + ColumnCost * rows.Max(row => row.Length) + (pages.Length > 1 ? SecondPageCost : 0);
    }

    private Box[][] Arrange(double[][] rows)
    {
        double[] heights = [.. rows.Select(row => Math.Min(Unit(row), Room.Height - Heading))];
        if (rows is [.., var above, var last] && last.Length < above.Length)
            heights[^1] = Math.Min(heights[^1], heights[^2] * TallestLastRow);

        List<Box[]> pages = [];
        for (int first = 0, end; first < rows.Length; first = end)
        {
            double top = Room.Top + (first == 0 ? Heading : 0);
            double Stretch(int until) =>
                (Room.Bottom - top - Gutter * (until - first - 1)) / heights[first..until].Sum();

            // All that is left is squeezed in if it can be; else the page ends where it is filled best.
            end = Stretch(rows.Length) >= 1 / MostStretch || !Paged ? rows.Length
                : Enumerable.Range(first + 1, rows.Length - first).Where(until => Stretch(until) > 0)
                    .MinBy(until => Math.Abs(Math.Log(Stretch(until))));
            double stretch = Stretch(end);
            stretch = !Paged && stretch < 1 / MostStretch ? 1 : Math.Min(stretch, MostStretch);

            // Cropping is of no use on a page that stays part empty anyway.
            if (Stretch(end) > MostStretch * MostStretch)
                stretch = 1;

            List<Box> page = [];
            for (int row = first; row < end; row++)
            {
                double left = Room.Left;
                foreach (double aspect in rows[row])
                {
                    page.Add(new(left, top, aspect * Unit(rows[row]), heights[row] * stretch));
                    left = page[^1].Right + Gutter;
                }

                top = page[^1].Bottom + Gutter;
            }

            pages.Add([.. page]);
        }

        return [.. pages];
    }

    /// <summary>The height at which a row's pictures fill the width uncropped.</summary>
    private double Unit(double[] row) => (Room.Width - Gutter * (row.Length - 1)) / row.Sum();
}
