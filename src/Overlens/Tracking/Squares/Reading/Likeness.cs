using Overlens.Geometry;
using Overlens.Markers;
using Overlens.Tracking.Squares.Fitting;

namespace Overlens.Tracking.Squares.Reading;

/// <summary>
/// How a fitted marker's whole picture, not only its edges, differs from the blurred print. A letter or an icon can
/// spell a short code and have edges near the right ones, but its corners are round and its strokes are no cells.
/// </summary>
/// <param name="Difference">The RMS difference, in standard deviations of the print's own greys.</param>
/// <param name="Lack">How much of the border's colour the corners lack on average, as a share of the contrast.</param>
internal readonly record struct Likeness(double Difference, double Lack)
{
    /// <summary>The slope of the logistic curve that is nearest to a step blurred by a deviation of 1.</summary>
    private const float Slope = 1.7f;

    /// <summary>Pixels squared: the variance of the blur that sampling between pixels adds.</summary>
    private const float Sampling = 1 / 6f;

    /// <param name="fit">The marker.</param>
    /// <param name="layout">Its layout.</param>
    /// <param name="white">Its cells as they appear.</param>
    [MethodImpl(Kernel)]
    public static Likeness Measure(in FittedMarker fit, CellLayout layout, ReadOnlySpan<bool> white)
    {
        // Two samples across each cell, and one just outside the outline.
        Candidate marker = fit.Marker;
        int count = 2 * layout.Span + 2, total = layout.Total;
        Span<float> acrossU = stackalloc float[count * total], acrossV = stackalloc float[count * total];
        Span<float> model = stackalloc float[count * count], seen = stackalloc float[count * count];
        Span<float> mixed = stackalloc float[total];
        float blurU = MathF.Sqrt(fit.Blur.U * fit.Blur.U + Sampling);
        float blurV = MathF.Sqrt(fit.Blur.V * fit.Blur.V + Sampling);
        Spread(marker, layout, true, (float)(Slope * marker.PixelsAcross / blurU), acrossU);
        Spread(marker, layout, false, (float)(Slope * marker.PixelsDown / blurV), acrossV);

        // Bloom moves every blurred edge, which multiplies the odds of white.
        float bloom = (marker.Shape.Bloom.U / blurU + marker.Shape.Bloom.V / blurV) / 2;
        float odds = MathF.Exp(Slope * Math.Clamp(bloom, -5, 5));
        Span<double> matrix = stackalloc double[36], light = stackalloc double[6];
        for (int y = 0; y < count; y++)
        {
            mixed.Clear();
            for (int i = 0; i < white.Length; i++)
                mixed[i % total] += white[i] ? acrossV[y * total + i / total] : 0;
            for (int x = 0; x < count; x++)
            {
                float share = 0;
                for (int i = 0; i < total; i++)
                    share += mixed[i] * acrossU[x * total + i];
                share = model[y * count + x] = share * odds / (share * odds + Math.Max(1 - share, 0));
                float value = seen[y * count + x] = layout.Defined[layout.Index((x - 1) >> 1, (y - 1) >> 1)]
                    ? marker.Sample(marker.Point(layout, Cells(x), Cells(y)))
                    : float.NaN;
                (double u, double v) = (x - count / 2, y - count / 2);
                if (!float.IsNaN(value))
                    NormalEquations.Add(matrix, light, [1, u, v, share, share * u, share * v], value);
            }
        }

        return NormalEquations.Solve(matrix, light) && light[3] > 0
            ? Compare(model, seen, count, light, marker.LightInside)
            : new(1, 1);
    }

    private static double Cells(int sample) => sample * 0.5 - 0.25;

    /// <summary>For each sample along an axis, the share of its light that comes from each cell.</summary>
    private static void Spread(in Candidate marker, CellLayout layout, bool alongU, float slope, Span<float> shares)
    {
        int total = layout.Total;
        for (int sample = 0; sample < shares.Length / total; sample++)
        {
            Vec2 own = marker.Point(layout, Cells(sample), Cells(sample));
            float before = 0;
            for (int cell = 0; cell < total; cell++)
            {
                Vec2 end = marker.Point(layout, cell + 1 - layout.Margin, cell + 1 - layout.Margin) - own;
                float upTo = cell == total - 1 ? 1 : 1 / (1 + MathF.Exp(-slope * (float)(alongU ? end.X : end.Y)));
                (shares[sample * total + cell], before) = (upTo - before, upTo);
            }
        }
    }

    private static Likeness Compare(
        ReadOnlySpan<float> model, ReadOnlySpan<float> seen, int count, ReadOnlySpan<double> light, bool lightInside)
    {
        (double squares, double corners, int samples, double sum, double spread) = (0, 0, 0, 0, 0);
        for (int i = 0; i < seen.Length; i++)
        {
            if (float.IsNaN(seen[i]))
                continue;
            (int y, int x) = Math.DivRem(i, count);
            (double u, double v) = (x - count / 2, y - count / 2);
            double contrast = Math.Max(light[3] + light[4] * u + light[5] * v, light[3] / 4);
            double miss = (seen[i] - light[0] - light[1] * u - light[2] * v) / contrast - model[i];
            (squares, samples) = (squares + miss * miss, samples + 1);
            (sum, spread) = (sum + model[i], spread + model[i] * model[i]);
            corners += (x == 1 || x == count - 2) && (y == 1 || y == count - 2) ? miss : 0;
        }

        return new(Math.Sqrt(squares / (spread - sum * sum / samples)), (lightInside ? -corners : corners) / 4);
    }
}
