using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Tracking.Squares.Fitting;

namespace Overlens.Tracking.Squares.Following;

/// <summary>
/// Follows a marker that can't be read any more, because it is partly covered or out of the picture, by the edges that
/// still show. Each frame is fitted to the print itself, so nothing drifts however long that lasts.
/// </summary>
internal sealed class Follower
{
    /// <summary>The share of its edges that must be in place, and that of its inner ones.</summary>
    private const double MinShare = 0.25, MinInnerShare = 0.1;

    /// <summary>Cells, or else pixels: the RMS miss of those edges.</summary>
    private const double MaxScatterCells = 0.03, MaxScatterPixels = 0.15;

    /// <summary>Share of the side by which a hidden corner may be uncertain.</summary>
    private const double MaxNoise = 0.012;

    /// <summary>Share of the side by which a corner may leave the shape that the marker had a frame ago.</summary>
    private const double MaxChange = 0.2;

    /// <summary>
    /// A marker that is not where it was expected is sought in so many steps of half a cell each way.
    /// </summary>
    private const int Steps = 7;

    private readonly PatternFit _fit = new();

    /// <summary>The marker in a new frame, or null if too little of it shows.</summary>
    /// <param name="frame">The frame.</param>
    /// <param name="lens">Its lens.</param>
    /// <param name="last">The marker as last seen.</param>
    /// <param name="step">Pixels by which it is expected to have moved.</param>
    [MethodImpl(Kernel)]
    public Detection? Follow(LumaView frame, Lens lens, in Detection last, Vec2 step)
    {
        CellLayout layout = last.Family.Layout;
        Span<bool> white = stackalloc bool[layout.Total * layout.Total];
        last.Family.Draw(last.Id, white, last.LightInside != layout.LightInside);
        if (Moved(frame, lens, last, step) is not { } expected)
            return null;
        if (Fit(expected, last, white, out bool outlined) is var near && (near is not null || outlined))
            return near;
        Vec2 better = BestShift(expected, layout, white);
        return better != default && Moved(frame, lens, last, step + better) is { } found
            ? Fit(found, last, white, out _)
            : null;
    }

    private static Candidate? Moved(LumaView frame, Lens lens, in Detection last, Vec2 step)
    {
        double offset = last.Shape.Offsets[PrintShape.AllSides];
        Quad corners = last.Corners;
        return lens.View(new(corners[0] + step, corners[1] + step, corners[2] + step, corners[3] + step)) is { } view
            ? new(frame, lens, view.Grown(-offset / (1 + 2 * offset)), last.LightInside, last.Shape)
            : null;
    }

    /// <summary>The shift in pixels under which the most edges are lighter on their white side.</summary>
    [MethodImpl(Kernel)]
    private static Vec2 BestShift(in Candidate marker, CellLayout layout, ReadOnlySpan<bool> white)
    {
        const float Flare = 16, Enough = 0.3f;
        int total = layout.Total;
        Span<Vec2> pixels = stackalloc Vec2[white.Length];
        Span<float> greys = stackalloc float[white.Length];
        Locate(marker, layout, pixels);
        double half = 0.5 / layout.CellsPerSide;
        Vec2 middle = marker.Pixel(0.5, 0.5);
        (Vec2 byU, Vec2 byV) = (marker.Pixel(0.5 + half, 0.5) - middle, marker.Pixel(0.5, 0.5 + half) - middle);
        (Vec2 best, float most) = (default, 0);
        for (int trial = 0; trial < (2 * Steps + 1) * (2 * Steps + 1); trial++)
        {
            Vec2 shift = byU * (trial % (2 * Steps + 1) - Steps) + byV * (trial / (2 * Steps + 1) - Steps);
            float score = 0;
            for (int i = 0; i < greys.Length; i++)
            {
                greys[i] = marker.Picture.Sample(pixels[i] + shift);
                foreach (int other in (ReadOnlySpan<int>)[i % total > 0 ? i - 1 : i, i >= total ? i - total : i])
                {
                    if (white[i] != white[other])
                    {
                        float rise = (greys[i] - greys[other]) / (greys[i] + greys[other] + Flare);
                        score += Math.Min(white[i] ? rise : -rise, Enough);
                    }
                }
            }

            (best, most) = score > most ? (shift, score) : (best, most);
        }

        return best;
    }

    private static void Locate(in Candidate marker, CellLayout layout, Span<Vec2> pixels)
    {
        for (int i = 0; i < pixels.Length; i++)
        {
            (int y, int x) = Math.DivRem(i, layout.Total);
            (double u, double v) = marker.Point(layout, x - layout.Margin + 0.5, y - layout.Margin + 0.5);
            pixels[i] = marker.Pixel(u, v);
        }
    }

    [MethodImpl(Kernel)]
    private static bool IsContradicted(in Candidate marker, CellLayout layout, ReadOnlySpan<bool> white)
    {
        Span<Vec2> pixels = stackalloc Vec2[white.Length];
        Locate(marker, layout, pixels);
        return Contradiction.IsIn(marker, layout, white, pixels);
    }

    /// <summary>
    /// Also tells whether a whole outline is there, so that what is in it has taken the marker's place.
    /// </summary>
    private Detection? Fit(in Candidate start, in Detection last, ReadOnlySpan<bool> white, out bool outlined)
    {
        CellLayout layout = last.Family.Layout;
        outlined = false;
        if (_fit.Follow(start, layout, white, last.Proportions) is not { Marker: var marker } fit)
            return null;

        outlined = fit.WorstSide >= FittedMarker.NearlyAll;
        double side = Math.Sqrt(start.Corners.Area), change = 0;
        Vec2 moved = marker.Corners.Center - start.Corners.Center;
        for (int i = 0; i < 4; i++)
            change = Math.Max(change, (marker.Corners[i] - start.Corners[i] - moved).Length);
        return fit.InnerShare + fit.OutlineShare >= 2 * MinShare && fit.InnerShare >= MinInnerShare
            && fit.Noise < MaxNoise * side && change < MaxChange * side
            && fit.Scatter < Math.Max(MaxScatterPixels, MaxScatterCells * marker.CellPixels(layout))
            && (layout.Bits.Length == 0 ? !outlined : !IsContradicted(marker, layout, white))
            ? Detection.Of(last.Family, last.Id, fit) with { Proportions = last.Proportions }
            : null;
    }
}
