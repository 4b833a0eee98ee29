using System.Numerics;

namespace Overlens.Displays;

/// <summary>
/// What a projector's pixels are to emit, in linear light: the content times the gain, plus the lift.
/// </summary>
/// <param name="Gain">By pixel; 0 where nothing is lit.</param>
/// <param name="Lift">By pixel, or null if black is left as it is.</param>
internal sealed record LightPlan(float[] Gain, float[]? Lift)
{
    /// <summary>
    /// Evening dims to the level that all but this share of the pixels reach: the last few are at grazing angles.
    /// </summary>
    private const double DimmestShare = 0.05;

    /// <summary>Only every so many pixels are looked at to find such a level.</summary>
    private const int Spacing = 97;

    public static LightPlan[] For(Display display, BlendOptions options)
    {
        IReadOnlyList<Projector> projectors = display.Projectors;
        float[][] gains = [.. projectors.Select(p =>
            options.Blend ? [.. p.Weights] : Array.ConvertAll(p.Points, point => float.IsNaN(point.X) ? 0f : 1))];
        if (options.Evenness <= 0 && options.BlackLevel <= 0)
            return [.. gains.Select(gain => new LightPlan(gain, null))];

        float[][] brightness = [.. projectors.Select(Brightness)];
        float[] levels = [.. brightness.SelectMany(values => values.Where((value, i) => i % Spacing == 0 && value > 0))
            .DefaultIfEmpty(1).Order()];
        float dimmest = levels[(int)(DimmestShare * levels.Length)];
        foreach ((float[] gain, float[] own) in gains.Zip(brightness))
        {
            for (int i = 0; i < gain.Length; i++)
                gain[i] *= own[i] > dimmest ? MathF.Pow(dimmest / own[i], (float)options.Evenness) : 1;
        }

        float[][]? lifts = options.BlackLevel > 0 ? Lifts(projectors, brightness, (float)options.BlackLevel) : null;
        return [.. gains.Select((gain, k) =>
            new LightPlan(lifts is null ? gain : [.. gain.Zip(lifts[k], (g, lift) => g * (1 - lift))], lifts?[k]))];
    }

    /// <summary>
    /// The light on the surface at each pixel's point, up to a factor: the pixel's share of the lamp over the area that
    /// it lights.
    /// </summary>
    private static float[] Brightness(Projector projector)
    {
        (int width, Vector3[] points) = (projector.Width, projector.Points);
        float[] brightness = new float[points.Length];
        for (int i = 0; i < points.Length; i++)
        {
            float area =
                Vector3.Cross(Step(i, 1, i % width, width), Step(i, width, i / width, projector.Height)).Length();
            brightness[i] = area > 0 ? 1 / (area * points.Length) : 0;
        }

        return brightness;

        // The shorter of the steps to both neighbours doesn't cross a shadow's edge.
        Vector3 Step(int i, int stride, int place, int count)
        {
            Vector3 before = place > 0 ? points[i] - points[i - stride] : Vector3.NaN;
            Vector3 after = place < count - 1 ? points[i + stride] - points[i] : Vector3.NaN;
            return before.LengthSquared() < after.LengthSquared() || float.IsNaN(after.X) ? before : after;
        }
    }

    /// <summary>
    /// Adds light wherever the projectors' black comes to less than it usually does where most of them overlap.
    /// </summary>
    private static float[][] Lifts(IReadOnlyList<Projector> projectors, float[][] brightness, float black)
    {
        (float Light, int Count)[][] stacked =
            [.. projectors.Select((projector, own) => projector.Points.Select((point, i) =>
            {
                (float light, int count) = (brightness[own][i], 1);
                for (int k = 0; k < projectors.Count; k++)
                {
                    if (k != own && projectors[k].PixelLighting(point) is { IsFinite: true } pixel)
                        (light, count) = (light + projectors[k].Sample(brightness[k], pixel), count + 1);
                }

                return (light, count);
            }).ToArray())];
        float[] overlaps = [.. stacked.SelectMany(all => all.Where((at, i) => i % Spacing == 0 && at.Count > 1))
            .Select(at => at.Light).DefaultIfEmpty().Order()];
        float wanted = overlaps[(int)((1 - DimmestShare) * overlaps.Length)];
        return [.. projectors.Select((projector, k) => stacked[k].Select((at, i) =>
            brightness[k][i] > 0
                ? Math.Clamp(black * (wanted - at.Light) * projector.Weights[i] / brightness[k][i], 0, 0.5f)
                : 0).ToArray())];
    }
}
