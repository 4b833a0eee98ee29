using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Simd;

namespace Overlens.Tracking.Squares.Search;

/// <summary>
/// A traced line, thinned to a few dozen points that run clockwise, and the four of them that span the most area.
/// </summary>
internal sealed unsafe class RoughQuad
{
    private const int MaxPoints = 64;

    /// <summary>
    /// Square pixels: six by six, the least that holds a pixel for each cell of the coarsest families.
    /// </summary>
    private const double MinArea = 30;

    /// <summary>The corners span 64% of a disc, and over 70% of a marker that blur or a fisheye has rounded.</summary>
    private const double MinShareOfArea = 0.68;

    /// <summary>A marker's line encloses about all that its corners span, even with a nick in its border.</summary>
    private const double MaxShareOfArea = 1.35;

    /// <summary>
    /// The middle part of a side over which a square is tested for a pattern, and the most samples along it.
    /// </summary>
    private const double InnerShare = 0.7;
    private const int MaxPlainSamples = 16;

    /// <summary>Share of the outline's contrast: even a lone cell of one pixel, blurred, stands out by more.</summary>
    private const float PlainShare = 0.08f;

    // Twice around, so that a side never wraps.
    private readonly Vec2[] _points = new Vec2[2 * MaxPoints];
    private readonly int[] _corners = new int[5];

    // All x, then all y, relative to the middle; the last point is repeated to fill a register.
    private readonly PinnedBuffer<float> _offsets = new(2 * MaxPoints);
    private int _count;

    /// <summary>Whether the line is the rim of a light hole in something dark.</summary>
    public bool LightInside { get; private set; }

    public Quad Corners => new(_points[_corners[0]], _points[_corners[1]], _points[_corners[2]], _points[_corners[3]]);

    /// <summary>The points from a corner to the next, both included.</summary>
    public ReadOnlySpan<Vec2> Side(int side) => _points.AsSpan(_corners[side], _corners[side + 1] - _corners[side] + 1);

    [MethodImpl(Kernel)]
    public bool TryFit(ContourTracer line, bool darkWanted, bool lightWanted)
    {
        if (!line.IsNearlyConvex)
            return false;
        int count = _count = Math.Min(line.Length, MaxPoints), stride = (line.Length << 12) / count;
        Span<Vec2> points = _points.AsSpan(0, count);
        Vec2 previous = line[(count - 1) * stride >> 12], sum = default;
        double area = 0;
        for (int i = 0; i < points.Length; i++)
        {
            Vec2 point = points[i] = line[i * stride >> 12];
            area += previous.Cross(point) / 2;
            sum += point;
            previous = point;
        }

        LightInside = area < 0;
        if (!(LightInside ? lightWanted : darkWanted) || Math.Abs(area) < MinArea)
            return false;
        if (LightInside)
            points.Reverse();
        points.CopyTo(_points.AsSpan(count));

        Vec2 center = sum * (1.0 / count);
        for (int i = 0; i < ((count + 3) & -4); i++)
        {
            Vec2 offset = points[Math.Min(i, count - 1)] - center;
            (_offsets.Start[i], _offsets.Start[MaxPoints + i]) = ((float)offset.X, (float)offset.Y);
        }

        FindCorners(center);
        double share = Corners.Area / Math.Abs(area);
        return share is >= MinShareOfArea and <= MaxShareOfArea;
    }

    /// <summary>Takes a quad whose sides' points lie on the parts of them that were seen.</summary>
    public void Take(in BrokenOutlines.Outline outline)
    {
        const int PerSide = MaxPoints / 4;
        LightInside = outline.LightInside;
        for (int side = 0; side < 4; side++)
        {
            (_corners[side], _points[side * PerSide]) = (side * PerSide, outline.Corners[side]);
            Vec2 start = outline.Starts[side], way = outline.Ends[side] - start;
            for (int i = 1; i < PerSide; i++)
                _points[side * PerSide + i] = start + way * ((double)i / PerSide);
        }

        (_corners[4], _points[MaxPoints]) = (MaxPoints, _points[0]);
    }

    /// <summary>
    /// Whether the inside is all one shade, as that of a chessboard's square or a tile is. It ends at the first sign of
    /// a pattern, and costs far less than fitting the sides and reading the cells.
    /// </summary>
    [MethodImpl(Kernel)]
    public bool IsPlain(LumaView picture)
    {
        Quad quad = Corners;
        Vec2 center = quad.Center;
        double side = Math.Sqrt(
            Math.Max((quad[2] - quad[0]).Dot(quad[2] - quad[0]), (quad[3] - quad[1]).Dot(quad[3] - quad[1])) / 2);
        int count = Math.Min((int)(InnerShare * side) + 1, MaxPlainSamples), darkest = byte.MaxValue, lightest = 0;
        Vec2 rim = Side(0)[Side(0).Length / 2];
        float allowed =
            PlainShare * Math.Abs(picture.Sample(rim + (rim - center) * (3 / side)) - picture.Sample(center));
        for (int row = 0; row < count; row++)
        {
            double v = 0.5 + InnerShare * ((row + 0.5) / count - 0.5);
            Vec2 left = quad[0] + (quad[3] - quad[0]) * v, across = quad[1] + (quad[2] - quad[1]) * v - left;
            Vec2 step = across * (InnerShare / count), point = left + across * (0.5 - InnerShare / 2) + step * 0.5;
            for (int i = 0; i < count; i++, point += step)
            {
                int value = picture.Row(
                    double.ConvertToIntegerNative<int>(point.Y + 0.5))[double.ConvertToIntegerNative<int>(
                        point.X + 0.5)];
                (darkest, lightest) = (Math.Min(darkest, value), Math.Max(lightest, value));
            }

            if (lightest - darkest >= allowed)
                return false;
        }

        return true;
    }

    [MethodImpl(Kernel)]
    private void FindCorners(Vec2 center)
    {
        int a = Farthest(default), c = Farthest(_points[a] - center), b = 0, d = 0;

        // The two points farthest apart may be the ends of a long side. Choosing each pair of opposite corners as
        // the extremes across the other diagonal settles on the real ones.
        for (int round = 0; round < 2; round++)
        {
            (b, d) = Extremes(_points[c] - _points[a]);
            (c, a) = Extremes(_points[d] - _points[b]);
        }

        Span<int> corners = _corners.AsSpan(0, 4);
        (corners[0], corners[1], corners[2], corners[3]) = (a, b, c, d);
        for (int i = 1; i < 4; i++)
        {
            for (int j = i; j > 0 && corners[j] < corners[j - 1]; j--)
                (corners[j], corners[j - 1]) = (corners[j - 1], corners[j]);
        }

        _corners[4] = _corners[0] + _count;
    }

    [MethodImpl(Inline)]
    private int Farthest(Vec2 from)
    {
        Wide<int, Width128> best = 0;
        for (int i = 0; i < _count; i += 4)
        {
            Wide<float, Width128> x = Offsets(i) - (float)from.X, y = Offsets(MaxPoints + i) - (float)from.Y;
            best = best.Max(Tagged(x * x + y * y, i));
        }

        return IndexOf(best);
    }

    /// <summary>The points farthest to the left and to the right of a direction.</summary>
    [MethodImpl(Inline)]
    private (int Left, int Right) Extremes(Vec2 direction)
    {
        Wide<int, Width128> left = 0, right = 0;
        for (int i = 0; i < _count; i += 4)
        {
            Wide<float, Width128> side = Offsets(MaxPoints + i) * (float)direction.X - Offsets(i) * (float)direction.Y;
            (left, right) = (left.Max(Tagged(-side, i)), right.Max(Tagged(side, i)));
        }

        return (IndexOf(left), IndexOf(right));
    }

    [MethodImpl(Inline)]
    private Wide<float, Width128> Offsets(int first) => Wide<float, Width128>.Load(_offsets.Start + first);

    /// <summary>
    /// Positive floats order as their bits do, so with its index in the lowest bits the best is one maximum away.
    /// </summary>
    [MethodImpl(Inline)]
    private static Wide<int, Width128> Tagged(Wide<float, Width128> values, int first) =>
        values.As<int>().AndNot(MaxPoints - 1) | (Wide<int, Width128>.Indices + first);

    [MethodImpl(Inline)]
    private int IndexOf(Wide<int, Width128> tagged) => Math.Min(tagged.Largest() & (MaxPoints - 1), _count - 1);
}
