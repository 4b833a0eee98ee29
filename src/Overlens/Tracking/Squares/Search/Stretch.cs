using Overlens.Geometry;

namespace Overlens.Tracking.Squares.Search;

/// <summary>A straight part of a traced line, with dark on its right.</summary>
/// <param name="Start">Where it starts.</param>
/// <param name="End">Where it ends.</param>
/// <param name="Line">The line's <see cref="ContourTracer.Key"/>.</param>
internal readonly record struct Stretch(Vec2 Start, Vec2 End, long Line)
{
    /// <summary>Pixels: shorter ones say too little about their direction.</summary>
    private const int MinLength = 10;

    /// <summary>
    /// A point may lie so many pixels off its stretch, plus a share of its length for a lens or a bend.
    /// </summary>
    private const float StraightPixels = 0.9f, StraightShare = 0.012f;

    /// <summary>The fewest steps from point to point that a stretch starts with.</summary>
    private const int Step = 3;

    public Vec2 Way => End - Start;

    /// <summary>Adds the straight parts of a line that lie on edges, each as long as it can be made.</summary>
    [MethodImpl(Kernel)]
    public static void Collect(SteepPoints line, long key, List<Stretch> stretches)
    {
        ReadOnlySpan<bool> steep = line.IsSteep;
        for (int first = 0, end; first < steep.Length; first = end + 1)
        {
            // A single point that is not steep is noise, or a corner.
            end = first;
            while (end < steep.Length && (steep[end] || (end > first && end + 1 < steep.Length && steep[end + 1])))
                end++;
            if (end - first > Step)
                Split(line.Points[first..end], key, stretches);
        }
    }

    [MethodImpl(Kernel)]
    private static void Split(ReadOnlySpan<(int X, int Y)> points, long key, List<Stretch> stretches)
    {
        for (int first = 0; first + Step < points.Length;)
        {
            int last = first;
            for (int step = Step; step > 0 && last + 1 < points.Length;)
            {
                int next = Math.Min(last + step, points.Length - 1);
                if (IsStraight(points[first..(next + 1)]))
                    (last, step) = (next, step == 1 ? 1 : step + 1);
                else
                    step = last == first ? 0 : (next - last) / 2;
            }

            var stretch = new Stretch(SteepPoints.Place(points[first]), SteepPoints.Place(points[last]), key);
            if (stretch.Way.Dot(stretch.Way) >= MinLength * MinLength)
                stretches.Add(stretch);
            first = Math.Max(last, first + 1);
        }
    }

    /// <summary>Whether the points next to both ends, and a few between, are near the line through the ends.</summary>
    [MethodImpl(Inline)]
    private static bool IsStraight(ReadOnlySpan<(int X, int Y)> points)
    {
        (int x, int y) = points[0];
        int gap = points.Length - 1;
        (float wayX, float wayY) = (points[gap].X - x, points[gap].Y - y);
        float length = MathF.Sqrt(wayX * wayX + wayY * wayY), worst = 0;
        foreach (int i in (ReadOnlySpan<int>)[1, gap >> 2, gap >> 1, gap - (gap >> 2), gap - 1])
            worst = float.MaxNative(worst, Math.Abs(wayX * (points[i].Y - y) - wayY * (points[i].X - x)));
        return worst <= (StraightPixels + StraightShare * length) * length && length > 0.6f * SteepPoints.Stride * gap;
    }
}
