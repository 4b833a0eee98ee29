using System.Numerics;

namespace Overlens.Rendering.Matching;

/// <summary>How the camera shows white paper and pure black, encoded and from 0 to 1.</summary>
/// <param name="White">White paper.</param>
/// <param name="Black">Pure black.</param>
/// <param name="Knee">Brighter values roll off towards 1.</param>
internal readonly record struct Tone(Vector3 White, Vector3 Black, float Knee)
{
    /// <summary>Ink reflects about a fifteenth of what paper does, which is this share once encoded.</summary>
    private const float Ink = 0.26f;

    /// <summary>Grey levels between paper and ink, below which a chart is not there.</summary>
    private const float LeastContrast = 10;

    /// <summary>Leaves colours as they are.</summary>
    public static Tone Plain => new(Vector3.One, default, 1);

    public static Tone Of(Vector3 paper, Vector3 ink) => new(
        Vector3.Max(paper / 255, new(0.02f)),
            Vector3.Clamp((ink - Ink * paper) / (255 * (1 - Ink)), default, paper / 400),
        0.8f);

    /// <summary>
    /// The colours of a chart's paper and ink, from 0 to 255; null if the frame doesn't show that chart.
    /// </summary>
    /// <param name="printed">The colours of its spots.</param>
    /// <param name="seen">What the frame has there.</param>
    /// <param name="mayBeNegative">Whether paper and ink may be swapped.</param>
    public static (Vector3 Paper, Vector3 Ink, bool IsNegative)? Measure(
        ReadOnlySpan<Vector3> printed, ReadOnlySpan<Vector3> seen, bool mayBeNegative)
    {
        if (printed.Length < 10)
            return null;
        (Vector3 paper, Vector3 ink) = (default, default);
        for (int channel = 0; channel < 3; channel++)
            (paper[channel], ink[channel]) = Line(printed, seen, channel);
        (float contrast, int agreeing) = (FramePatch.Luma(paper - ink), 0);
        for (int i = 0; i < seen.Length; i++)
            agreeing += Math.Abs(FramePatch.Luma(seen[i] - ink - (paper - ink) * printed[i])) < 0.3f * Math.Abs(
                contrast) ? 1 : 0;
        if ((mayBeNegative ? Math.Abs(contrast) : contrast) < LeastContrast || agreeing < 0.7f * seen.Length)
            return null;
        (paper, ink) = (Vector3.Clamp(paper, default, new(255)), Vector3.Clamp(ink, default, new(255)));
        return contrast > 0 ? (paper, ink, false) : (ink, paper, true);
    }

    /// <summary>The value at a share of the way through some, which are put in order.</summary>
    public static float Quantile(Span<float> values, float share)
    {
        for (int i = 1; i < values.Length; i++)
        {
            (float own, int j) = (values[i], i);
            for (; j > 0 && values[j - 1] > own; j--)
                values[j] = values[j - 1];
            values[j] = own;
        }

        return values[(int)(share * (values.Length - 1) + 0.5f)];
    }

    /// <summary>
    /// A line through the darker and the lighter spots, at 1 and at 0. Blur draws small patches towards each other,
    /// so it runs through the outer third of each half and not its middle.
    /// </summary>
    private static (float Paper, float Ink) Line(ReadOnlySpan<Vector3> printed, ReadOnlySpan<Vector3> seen, int channel)
    {
        (float least, float most) = (1, 0);
        foreach (Vector3 color in printed)
            (least, most) = (Math.Min(least, color[channel]), Math.Max(most, color[channel]));
        Span<float> given = stackalloc float[seen.Length], found = stackalloc float[seen.Length];
        (Vector2 dark, Vector2 light) = (default, default);
        for (int half = 0; half < 2; half++)
        {
            int count = 0;
            for (int i = 0; i < seen.Length; i++)
            {
                if (printed[i][channel] >= (least + most) / 2 == (half == 1))
                    (given[count], found[count++]) = (printed[i][channel], seen[i][channel]);
            }

            float share = half == 0 ? 0.3f : 0.7f;
            (dark, light) =
                (light, count == 0 ? default : new(Quantile(given[..count], share), Quantile(found[..count], share)));
        }

        // A channel that hardly varies tells only its gain.
        if (light.X - dark.X < 0.2f)
            dark = default;
        float gain = (light.Y - dark.Y) / Math.Max(light.X - dark.X, 0.05f);
        return (dark.Y + gain * (1 - dark.X), dark.Y - gain * dark.X);
    }
}
