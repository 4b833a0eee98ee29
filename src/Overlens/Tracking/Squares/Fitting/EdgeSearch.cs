using Overlens.Geometry;
using Overlens.Imaging;
using static Overlens.Tracking.Squares.Fitting.EdgeSites;

namespace Overlens.Tracking.Squares.Fitting;

/// <summary>
/// Looks for each site's edge up to nearly a cell away, which is as far as an edge can't be taken for the next one that
/// faces the same way. It is good to a few tenths of a pixel: enough to bring <see cref="SiteMeasurement"/> in reach.
/// </summary>
internal static unsafe class EdgeSearch
{
    /// <summary>Pixels: the standard deviation of an edge found so.</summary>
    private const float Precision = 0.3f;

    /// <summary>Cells to each side, and the samples over all of that.</summary>
    private const float Reach = 1.05f;
    private const int Samples = 17;

    /// <summary>Grey levels: a smaller rise is no edge even in the dark.</summary>
    private const float MinRise = 2;

    /// <summary>
    /// An edge is at least this share as strong as the mean. Strength is a ratio of greys, so shade doesn't lower it.
    /// </summary>
    private const float MinStrength = 0.35f;

    /// <summary>Grey levels added to the sum of black and white, so that noise in the blacks is not strong.</summary>
    private const float Flare = 16;

    /// <summary>Fills the sites' misses and certainties.</summary>
    [MethodImpl(Kernel)]
    public static void Run(EdgeSites sites, LumaView picture, (float U, float V) bloom)
    {
        const float Step = 2 * Reach / (Samples - 1);
        float* values = stackalloc float[Samples], strengths = sites[Row.Certainty];
        float total = 0;
        for (int site = 0; site < sites.Count; site++)
        {
            float facing = sites[Row.Facing][site];
            Vec2 step = new Vec2(sites[Row.XPerN][site], sites[Row.YPerN][site]) * Step;
            Vec2 point = new Vec2(sites[Row.X][site], sites[Row.Y][site]) - step * (Samples / 2);
            for (int i = 0; i < Samples; i++, point += step)
                values[i] = picture.Sample(point) * facing;

            // Of two rises alike, the nearer.
            (int peak, float best) = (0, 0);
            for (int i = 1; i < Samples - 1; i++)
            {
                float rise = (values[i + 1] - values[i - 1]) * (2 * Samples - Math.Abs(2 * i - Samples + 1));
                if (rise > best)
                    (peak, best) = (i, rise);
            }

            (int first, int last) = (Math.Max(peak - 2, 0), Math.Min(peak + 2, Samples - 1));
            float weight = 1e-6f, moment = 0, height = values[last] - values[first];
            for (int i = first; i < last; i++)
            {
                float rise = float.MaxNative(values[i + 1] - values[i], 0);
                (weight, moment) = (weight + rise * rise, moment + rise * rise * (i + 0.5f - Samples / 2));
            }

            sites[Row.Miss][site] = -moment / weight * Step * sites[Row.PixelsPerN][site]
                - facing * (sites[Row.AcrossU][site] > 0 ? bloom.U : bloom.V);
            total += strengths[site] =
                peak > 0 && height > MinRise ? height / (Math.Abs(values[first] + values[last]) + Flare) : 0;
        }

        for (int site = 0; site < sites.Count; site++)
            strengths[site] = strengths[site] > MinStrength * total / sites.Count ? 1 / (Precision * Precision) : 0;
    }
}
