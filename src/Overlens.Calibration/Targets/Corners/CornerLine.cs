using Overlens.Geometry;

namespace Overlens.Calibration.Targets;

/// <summary>
/// One of the two lines through a corner, and how to follow it. Its edge is measured in pairs of places, equally far
/// to both sides. Dark and light swap sides between them, so a pair's mean is free of the spread of white into black,
/// of a marker's pull and of the line's slope. What is left is the corner's offset and a bend, which are both fitted.
/// </summary>
/// <param name="Origin">Where the corner is thought to be.</param>
/// <param name="Along">The line's direction.</param>
/// <param name="Across">The other line's direction, along which offsets are measured, in pixels.</param>
/// <param name="Sign">1 if it gets lighter that way ahead of the corner, and -1 if darker.</param>
/// <param name="Near">Pixels from the corner to the first pair.</param>
/// <param name="Far">Pixels to the last.</param>
/// <param name="HalfWindow">Pixels to each side of the edge that count.</param>
/// <param name="Sag">The offset at the last pair that the neighbouring corners suggest.</param>
internal readonly record struct CornerLine(
    Vec2 Origin, Vec2 Along, Vec2 Across, int Sign, double Near, double Far, double HalfWindow, double Sag)
{
    /// <summary>An edge with less than this share of the line's usual contrast is something else.</summary>
    private const double LeastContrast = 0.25;

    /// <summary>Pixels: no edge is measured better, so a smaller scatter is luck.</summary>
    private const double LeastScatter = 0.015;

    /// <summary>How far the suggested sag is trusted: a share of itself, and one of the line's length.</summary>
    private const double SagDoubt = 0.3, StraightDoubt = 0.002;

    /// <summary>Turns a pair's median error into a standard one, allowing for the pixels that pairs share.</summary>
    private const double ErrorPerScatter = 2.5;

    private const int Rounds = 4;

    /// <summary>
    /// The line for squares that are smaller than expected, with a half window of no less than so many pixels.
    /// </summary>
    public CornerLine Shortened(double share, double leastWindow) => this with
    {
        Near = Near * share,
        Far = Far * share,
        Sag = Sag * share * share,
        HalfWindow = Math.Max(HalfWindow * share, Math.Min(HalfWindow, leastWindow)),
    };

    /// <summary>Null unless the edge is there at <paramref name="needed"/> of the pairs.</summary>
    [MethodImpl(Kernel)]
    public (double Offset, double Scatter, double Contrast)? Fit(Levels picture, int pairs, int needed)
    {
        Level level = picture.For(HalfWindow * Math.Abs(Along.Cross(Across)) / EdgeProfile.Density);
        Span<double> squares = stackalloc double[pairs], offsets = stackalloc double[pairs];
        Span<double> contrasts = stackalloc double[pairs];
        (double ahead, double behind, int missed) = (0, 0, 0);
        for (int i = 0; i < pairs; i++)
        {
            double distance = double.Lerp(Near, Far, i / (pairs - 1.0));
            squares[i] = distance * distance / (Far * Far);
            (double one, double oneContrast) = Follow(picture, level, distance, ref ahead);
            (double other, double otherContrast) = Follow(picture, level, -distance, ref behind);
            (offsets[i], contrasts[i]) = ((one + other) / 2, Math.Min(oneContrast, otherContrast));
            if (double.IsNaN(offsets[i]) && ++missed > pairs - needed)
                return null;
        }

        double contrast = Median.Of(contrasts);
        for (int i = 0; i < pairs; i++)
        {
            if (contrasts[i] < LeastContrast * contrast)
                (offsets[i], missed) = (double.NaN, missed + 1);
        }

        if (missed > pairs - needed)
            return null;
        (double offset, double scatter) = FitParabola(squares, offsets);
        return double.IsFinite(offset) ? (offset, scatter, contrast) : null;
    }

    /// <summary>
    /// The edge's offset from the expected curve. <paramref name="drift"/> carries it on to the next place.
    /// </summary>
    private (double Offset, double Contrast) Follow(Levels picture, in Level level, double distance, ref double drift)
    {
        double expected = drift * distance;
        Vec2 point = Origin + Along * distance + Across * (expected + Sag * distance * distance / (Far * Far));
        Vec2 window = Across * HalfWindow;
        if (!picture.Contains(point + window) || !picture.Contains(point - window))
            return (double.NaN, double.NaN);
        int way = distance > 0 ? Sign : -Sign;
        (double shift, double contrast) = EdgeProfile.Locate(level, point, window * way);
        shift *= way * HalfWindow;

        // Near the corner a shift says little about the direction.
        if (!double.IsNaN(shift))
            drift += shift * distance / (distance * distance + HalfWindow * HalfWindow) / 2;
        return (expected + shift, contrast);
    }

    [MethodImpl(Kernel)]
    private (double Offset, double Scatter) FitParabola(ReadOnlySpan<double> squares, ReadOnlySpan<double> offsets)
    {
        Span<double> errors = stackalloc double[offsets.Length];
        double offset = Median.Of(offsets), bend = 0, scatter = 0;
        double doubt = SagDoubt * Math.Abs(Sag) + StraightDoubt * Far;
        for (int round = 0; round < Rounds; round++)
        {
            for (int i = 0; i < errors.Length; i++)
                errors[i] = Math.Abs(offsets[i] - offset - bend * squares[i]);
            scatter = Math.Max(Median.Of(errors), LeastScatter);
            double n = 0, x = 0, y = 0, xy = 0, xx = Math.Pow(ErrorPerScatter * scatter / doubt, 2);
            for (int i = 0; i < errors.Length; i++)
            {
                if (Median.Weight(errors[i], scatter) is > 0 and var weight)
                {
                    (n, x, y) = (n + weight, x + weight * squares[i], y + weight * offsets[i]);
                    (xx, xy) = (xx + weight * squares[i] * squares[i], xy + weight * squares[i] * offsets[i]);
                }
            }

            bend = (n * xy - x * y) / (n * xx - x * x);
            offset = (y - bend * x) / n;
        }

        return (offset, scatter);
    }
}
