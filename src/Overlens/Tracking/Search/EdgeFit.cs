using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;

namespace Overlens.Tracking.Search;

/// <summary>
/// Turns a rough quad into a view of a square. Each side's sub-pixel edge points are fitted by a plane through the
/// eye, so a side that the lens has bent is still straight, and neighbouring planes meet in the corner rays. A corner
/// that is rounded, or cut off by the picture's edge, comes out where it really is.
/// </summary>
internal static class EdgeFit
{
    private const int MaxPointsPerSide = 8;

    /// <summary>Share of a side at each end that is left out, as blur rounds the corners.</summary>
    private const double CornerShare = 0.12;

    /// <summary>Grey levels across three pixels: less is no edge.</summary>
    private const float MinStep = 5;

    /// <summary>
    /// An edge point may miss its plane by this many pixels, plus a share of the side for curled paper.
    /// </summary>
    private const double StraightPixels = 0.45, StraightShare = 0.015;

    /// <summary>Share of a side's points that must lie on its plane.</summary>
    private const double MinInlierShare = 0.6;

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

    [MethodImpl(Kernel)]
    public static SquareView? Fit(RoughQuad quad, in SearchArea area, Lens lens)
    {
        Span<Vec3> planes = stackalloc Vec3[4], corners = stackalloc Vec3[4];
        for (int side = 0; side < 4; side++)
        {
            planes[side] = FitSide(quad.Side(side), quad.LightInside, area, lens);
            if (!planes[side].IsFinite)
                return null;
        }

        for (int corner = 0; corner < 4; corner++)
            corners[corner] = planes[(corner + 3) & 3].Cross(planes[corner]).Normalized();
        return SquareView.FromCorners(corners);
    }

    private static Vec2 TowardsLight(ReadOnlySpan<Vec2> side, bool lightInside)
    {
        Vec2 along = side[^1] - side[0];
        return new Vec2(along.Y, -along.X) * ((lightInside ? -1 : 1) / along.Length);
    }

    /// <summary>The normal of the side's plane, or NaN.</summary>
    [MethodImpl(Kernel)]
    private static Vec3 FitSide(ReadOnlySpan<Vec2> side, bool lightInside, in SearchArea area, Lens lens)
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
            point = FindEdge(area.Picture, point, across);
            if (point.IsFinite && (rays[count] = lens.Unproject(area.ToFrame(point))).IsFinite)
                (first, last) = (count++ == 0 ? point : first, point);
        }

        int needed = Math.Max(Math.Min(tries, 3), (int)Math.Ceiling(MinInlierShare * visible));
        double length = (last - first).Length;
        if (count < needed || length < 1)
            return Vec3.None;
        double tolerance = StraightPixels + StraightShare * length;
        return FitPlane(rays[..count], needed, tolerance * (rays[count - 1] - rays[0]).Length / length);
    }

    /// <summary>The centre of the rise in brightness near a point, or NaN.</summary>
    [MethodImpl(Inline)]
    private static Vec2 FindEdge(LumaView picture, Vec2 point, Vec2 across)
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

        return total < MinStep ? Vec2.None : point + across * (moment / weight);
    }

    /// <summary>Fits a line to the rays as seen along their middle, dropping the worst until all lie on it.</summary>
    [MethodImpl(Kernel)]
    private static Vec3 FitPlane(ReadOnlySpan<Vec3> rays, int needed, double toleranceRadians)
    {
        Vec3 middle = (rays[0] + rays[^1]).Normalized(), along = (rays[^1] - rays[0]).Normalized();
        Vec3 up = middle.Cross(along);
        Span<Vec2> points = stackalloc Vec2[MaxPointsPerSide];
        for (int i = 0; i < rays.Length; i++)
            points[i] = new Vec2(rays[i].Dot(along), rays[i].Dot(up)) * (1 / rays[i].Dot(middle));

        for (int count = rays.Length; count >= needed; count--)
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

            if (worst.Miss <= toleranceRadians)
                return up - along * slope - middle * offset;
            points[worst.Index] = points[count - 1];
        }

        return Vec3.None;
    }
}
