using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Tracking.Features;

namespace Overlens.Tracking.Pictures;

/// <summary>Finds the turns after which a picture looks much as before, as many logos do.</summary>
internal static unsafe class Symmetry
{
    /// <summary>The correlation from which a turn could mislead.</summary>
    private const double Alike = 0.75;

    /// <summary>Sixtieths of a full turn: the halves, thirds, quarters, fifths and sixths.</summary>
    private static readonly int[] Parts = [10, 12, 15, 20, 24, 30, 36, 40, 45, 48, 50];

    /// <summary>Each as a homography of the picture's own plane.</summary>
    public static Mat3[] Turns(PreparedPicture picture)
    {
        int level = Math.Max(picture.Levels.Count - 2, 0);
        LumaView small = picture.Levels[level];
        Vec2 middle = Middle(small);
        List<Mat3> turns = [];
        foreach (int part in Parts)
        {
            Mat2 turn = Mat2.Turn(new(double.CosPi(part / 30.0), double.SinPi(part / 30.0)));
            if (Pivot(small, middle, turn) is not { } pivot)
                continue;
            Vec2 point = picture.FromTexel(Octaves.FromLevel(pivot, level)), shift = point - turn * point;
            turns.Add(new(new(turn.X.X, turn.X.Y, 0), new(turn.Y.X, turn.Y.Y, 0), new(shift.X, shift.Y, 1)));
        }

        return [.. turns];
    }

    /// <summary>The point near a start about which a turn changes it little, if there is one.</summary>
    private static Vec2? Pivot(in LumaView picture, Vec2 start, in Mat2 turn)
    {
        double best = Correlation(picture, start, turn);
        for (double step = 2; step > 0.2 && (step > 0.9 || best > Alike / 2); step /= 2)
        {
            foreach (Vec2 way in (ReadOnlySpan<Vec2>)[new(step, 0), new(-step, 0), new(0, step), new(0, -step)])
            {
                if (Correlation(picture, start + way, turn) is var there && there > best)
                    (best, start) = (there, start + way);
            }
        }

        return best > Alike ? start : null;
    }

    /// <summary>The middle of its edges.</summary>
    [MethodImpl(Kernel)]
    private static Vec2 Middle(in LumaView picture)
    {
        (Vec2 sum, double total) = (default, 1e-9);
        for (int y = 1; y < picture.Height - 1; y++)
        {
            for (int x = 1; x < picture.Width - 1; x++)
            {
                byte* at = picture.Row(y) + x;
                double slope = new Vec2(at[1] - at[-1], at[picture.Stride] - at[-picture.Stride]).Length;
                (sum, total) = (sum + new Vec2(x, y) * slope, total + slope);
            }
        }

        return sum * (1 / total);
    }

    [MethodImpl(Kernel)]
    private static double Correlation(in LumaView picture, Vec2 pivot, in Mat2 turn)
    {
        double a = 0, b = 0, aa = 0, bb = 0, ab = 0, count = 0;
        for (int y = 0; y < picture.Height; y += 2)
        {
            for (int x = 0; x < picture.Width; x += 2)
            {
                Vec2 other = pivot + turn * (new Vec2(x, y) - pivot);
                if (!picture.Contains(other, 1))
                    continue;
                (double p, double q) = (picture.Row(y)[x], picture.Sample(other));
                (a, b, aa, bb, ab, count) = (a + p, b + q, aa + p * p, bb + q * q, ab + p * q, count + 1);
            }
        }

        return (ab - a * b / count) / Math.Sqrt((aa - a * a / count) * (bb - b * b / count));
    }
}
