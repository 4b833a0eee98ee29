using System.Numerics;
using Overlens.Imaging;
using Overlens.Markers;

namespace Overlens.Rendering.Matching;

/// <summary>A place where a print has one known colour, from 0 to 1, for some way around.</summary>
internal readonly record struct Spot(Vector2 At, Vector3 Color, float Radius);

/// <summary>
/// A place where a print goes from dark to light within a step, which is along x or y. Its own blur is a standard
/// deviation, as a share of the step.
/// </summary>
internal readonly record struct Border(Vector2 At, Vector2 Step, float Blur);

/// <summary>What is known of a marker or picture as a test chart, in its own frame and in its widths.</summary>
internal sealed class Chart
{
    private const int MostSpots = 64, MostBorders = 24;

    private static readonly ConditionalWeakTable<FlatPicture, Chart> Pictures = [];

    public List<Spot> Spots { get; } = new(4 * MostSpots);

    public List<Border> Borders { get; } = new(4 * MostBorders);

    /// <summary>Whether it has only paper and ink, and may be printed as a negative.</summary>
    public bool IsBlackAndWhite { get; private init; } = true;

    /// <summary>A picture's own chart, or this one filled for a square marker.</summary>
    public Chart Of(MarkerFamily family, int id)
    {
        if (family is PictureFamily pictures)
            return Pictures.GetValue(pictures.Pictures[id], static picture => new(picture));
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
                    Spots.Add(new(center, new(own ? 1 : 0), Math.Min(half.X, half.Y)));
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

    public Chart()
    {
    }

    /// <summary>In each cell of a grid, the flattest of the picture's swatches and the cleanest step each way.</summary>
    private Chart(FlatPicture picture)
    {
        const int Cells = 8, PerCell = FlatPicture.SwatchSide / Cells, Reach = 8, Flat = 5;
        (IsBlackAndWhite, LumaView gray) = (picture.IsSilhouette, picture.Gray.View);
        Vector2 Place(float x, float y) => new Vector2(x - gray.Width / 2f, gray.Height / 2f - y) / gray.Width;
        var steps = new List<(float Worth, Border Border)>[] { [], [] };
        for (int cell = 0; cell < Cells * Cells; cell++)
        {
            (int least, Spot flattest) = (40, default);
            for (int i = 0; i < PerCell * PerCell; i++)
            {
                (int column, int row) = (cell % Cells * PerCell + i % PerCell, cell / Cells * PerCell + i / PerCell);
                (int x, int y) = ((2 * column + 1) * gray.Width / (2 * FlatPicture.SwatchSide),
                    (2 * row + 1) * gray.Height / (2 * FlatPicture.SwatchSide));
                if (gray.Contains(new(x, y), Flat) && Range(gray, x, y, Flat) is var range && range < least)
                {
                    Vector3 color = picture.IsSilhouette
                        ? new((float)gray.Sample(new(x, y)) / 255)
                        : picture.Swatches[row * FlatPicture.SwatchSide + column];
                    (least, flattest) = (range, new(Place(x + 0.5f, y + 0.5f), color, range < 4 ? (float)Flat / gray.Width : 0));
                }
            }

            if (least < 40)
                Spots.Add(flattest);
            for (int axis = 0; axis < 2; axis++)
            {
                (float most, Vector2 best, Vector2 way) = (0, default, axis == 0 ? Vector2.UnitX : Vector2.UnitY);
                for (int y = cell / Cells * gray.Height / Cells; y < (cell / Cells + 1) * gray.Height / Cells; y += 3 - 2 * axis)
                {
                    for (int x = cell % Cells * gray.Width / Cells; x < (cell % Cells + 1) * gray.Width / Cells; x += 1 + 2 * axis)
                    {
                        if (gray.Contains(new(x, y), Reach + 1) && StepAt(gray, x, y, axis, Reach) is var worth && Math.Abs(worth) > Math.Abs(most))
                            (most, best) = (worth, new(x, y));
                    }
                }

                if (Math.Abs(most) < 12)
                    continue;
                way *= Math.Sign(most);
                float[] profile = [.. Enumerable.Range(-2 * Reach, 4 * Reach + 1)
                    .Select(i => gray.Sample(new(best.X + way.X * i / 2, best.Y + way.Y * i / 2)))];
                if (Focus.Deviation(profile, profile[0], profile[^1]) is { } own)
                    steps[axis].Add((Math.Abs(most), new(Place(best.X + 0.5f, best.Y + 0.5f), way * new Vector2(Reach, -Reach) / gray.Width, MathF.Sqrt(Math.Max(own * own - Focus.Sampling, 0)) / Reach)));
            }
        }

        foreach (List<(float Worth, Border Border)> own in steps)
        {
            own.Sort(static (a, b) => b.Worth.CompareTo(a.Worth));
            for (int i = 0; i < Math.Min(own.Count, MostBorders / 2); i++)
                Borders.Add(own[i].Border);
        }
    }

    /// <summary>Between the lightest and darkest pixel of a square; the most if one of them is transparent.</summary>
    private static unsafe int Range(LumaView gray, int x, int y, int radius)
    {
        (int low, int high) = (255, 0);
        for (int row = y - radius; row <= y + radius; row++)
        {
            foreach (byte level in new Span<byte>(gray.Row(row) + x - radius, 2 * radius + 1))
                (low, high) = (Math.Min(low, level), Math.Max(high, level));
        }

        return low == FlatPicture.Clear ? 255 : high - low;
    }

    /// <summary>The signed height of a step along an axis, less all that is not a straight step there.</summary>
    [MethodImpl(Kernel)]
    private static unsafe float StepAt(LumaView gray, int x, int y, int axis, int reach)
    {
        (int across, int along) = axis == 0 ? (1, gray.Stride) : (gray.Stride, 1);
        byte* at = gray.Row(y) + x;
        int rise = at[2 * across] - at[-2 * across], flaws = Math.Abs(2 * at[0] - at[2 * across] - at[-2 * across]) / 4;
        if (Math.Abs(rise) < 12 || at[2 * across] == FlatPicture.Clear || at[-2 * across] == FlatPicture.Clear)
            return 0;
        flaws += Math.Abs(at[3 * along] - at[-3 * along]) + Math.Abs(at[3 * along] - at[0]);
        for (int i = 4; i <= reach; i += 2)
            flaws += (Math.Abs(at[i * across] - at[2 * across]) + Math.Abs(at[-i * across] - at[-2 * across])) / 2;
        return Math.Sign(rise) * Math.Max(Math.Abs(rise) - flaws, 0);
    }

    private static void Thin<T>(List<T> items, int most)
    {
        int count = items.Count;
        for (int i = 0; i < most && count > most; i++)
            items[i] = items[i * count / most];
        items.RemoveRange(Math.Min(most, count), Math.Max(count - most, 0));
    }
}
