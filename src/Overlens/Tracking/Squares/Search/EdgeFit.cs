using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Tracking.Squares.Fitting;

namespace Overlens.Tracking.Squares.Search;

/// <summary>
/// Turns a rough quad into a view of a square. Each side's sub-pixel edge points are fitted by a plane through the
/// eye, so a side that the lens has bent is still straight, and neighbouring planes meet in the corner rays. A corner
/// that is rounded, or cut off by the picture's edge, comes out where it really is. A side that the paper has bent is
/// fitted by a parabola, and its plane goes through that one's ends.
/// </summary>
internal static class EdgeFit
{
    private const int MaxPointsPerSide = 8;

    /// <summary>Share of a side at each end that is left out, as blur rounds the corners.</summary>
    private const double CornerShare = 0.12;

    /// <summary>Grey levels across three pixels: less is no edge.</summary>
    private const float MinStep = 2.5f;

    /// <summary>Grey levels: on a lower rise, noise can pass for sharpness.</summary>
    private const double ClearRise = 60;

    /// <summary>Pixels squared: the blur that sampling between pixels adds to an edge.</summary>
    private const double SamplingVariance = 0.2;

    /// <summary>Pixels: a shorter side is taken as straight, and so a small letter's bowl is no side.</summary>
    private const double MinCurvedSide = 24;

    /// <summary>Share of its length by which a side may bulge. A quarter of a circle bulges by 0.21.</summary>
    private const double MaxBulge = 0.13;

    /// <summary>
    /// An edge point may miss its plane by this many pixels, plus a share of the side for curled paper.
    /// </summary>
    private const double StraightPixels = 0.45, StraightShare = 0.015;

    /// <summary>Share of a side's points that must lie on its plane.</summary>
    private const double MinInlierShare = 0.6;

    /// <summary>The least step that an edge makes between two greys of a given sum.</summary>
    public static float LeastStep(float sum) => MinStep + sum / 256;

    /// <summary>
    /// Whether the picture gets lighter, or darker, across the middle of all four sides: a quick first test.
    /// </summary>
    [MethodImpl(Kernel)]
    public static bool HasEdges(RoughQuad quad, LumaView picture)
    {
        for (int side = 0; side < 4; side++)
        {
            ReadOnlySpan<Vec2> points = quad.Side(side);
            if (points.Length < 4)
                return false;
            Vec2 across = TowardsLight(points, quad.LightInside) * 1.2;
            Vec2 a = points[points.Length / 3], b = points[2 * points.Length / 3];
            if (picture.Sample(a + across) - picture.Sample(a - across) < MinStep
                && picture.Sample(b + across) - picture.Sample(b - across) < MinStep)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The square in the frame of which the area is part.</summary>
    [MethodImpl(Kernel)]
    public static Candidate? Fit(RoughQuad quad, in SearchArea area, LumaView frame, Lens lens)
    {
        Span<Vec3> planes = stackalloc Vec3[4], corners = stackalloc Vec3[4], middles = stackalloc Vec3[4];
        Vec2 rises = default;
        for (int side = 0; side < 4; side++)
        {
            (planes[side], middles[side]) = FitSide(quad.Side(side), quad.LightInside, area, lens, ref rises);
            if (!planes[side].IsFinite)
                return null;
        }

        for (int corner = 0; corner < 4; corner++)
            corners[corner] = planes[(corner + 3) & 3].Cross(planes[corner]).Normalized();
        if (SquareView.FromCorners(corners) is not { } view)
            return null;

        Span<float> bulges = [0, 0, 0, 0];
        for (int side = 0; side < 4; side++)
        {
            if (middles[side].IsFinite && view.Turned(side).Matrix.Inverse() * middles[side] is var point)
                bulges[side] = (float)(-point.Y / point.Z);
        }

        PrintShape shape = bulges.ContainsAnyExcept(0) ? PrintShape.Bulging(bulges) : default;

        // A bell of variance v has steps whose squares add up to 1 / √(4πv) of the whole's.
        double variance = Math.Pow(rises.X / rises.Y, 2) / (4 * Math.PI) - SamplingVariance;
        bool clear = area.Scale == 1 && rises.X > 4 * MaxPointsPerSide * ClearRise * ClearRise;
        float blur = clear
            ? Math.Min(MathF.Sqrt((float)Math.Max(variance, 0)), Candidate.UsualBlur)
            : Candidate.UsualBlur * area.Scale;
        return new(frame, lens, view, quad.LightInside, shape) { Blur = blur };
    }

    private static Vec2 TowardsLight(ReadOnlySpan<Vec2> side, bool lightInside)
    {
        Vec2 along = side[^1] - side[0];
        return new Vec2(along.Y, -along.X) * ((lightInside ? -1 : 1) / along.Length);
    }

    /// <summary>The normal of the side's plane, or NaN; and the ray to its middle if it is curved, else NaN.</summary>
    [MethodImpl(Kernel)]
    private static (Vec3 Plane, Vec3 Middle) FitSide(
        ReadOnlySpan<Vec2> side, bool lightInside, in SearchArea area, Lens lens, ref Vec2 rises)
    {
        Vec2 across = TowardsLight(side, lightInside), first = default, last = default;
        int skipped = Math.Max(1, (int)(CornerShare * side.Length + 0.5)), usable = side.Length - 2 * skipped;
        int tries = Math.Min(usable, MaxPointsPerSide), count = 0, visible = 0;
        Span<Vec3> rays = stackalloc Vec3[MaxPointsPerSide];
        for (int i = 0; i < tries; i++)
        {
            Vec2 point = side[skipped + i * (usable - 1) / (tries - 1)];
            if (!area.Picture.Contains(point, 0.25))
                continue;
            visible++;
            point = FindEdge(area.Picture, point, across, ref rises);
            if (point.IsFinite && (rays[count] = lens.Unproject(area.ToFrame(point))).IsFinite)
                (first, last) = (count++ == 0 ? point : first, point);
        }

        int needed = Math.Max(Math.Min(tries, 3), (int)Math.Ceiling(MinInlierShare * visible));
        double length = (last - first).Length;
        if (count < needed || length < 1)
            return (Vec3.None, Vec3.None);

        // The rays as seen along their middle.
        Vec3 middle = (rays[0] + rays[count - 1]).Normalized(), along = (rays[count - 1] - rays[0]).Normalized();
        Vec3 up = middle.Cross(along);
        Span<Vec2> points = stackalloc Vec2[count];
        for (int i = 0; i < count; i++)
            points[i] = new Vec2(rays[i].Dot(along), rays[i].Dot(up)) * (1 / rays[i].Dot(middle));
        double pixel = (points[^1].X - points[0].X) / length;
        double tolerance = (StraightPixels + StraightShare * length) * pixel;
        (double offset, double slope) = FitLine(points, count, tolerance);
        if (double.IsNaN(offset) && count == MaxPointsPerSide && length * area.Scale >= MinCurvedSide)
        {
            double from = points[0].X - (first - side[0]).Length * pixel;
            double to = points[^1].X + (side[^1] - last).Length * pixel;
            if (FitArc(points, from, to, tolerance / 2) is { IsFinite: true } arc)
            {
                double center = (from + to) / 2;
                Vec3 crest = middle + along * center + up * (arc.X + arc.Y * center + arc.Z);
                return (up - along * arc.Y - middle * arc.X, crest);
            }
        }

        if (double.IsNaN(offset))
            (offset, slope) = FitLine(points, needed, tolerance);
        return (up - along * slope - middle * offset, Vec3.None);
    }

    /// <summary>The centre of the rise in brightness near a point, or NaN.</summary>
    /// <remarks>It adds to <paramref name="rises"/> the square of the rise, and the squares of its steps.</remarks>
    [MethodImpl(Inline)]
    private static Vec2 FindEdge(LumaView picture, Vec2 point, Vec2 across, ref Vec2 rises)
    {
        float previous = picture.Sample(point - across * 2), total = 0, weight = 0, moment = 0;
        for (int i = -1; i <= 2; i++)
        {
            float value = picture.Sample(point + across * i), rise = float.MaxNative(value - previous, 0);
            total += rise;
            weight += rise * rise;
            moment += rise * rise * (i - 0.5f);
            previous = value;
        }

        rises += new Vec2(total * total, weight);
        return total < MinStep ? Vec2.None : point + across * (moment / weight);
    }

    /// <summary>
    /// The offset and slope of the chord of a parabola between two ends, and its bulge; NaN if the points lie on none.
    /// </summary>
    [MethodImpl(Kernel)]
    private static Vec3 FitArc(ReadOnlySpan<Vec2> points, double from, double to, double tolerance)
    {
        Span<double> matrix = stackalloc double[9], arc = stackalloc double[3];
        double scale = 4 / ((to - from) * (to - from));
        foreach ((double x, double y) in points)
            NormalEquations.Add(matrix, arc, [1, x, (x - from) * (to - x) * scale], y);
        if (!NormalEquations.Solve(matrix, arc) || Math.Abs(arc[2]) > MaxBulge * (to - from))
            return Vec3.None;
        foreach ((double x, double y) in points)
        {
            if (Math.Abs(arc[0] + arc[1] * x + arc[2] * (x - from) * (to - x) * scale - y) > tolerance)
                return Vec3.None;
        }

        return new(arc[0], arc[1], arc[2]);
    }

    /// <summary>Fits a line, dropping the worst point until all lie on it; NaN if too few are then left.</summary>
    [MethodImpl(Kernel)]
    private static (double Offset, double Slope) FitLine(Span<Vec2> points, int needed, double tolerance)
    {
        for (int count = points.Length; count >= needed; count--)
        {
            Vec2 mean = default;
            foreach (Vec2 point in points[..count])
                mean += point * (1.0 / count);
            double spread = 0, covariance = 0;
            foreach (Vec2 point in points[..count])
            {
                spread += (point.X - mean.X) * (point.X - mean.X);
                covariance += (point.X - mean.X) * (point.Y - mean.Y);
            }

            double slope = covariance / spread, offset = mean.Y - slope * mean.X;
            (double Miss, int Index) worst = default;
            for (int i = 0; i < count; i++)
            {
                double miss = Math.Abs(points[i].Y - offset - slope * points[i].X);
                if (miss > worst.Miss)
                    worst = (miss, i);
            }

            if (worst.Miss <= tolerance)
                return (offset, slope);
            if (count > needed)
                points[worst.Index] = points[count - 1];
        }

        return (double.NaN, double.NaN);
    }
}
