using Overlens.Geometry;
using Overlens.Markers;
using Overlens.Tracking.Squares.Fitting;

namespace Overlens.Tracking.Squares.Following;

/// <summary>
/// Tells a marker that is partly covered from another one in its place, which shares its outline and a quarter of its
/// inner edges. Fingers make few edges in wrong places on the grid, and a larger cover leaves one side faultless.
/// </summary>
internal static class Contradiction
{
    /// <summary>
    /// The directions in which a side that shows is sought, and the cells from the middle where it starts.
    /// </summary>
    private const int Sides = 24;
    private const double ClearOfMiddle = 0.55;

    /// <summary>
    /// Shares of the contrast above which neighbouring cells plainly differ, and below which they don't.
    /// </summary>
    private const float Plain = 0.7f, Absent = 0.1f;

    /// <summary>A side is faultless if it has one fault at most for so many of its edges.</summary>
    private const int EdgesPerFault = 9;

    /// <summary>Whether the cells are another marker's.</summary>
    /// <param name="marker">Where the marker was followed to.</param>
    /// <param name="layout">Its layout.</param>
    /// <param name="white">Its cells as they should appear.</param>
    /// <param name="pixels">The middle of each.</param>
    [MethodImpl(Kernel)]
    public static bool IsIn(in Candidate marker, CellLayout layout, ReadOnlySpan<bool> white, ReadOnlySpan<Vec2> pixels)
    {
        int total = layout.Total, wrong = 0;
        Span<float> greys = stackalloc float[white.Length];
        float contrast = 0;
        for (int i = 0; i < greys.Length; i++)
        {
            greys[i] =
                layout.Defined[i] && marker.Picture.Contains(pixels[i]) ? marker.Picture.Sample(pixels[i]) : float.NaN;
            if (i % total > 0 && white[i] != white[i - 1])
                contrast = float.MaxNumber(contrast, (greys[i] - greys[i - 1]) * (white[i] ? 1 : -1));
        }

        Span<Vec2> directions = stackalloc Vec2[Sides];
        for (int side = 0; side < Sides; side++)
            directions[side] = new(double.CosPi(2.0 * side / Sides), double.SinPi(2.0 * side / Sides));

        // For each side: its edges that show, less the price of its faults.
        Span<int> credit = stackalloc int[Sides];
        for (int pair = 0; pair < 2 * greys.Length; pair++)
        {
            (int i, bool across) = (pair / 2, pair % 2 == 0);
            int other = across ? i - 1 : i - total;
            if ((across ? i % total : i / total) == 0 || float.IsNaN(greys[i] - greys[other]))
                continue;
            bool expected = white[i] != white[other];
            float rise = (greys[i] - greys[other]) * (white[i] ? 1 : -1) / contrast;
            bool misplaced = expected ? rise < -Plain : Math.Abs(rise) > Plain;
            int gain = misplaced || (expected && rise < Absent) ? -EdgesPerFault : expected ? 1 : 0;
            wrong += misplaced ? 1 : 0;
            Vec2 place = new Vec2(i % total + other % total + 1 - total, i / total + other / total + 1 - total) * 0.5;
            for (int side = 0; side < Sides && gain != 0; side++)
                credit[side] += place.Dot(directions[side]) > ClearOfMiddle ? gain : 0;
        }

        return wrong > layout.Span / 2 && !credit.ContainsAnyInRange(1, int.MaxValue);
    }
}
