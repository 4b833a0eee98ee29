using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Markers;

namespace Overlens.Tracking.Pictures;

/// <summary>
/// How well a patch would hold at each place of one level of a picture. Corners count more than edges.
/// </summary>
internal sealed unsafe class DetailMap
{
    /// <summary>Pixels from one place to the next. Each is judged by the 2×2 cells that meet there.</summary>
    public const int Cell = 4;

    /// <summary>The weight of a straight edge against a corner's.</summary>
    private const double EdgeShare = 0.08;

    /// <summary>Strengths are this many times a slope in grey levels a pixel.</summary>
    private const double Scale = 6;

    /// <summary>
    /// A strength that noise would drown, and a share of the picture's good ones that is not worth a patch.
    /// </summary>
    private const int Faintest = 4, FaintShare = 8;

    private readonly byte[] _strengths;

    [MethodImpl(Kernel)]
    public DetailMap(LumaView picture)
    {
        (Columns, Rows) = (Math.Max((picture.Width - 2) / Cell - 1, 0), Math.Max((picture.Height - 2) / Cell - 1, 0));
        _strengths = new byte[Columns * Rows];
        (Slopes[] above, Slopes[] below) = (new Slopes[Columns + 1], new Slopes[Columns + 1]);
        Span<int> counts = stackalloc int[256];
        for (int row = 0; row <= Rows && _strengths.Length > 0; row++, (above, below) = (below, above))
        {
            for (int column = 0; column <= Columns; column++)
                below[column] = Sum(picture.Row(1 + row * Cell) + 1 + column * Cell, picture.Stride);
            for (int column = 0; column < Columns && row > 0; column++)
            {
                (int xx, int xy, int yy) = above[column] + above[column + 1] + below[column] + below[column + 1];
                double mean = (xx + yy) / 2.0, root = Math.Sqrt((double)(xx - yy) * (xx - yy) / 4 + (double)xy * xy);
                double slope = Math.Sqrt((mean - root + EdgeShare * (mean + root)) / (16 * Cell * Cell));
                counts[_strengths[(row - 1) * Columns + column] = (byte)Math.Min(Scale * slope, byte.MaxValue)]++;
            }
        }

        int good = byte.MaxValue;
        for (int stronger = counts[good]; good > 0 && stronger < _strengths.Length / 30 + 1; stronger += counts[good])
            good--;
        Least = Math.Max(Faintest, good / FaintShare);
    }

    public int Columns { get; }

    public int Rows { get; }

    /// <summary>The least strength that is worth a patch.</summary>
    public int Least { get; }

    /// <summary>The pixel of a place.</summary>
    public static Vec2 PixelOf(int column, int row) => new((column + 1) * Cell + 0.5, (row + 1) * Cell + 0.5);

    public ReadOnlySpan<byte> Row(int row) => _strengths.AsSpan(row * Columns, Columns);

    /// <summary>The strength between places.</summary>
    public double At(Vec2 place)
    {
        if (Columns < 2 || Rows < 2)
            return 0;
        (double x, double y) = (Math.Clamp(place.X, 0, Columns - 1.01), Math.Clamp(place.Y, 0, Rows - 1.01));
        double Along(int row) => double.Lerp(Row(row)[(int)x], Row(row)[(int)x + 1], x % 1);
        return double.Lerp(Along((int)y), Along((int)y + 1), y % 1);
    }

    /// <summary>Of the differences between each pixel's opposite neighbours; nothing by a transparent one.</summary>
    [MethodImpl(Inline)]
    private static Slopes Sum(byte* corner, int stride)
    {
        (int xx, int xy, int yy) = (0, 0, 0);
        for (int y = 0; y < Cell; y++, corner += stride)
        {
            for (byte* at = corner; at < corner + Cell; at++)
            {
                (int left, int right, int above, int below) = (at[-1], at[1], at[-stride], at[stride]);
                if (left == FlatPicture.Clear || right == FlatPicture.Clear || above == FlatPicture.Clear
                    || below == FlatPicture.Clear)
                    continue;
                (int across, int down) = (right - left, below - above);
                (xx, xy, yy) = (xx + across * across, xy + across * down, yy + down * down);
            }
        }

        return new(xx, xy, yy);
    }

    private readonly record struct Slopes(int XX, int XY, int YY)
    {
        [MethodImpl(Inline)]
        public static Slopes operator +(Slopes a, Slopes b) => new(a.XX + b.XX, a.XY + b.XY, a.YY + b.YY);
    }
}
