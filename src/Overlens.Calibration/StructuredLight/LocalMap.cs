using Overlens.Geometry;

namespace Overlens.Calibration;

/// <summary>
/// How a small patch of a camera's pixels maps to a projector's: an affine fit, which is good to a small part of a
/// pixel although each decoded pixel is not.
/// </summary>
/// <param name="Camera">The middle of the patch.</param>
/// <param name="Projector">What that maps to.</param>
/// <param name="ByX">The step in the projector for one to the right.</param>
/// <param name="ByY">And for one down.</param>
internal readonly record struct LocalMap(Vec2 Camera, Vec2 Projector, Vec2 ByX, Vec2 ByY)
{
    private const int FewestPixels = 12;

    /// <summary>
    /// Projector pixels, and camera pixels: a decoded pixel that is off by more than both together is wrong.
    /// </summary>
    private const double WrongByProjector = 2, WrongByCamera = 1.5;

    [MethodImpl(Inline)]
    public Vec2 ToProjector(Vec2 camera) => Projector + ByX * (camera.X - Camera.X) + ByY * (camera.Y - Camera.Y);

    public Vec2 ToCamera(Vec2 projector) =>
        Camera + new Vec2((projector - Projector).Cross(ByY), ByX.Cross(projector - Projector)) * (1 / ByX.Cross(ByY));

    /// <summary>
    /// Fits the decoded pixels with the given indices, which it reorders; null unless most of them agree.
    /// </summary>
    [MethodImpl(Kernel)]
    public static LocalMap? Fit(CodeMap map, Span<int> pixels)
    {
        int count = pixels.Length;
        for (int round = 0; round < 6 && count >= Math.Max(FewestPixels, pixels.Length * 2 / 3); round++)
        {
            if (FitAll(map, pixels[..count]) is not { } fit)
                return null;
            double worst = 0;
            double tolerance = WrongByProjector + WrongByCamera * Math.Sqrt(Math.Abs(fit.ByX.Cross(fit.ByY)));
            foreach (int pixel in pixels[..count])
                worst = Math.Max(worst, fit.Miss(map, pixel));
            if (worst <= tolerance)
                return fit;

            // Far outliers bend the fit, so only the worse half of the misses goes in a round.
            int kept = 0;
            foreach (int pixel in pixels[..count])
            {
                if (fit.Miss(map, pixel) <= Math.Max(tolerance, worst / 2))
                    pixels[kept++] = pixel;
            }

            count = kept;
        }

        return null;
    }

    [MethodImpl(Inline)]
    public static Vec2 PlaceOf(CodeMap map, int pixel) => new(pixel % map.Width, pixel / map.Width);

    [MethodImpl(Kernel)]
    private static LocalMap? FitAll(CodeMap map, ReadOnlySpan<int> pixels)
    {
        (Vec2 origin, Vec2 seen) = (PlaceOf(map, pixels[0]), map[pixels[0]]);
        Vec2 sum = default, sumSeen = default, byX = default, byY = default;
        double xx = 0, xy = 0, yy = 0;
        foreach (int pixel in pixels)
        {
            (Vec2 p, Vec2 q) = (PlaceOf(map, pixel) - origin, map[pixel] - seen);
            (sum, sumSeen, byX, byY) = (sum + p, sumSeen + q, byX + q * p.X, byY + q * p.Y);
            (xx, xy, yy) = (xx + p.X * p.X, xy + p.X * p.Y, yy + p.Y * p.Y);
        }

        Vec2 mean = sum * (1.0 / pixels.Length), meanSeen = sumSeen * (1.0 / pixels.Length);
        (xx, xy, yy, byX, byY) = (xx - mean.X * sum.X, xy - mean.X * sum.Y, yy - mean.Y * sum.Y, byX - meanSeen * sum.X,
            byY - meanSeen * sum.Y);
        double determinant = xx * yy - xy * xy;
        return determinant > 0.1 * pixels.Length * pixels.Length
            ? new(origin + mean, seen + meanSeen, (byX * yy - byY * xy) * (1 / determinant),
                (byY * xx - byX * xy) * (1 / determinant))
            : null;
    }

    [MethodImpl(Inline)]
    private double Miss(CodeMap map, int pixel) => (ToProjector(PlaceOf(map, pixel)) - map[pixel]).Length;
}
