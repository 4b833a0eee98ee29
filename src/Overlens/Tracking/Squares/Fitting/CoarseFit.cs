using Overlens.Markers;
using static Overlens.Tracking.Squares.Fitting.EdgeSites;

namespace Overlens.Tracking.Squares.Fitting;

/// <summary>Brings a marker from within most of a cell of its edges to within a pixel.</summary>
internal sealed unsafe class CoarseFit(EdgeSites sites, ShapeSolver solver)
{
    /// <summary>The highest degree of bend that one site to a cell can fix.</summary>
    public const int MaxDegree = 3;

    private const int MaxSearches = 4, Weighings = 4;

    /// <summary>Pixels of RMS miss that a shape must remove.</summary>
    private const double LeastGain = 0.2;

    /// <summary>It ends after a step of less than so many pixels, plus this share of a cell.</summary>
    private const double SettledPixels = 0.6, SettledCells = 0.07;

    /// <summary>The directions from which a cover is tried.</summary>
    private const int Covers = 8;

    /// <summary>Pixels within which an edge supports a fit.</summary>
    private const float Support = 0.6f;

    /// <summary>What an inner edge counts for, and the cells of a side below which it counts for nothing.</summary>
    private const float InnerWorth = 3, MinSideSupport = 1.3f;

    /// <summary>The same in cells, where that is more, for telling whether to go on.</summary>
    private const float InPlaceCells = 0.12f;

    /// <summary>
    /// It gives up unless these shares of the edges are in place after the first step, and after later ones.
    /// </summary>
    private const double FewInPlace = 0.6, MostInPlace = 0.72;

    /// <summary>Aligns a marker of whose edges a few may be wrong or hidden.</summary>
    /// <param name="marker">Where it is.</param>
    /// <param name="layout">Its layout.</param>
    /// <param name="white">Its cells as they appear.</param>
    /// <param name="freedom">What may change. With fixed proportions, up to half of it may be hidden.</param>
    [MethodImpl(Kernel)]
    public Candidate? Align(Candidate marker, CellLayout layout, ReadOnlySpan<bool> white, Freedom freedom)
    {
        freedom = freedom with { Degree = Math.Min(freedom.Degree, MaxDegree), LeastGain = LeastGain };
        for (int search = 0; search < MaxSearches; search++)
        {
            sites.Gather(marker, layout, white, (1, 1), enough: 0);
            EdgeSearch.Run(sites, marker.Picture, marker.Shape.Bloom);
            if (freedom.Proportions is not null)
                DropCovered(marker, layout, freedom);
            solver.Start(marker, layout, freedom);
            if (!(solver.Step(Weighings) < marker.PixelsAcross + marker.PixelsDown))
                return null;
            if (freedom.Proportions is null && ShareInPlace() < (search == 0 ? FewInPlace : MostInPlace))
                return null;
            marker = solver.Apply(marker);
            if (solver.Moved < SettledPixels + SettledCells * marker.CellPixels(layout))
                break;
        }

        return marker;
    }

    private double ShareInPlace()
    {
        ReadOnlySpan<float> misses = solver.Remaining();
        int placed = 0;
        for (int i = 0; i < misses.Length; i++)
        {
            float allowed = Math.Max(Support, InPlaceCells * sites[Row.PixelsPerN][i]);
            placed += sites[Row.Certainty][i] > 0 && Math.Abs(misses[i]) < allowed ? 1 : 0;
        }

        return (double)placed / misses.Length;
    }

    /// <summary>
    /// A cover's own edge is as straight as the outline and would draw the fit to it. So each half of the marker is
    /// fitted alone, and only the edges that agree with the best supported of those fits are kept.
    /// </summary>
    [MethodImpl(Kernel)]
    private void DropCovered(in Candidate marker, CellLayout layout, Freedom freedom)
    {
        Span<float> certainties = new(sites[Row.Certainty], sites.Count);
        Span<float> all = stackalloc float[sites.Count], best = stackalloc float[sites.Count];
        certainties.CopyTo(all);
        Span<float> fits = stackalloc float[5];
        float most = 0;
        for (int cover = 0; cover <= Covers; cover++)
        {
            (float sin, float cos) = cover < Covers ? float.SinCosPi(2f * cover / Covers) : default;
            for (int i = 0; i < all.Length; i++)
                certainties[i] = sites[Row.U][i] * cos + sites[Row.V][i] * sin > 0.1f ? 0 : all[i];
            solver.Start(marker, layout, freedom);
            if (double.IsNaN(solver.Step(Weighings)))
                continue;

            // The inner edges, then each side.
            ReadOnlySpan<float> misses = solver.Remaining();
            fits.Clear();
            for (int i = 0; i < all.Length; i++)
            {
                if (all[i] > 0)
                    fits[sites.SideOf(i) + 1] += Math.Max(1 - misses[i] * misses[i] / (Support * Support), 0);
            }

            // A cover fakes an edge of the outline far more often than one of the code, and crosses any side somewhere.
            float support = InnerWorth * fits[0];
            foreach (ref float side in fits[1..])
                support += side = side > MinSideSupport ? side : 0;
            for (int i = 0; i < all.Length && support > most; i++)
                best[i] = Math.Abs(misses[i]) < 2 * Support && fits[sites.SideOf(i) + 1] > 0 ? all[i] : 0;
            most = Math.Max(most, support);
        }

        best.CopyTo(certainties);
    }
}
