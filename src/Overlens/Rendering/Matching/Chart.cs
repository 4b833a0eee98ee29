using System.Numerics;
using Overlens.Markers;

namespace Overlens.Rendering.Matching;

/// <summary>A place where a print has one known colour, from 0 to 1, for some way around.</summary>
internal readonly record struct Spot(Vector2 At, Vector3 Color);

/// <summary>
/// A place where a print goes from dark to light within a step, which is along x or y. Its own blur is a standard
/// deviation, as a share of the step.
/// </summary>
internal readonly record struct Border(Vector2 At, Vector2 Step, float Blur);

/// <summary>What is known of a marker or picture as a test chart, in its own frame and in its widths.</summary>
internal sealed class Chart
{
    private const int MostSpots = 64, MostBorders = 24;

    public List<Spot> Spots { get; } = new(4 * MostSpots);

    public List<Border> Borders { get; } = new(4 * MostBorders);

    /// <summary>Whether it has only paper and ink, and may be printed as a negative.</summary>
    public bool IsBlackAndWhite { get; init; } = true;

    /// <summary>A picture's own chart, or this one filled for a square marker.</summary>
    public Chart Of(MarkerFamily family, int id)
    {
        if (family is PictureFamily pictures)
            return PictureChart.Of(pictures.Pictures[id]);
        Spots.Clear();
        Borders.Clear();
        CellLayout layout = family.Layout;
        Span<bool> white = stackalloc bool[layout.Total * layout.Total];
        family.Draw(id, white);
        for (int y = -1; y <= layout.Span; y++)
        {
            for (int x = -1; x <= layout.Span; x++)
            {
                if (!IsKnown(x, y))
                    continue;
                bool own = white[layout.Index(x, y)];
                Vector2 center = Place(x + 0.5, y + 0.5), half = Vector2.Abs(Place(x, y) - center);

                // A margin may be trimmed, so it counts only where there is no other paper.
                if (layout.Ring(x, y) >= 0 || family is PatternFamily || layout.LightInside)
                    Spots.Add(new(center, new(own ? 1 : 0)));
                if (IsKnown(x + 1, y) && white[layout.Index(x + 1, y)] != own)
                    Borders.Add(new(Place(x + 1, y + 0.5), new(own ? -half.X : half.X, 0), 0));
                if (IsKnown(x, y + 1) && white[layout.Index(x, y + 1)] != own)
                    Borders.Add(new(Place(x + 0.5, y + 1), new(0, own ? half.Y : -half.Y), 0));
            }
        }

        Thin(Spots, MostSpots);
        Thin(Borders, MostBorders);
        return this;

        Vector2 Place(double x, double y) => new((float)layout.Position(x) - 0.5f, 0.5f - (float)layout.Position(y));

        bool IsKnown(int x, int y) => layout.Ring(x, y) is var ring && ring >= -1
            && layout.Defined[layout.Index(x, y)] && (ring <= 0 || family is not PatternFamily);
    }

    /// <summary>Keeps at most so many, evenly.</summary>
    public static void Thin<T>(List<T> items, int most)
    {
        int count = items.Count;
        for (int i = 0; i < most && count > most; i++)
            items[i] = items[i * count / most];
        items.RemoveRange(Math.Min(most, count), Math.Max(count - most, 0));
    }
}
