using System.Numerics;
using Overlens.Imaging;
using Overlens.Markers;

namespace Overlens.Rendering.Matching;

/// <summary>Finds a picture's flat places and clean steps, once.</summary>
internal static class PictureChart
{
    private const int MostSpots = 128, MostPerAxis = 12, Cells = 8;

    /// <summary>Pixels of the picture: how far a step must be clean to each side, and a spot flat.</summary>
    private const int Reach = 8, Flat = 6;

    /// <summary>Grey levels: the most within a spot, if there are enough such, and at all.</summary>
    private const int Even = 10, Rough = 160;

    private const int LeastStep = 12;

    private static readonly ConditionalWeakTable<FlatPicture, Chart> Charts = [];

    public static Chart Of(FlatPicture picture) => Charts.GetValue(picture, static picture =>
    {
        var chart = new Chart { IsBlackAndWhite = picture.IsSilhouette };

        // A picture that is busy all over still has to tell the exposure.
        for (int most = Even; most <= Rough && chart.Spots.Count < MostSpots / 2; most *= 4)
            FindSpots(picture, chart.Spots, most);
        Chart.Thin(chart.Spots, MostSpots);
        FindBorders(picture.Gray.View, 0, chart.Borders);
        FindBorders(picture.Gray.View, 1, chart.Borders);
        return chart;
    });

    private static Vector2 Place(LumaView gray, int x, int y) =>
        new Vector2(x + 0.5f - gray.Width / 2f, gray.Height / 2f - y - 0.5f) / gray.Width;

    private static void FindSpots(FlatPicture picture, List<Spot> spots, int most)
    {
        const int Side = FlatPicture.SwatchSide;
        LumaView gray = picture.Gray.View;
        spots.Clear();
        for (int i = 0; i < Side * Side; i++)
        {
            int x = (2 * (i % Side) + 1) * gray.Width / (2 * Side), y = (2 * (i / Side) + 1) * gray.Height / (2 * Side);
            if (!gray.Contains(new(x, y), Flat) || Range(gray, x, y, Flat) > most)
                continue;
            Vector3 color = picture.IsSilhouette ? new(gray.Sample(new(x, y)) / 255) : picture.Swatches[i];
            spots.Add(new(Place(gray, x, y), color));
        }
    }

    /// <summary>Of the best steps along an axis in each cell of a grid, the best.</summary>
    [MethodImpl(Kernel)]
    private static void FindBorders(LumaView gray, int axis, List<Border> borders)
    {
        Span<(int Worth, int X, int Y)> best = stackalloc (int, int, int)[Cells * Cells];
        for (int y = Reach + 1; y < gray.Height - Reach - 2; y += 3 - 2 * axis)
        {
            for (int x = Reach + 1; x < gray.Width - Reach - 2; x += 1 + 2 * axis)
            {
                ref (int Worth, int X, int Y) cell = ref best[y * Cells / gray.Height * Cells + x * Cells / gray.Width];
                if (StepAt(gray, x, y, axis) is var worth && Math.Abs(worth) > Math.Abs(cell.Worth))
                    cell = (worth, x, y);
            }
        }

        Span<float> profile = stackalloc float[4 * Reach + 1];
        for (int count = 0; count < MostPerAxis; count++)
        {
            int top = 0;
            for (int i = 0; i < best.Length; i++)
                top = Math.Abs(best[i].Worth) > Math.Abs(best[top].Worth) ? i : top;
            ((int worth, int x, int y), best[top]) = (best[top], default);
            Vector2 way = (axis == 0 ? Vector2.UnitX : Vector2.UnitY) * Math.Sign(worth);
            for (int i = 0; i < profile.Length; i++)
                profile[i] = gray.Sample(new(x + way.X * (i / 2.0 - Reach), y + way.Y * (i / 2.0 - Reach)));
            if (Math.Abs(worth) >= LeastStep && Focus.Deviation(profile, profile[0], profile[^1]) is { } own)
            {
                float blur = MathF.Sqrt(Math.Max(own * own - Focus.Sampling, 0));
                borders.Add(new(Place(gray, x, y), way * new Vector2(Reach, -Reach) / gray.Width, blur / Reach));
            }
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
    private static unsafe int StepAt(LumaView gray, int x, int y, int axis)
    {
        (int across, int along) = axis == 0 ? (1, gray.Stride) : (gray.Stride, 1);
        byte* at = gray.Row(y) + x;
        int rise = at[2 * across] - at[-2 * across], flaws = Math.Abs(2 * at[0] - at[2 * across] - at[-2 * across]) / 4;
        if (Math.Abs(rise) < LeastStep || at[2 * across] == FlatPicture.Clear || at[-2 * across] == FlatPicture.Clear)
            return 0;
        flaws += Math.Abs(at[3 * along] - at[-3 * along]) + Math.Abs(at[3 * along] - at[0]);
        for (int i = 4; i <= Reach; i += 2)
            flaws += (Math.Abs(at[i * across] - at[2 * across]) + Math.Abs(at[-i * across] - at[-2 * across])) / 2;
        return Math.Sign(rise) * Math.Max(Math.Abs(rise) - flaws, 0);
    }
}
