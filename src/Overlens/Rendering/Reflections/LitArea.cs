using System.Numerics;
using Overlens.Geometry;
using Overlens.Scenes;

namespace Overlens.Rendering.Reflections;

/// <summary>
/// The part of a frame that shows the world: all of it, or what is inside an endoscope's or a fisheye's circle.
/// </summary>
/// <param name="Size">The frame's width and height. Positions here count from its outer corner.</param>
/// <param name="Center">The circle's centre.</param>
/// <param name="Radius">Its radius, or one that holds the whole frame.</param>
internal readonly record struct LitArea(Vector2 Size, Vector2 Center, float Radius)
{
    /// <summary>The sum of red, green and blue below which a pixel may be the black surround.</summary>
    private const int Black = 60;

    /// <summary>The rim is dim and coloured, so this share of the radius is used.</summary>
    private const float UsableShare = 0.95f;

    /// <summary>Share of the radius: how far the rim's points may be from a circle on average.</summary>
    private const double MostWobble = 0.025;

    public bool IsRound => Radius < Size.X + Size.Y;

    public Vector2 Low => Vector2.Max(Center - new Vector2(Radius), Vector2.Zero);

    public Vector2 High => Vector2.Min(Center + new Vector2(Radius), Size);

    public static LitArea Whole(Vector2 size) => new(size, size / 2, 2 * (size.X + size.Y));

    /// <summary>
    /// Looks for the circle in a small copy of the frame. A dark thing that touches the rim only takes points away from
    /// it.
    /// </summary>
    [MethodImpl(Kernel)]
    public static LitArea Find(TextureLevel small, Vector2 size)
    {
        Span<Vec2> rim = stackalloc Vec2[2 * small.Height];
        int count = 0, darkCorners = 0;
        for (int y = 0; y < small.Height; y++)
        {
            ReadOnlySpan<uint> row = small.Row(y);
            (int left, int right) = (0, row.Length);
            while (left < right && IsBlack(row[left]))
                left++;
            while (left < right && IsBlack(row[right - 1]))
                right--;
            darkCorners += y == 0 || y == small.Height - 1
                ? Math.Sign(left) + (right < row.Length || left == right ? 1 : 0)
                : 0;
            if (left > 0 && left < right)
                rim[count++] = new(left * size.X / small.Width, (y + 0.5) * size.Y / small.Height);
            if (right < row.Length && left < right)
                rim[count++] = new(right * size.X / small.Width, (y + 0.5) * size.Y / small.Height);
        }

        // Fit, drop the points that lie inside the fit, and fit again.
        for (int round = 0; round < 6 && darkCorners >= 3 && count >= small.Height / 3; round++)
        {
            (Vec2 center, double radius) = FitCircle(rim[..count]);
            double wobble = 0;
            foreach (Vec2 point in rim[..count])
                wobble += Math.Abs((point - center).Length - radius) / count;
            if (wobble < MostWobble * radius && radius < size.Length() && radius > Math.Min(size.X, size.Y) / 6)
                return new(size, new((float)center.X, (float)center.Y), UsableShare * (float)radius);
            count = Compact(rim[..count], center, radius - wobble);
        }

        return Whole(size);
    }

    /// <summary>
    /// Paints over the surround of a copy of the frame with the nearest lit texels, so that no blur takes in black.
    /// </summary>
    public void Extend(TextureLevel level)
    {
        if (!IsRound)
            return;
        Vector2 scale = new Vector2(level.Width, level.Height) / Size;
        int first = Math.Clamp((int)(Low.Y * scale.Y + 1), 0, level.Height - 1);
        int last = Math.Clamp((int)(High.Y * scale.Y - 1), first, level.Height - 1);
        for (int y = first; y <= last; y++)
        {
            float rise = (y + 0.5f) / scale.Y - Center.Y, half = MathF.Sqrt(Math.Max(Radius * Radius - rise * rise, 0));
            Span<uint> row = level.Row(y);
            int left = Math.Clamp((int)((Center.X - half) * scale.X), 0, row.Length - 1);
            int right = Math.Clamp((int)((Center.X + half) * scale.X), left, row.Length - 1);
            row[..left].Fill(row[left]);
            row[right..].Fill(row[right]);
        }

        for (int y = 0; y < level.Height; y++)
            level.Row(Math.Clamp(y, first, last)).CopyTo(level.Row(y));
    }

    private static int Compact(Span<Vec2> points, Vec2 center, double least)
    {
        int kept = 0;
        foreach (Vec2 point in points)
        {
            if ((point - center).Length > least)
                points[kept++] = point;
        }

        return kept;
    }

    private static bool IsBlack(uint texel) => (texel & 0xFF) + (texel >> 8 & 0xFF) + (texel >> 16 & 0xFF) < Black;

    /// <summary>x² + y² is linear in x and y on a circle.</summary>
    private static (Vec2 Center, double Radius) FitCircle(ReadOnlySpan<Vec2> points)
    {
        Span<double> matrix = stackalloc double[9], fit = stackalloc double[3];
        foreach (Vec2 point in points)
            NormalEquations.Add(matrix, fit, [2 * point.X, 2 * point.Y, 1], point.Dot(point));
        return NormalEquations.Solve(matrix, fit)
            ? (new(fit[0], fit[1]), Math.Sqrt(fit[2] + fit[0] * fit[0] + fit[1] * fit[1]))
            : (default, double.NaN);
    }
}
