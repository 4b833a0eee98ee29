using Overlens.Geometry;

namespace Overlens.Media.Printing;

/// <summary>Pieces set in rows on as many pages as they need, in their order, each page with a ruler.</summary>
internal sealed record PageLayout(Paper Paper, IReadOnlyList<Sheet> Pages)
{
    /// <summary>Millimetres along the paper's edges that office printers can't reach.</summary>
    private const double Edge = 6.5;

    /// <summary>Millimetres that are forgiven, so that rounding doesn't push out a piece that fits exactly.</summary>
    private const double Slack = 1e-6;

    /// <summary>
    /// On the paper upright, or on its side if that takes fewer pages; null if some piece is too large.
    /// </summary>
    public static PageLayout? On(Paper paper, IReadOnlyList<Sheet> pieces)
    {
        Paper? best = new[] { paper, paper.Turned() }
            .Where(way => pieces.All(piece => piece.Width <= Room(way).X && piece.Height <= Room(way).Y))
            .MinBy(way => Paginate(way, pieces).Count);
        return best is null ? null : Compose(best, pieces);
    }

    /// <summary>All on one page that is about square and no larger than they need.</summary>
    public static PageLayout OnOnePage(IReadOnlyList<Sheet> pieces)
    {
        double width =
            Math.Max(Ruler.LeastWidth, pieces.Max(piece => piece.Width) * Math.Ceiling(Math.Sqrt(pieces.Count)));
        return Compose(Around(width, Rows(pieces, width + Slack).Sum(Height)), pieces);
    }

    /// <summary>The smallest paper that takes any one of the pieces.</summary>
    public static Paper SmallestPaper(IReadOnlyList<Sheet> pieces) =>
        Around(Math.Max(Ruler.LeastWidth, pieces.Max(piece => piece.Width)), pieces.Max(piece => piece.Height));

    private static Paper Around(double width, double height) =>
        new(null, Math.Ceiling(width + 2 * Edge), Math.Ceiling(height + 2 * Edge + Ruler.Height));

    private static Vec2 Room(Paper paper) =>
        new(paper.Width - 2 * Edge + Slack, paper.Height - 2 * Edge - Ruler.Height + Slack);

    private static double Height(List<Sheet> row) => row.Max(piece => piece.Height);

    private static List<List<Sheet>> Rows(IReadOnlyList<Sheet> pieces, double width) =>
        Divide(pieces, piece => piece.Width, width);

    private static List<List<List<Sheet>>> Paginate(Paper paper, IReadOnlyList<Sheet> pieces) =>
        Divide(Rows(pieces, Room(paper).X), Height, Room(paper).Y);

    /// <summary>Cuts a list into runs that are each as long as there is room for.</summary>
    private static List<List<T>> Divide<T>(IEnumerable<T> items, Func<T, double> length, double room)
    {
        List<List<T>> runs = [];
        double used = 0;
        foreach (T item in items)
        {
            if (runs.Count == 0 || used + length(item) > room)
            {
                runs.Add([]);
                used = 0;
            }

            runs[^1].Add(item);
            used += length(item);
        }

        return runs;
    }

    private static PageLayout Compose(Paper paper, IReadOnlyList<Sheet> pieces)
    {
        Sheet ruler = Ruler.Draw(Room(paper).X);
        List<Sheet> pages = [];
        foreach (List<List<Sheet>> rows in Paginate(paper, pieces))
        {
            // Pieces touch and rows start alike, so that one cut serves two.
            var page = new Sheet(paper.Width, paper.Height);
            double left = (paper.Width - rows.Max(row => row.Sum(piece => piece.Width))) / 2, y = Edge;
            foreach (List<Sheet> row in rows)
            {
                double x = left;
                foreach (Sheet piece in row)
                {
                    page.Paste(piece, new(x, y));
                    x += piece.Width;
                }

                y += Height(row);
            }

            page.Paste(ruler, new((paper.Width - ruler.Width) / 2, paper.Height - Edge - Ruler.Height));
            pages.Add(page);
        }

        return new(paper, pages);
    }
}
