using Overlens.Geometry;

namespace Overlens.Calibration;

/// <summary>
/// The chain that most views agree on, from closed forms of a few views each. It copes with poses that are wrong, and
/// with a symmetric target that is numbered from another end in each view.
/// </summary>
/// <param name="Chain">It holds every view, under the numbering that suits it best.</param>
/// <param name="Discords">For each view: how far the chain misses its points, as a share of their distance.</param>
internal sealed record Consensus(Chain Chain, double[] Discords)
{
    /// <summary>With a quarter of the poses wrong, a draw of four is clean about one time in four.</summary>
    private const int Draws = 60, Drawn = 4;

    private const int ComparedPoints = 12;

    public double Usual => Discords.Order().ElementAt(Discords.Length / 2);

    /// <param name="camera">The lens.</param>
    /// <param name="readings">Each view under each numbering of its points.</param>
    public static Consensus Find(Camera camera, TrackedView[][] readings)
    {
        var random = new Random(1);
        return Enumerable.Range(0, Draws).Select(draw =>
        {
            TrackedView[][] order = [.. readings];
            random.Shuffle(order);
            TrackedView first = order[0][0];
            TrackedView[] some = [.. order.Take(draw % 4 == 0 ? order.Length : Drawn)
                .Select(view => view.MinBy(reading => Math.Abs(Excess(first, reading)))!)];
            return Of(Chain.Start(camera, some), readings);
        }).MinBy(found => found.Usual)!;
    }

    public static Consensus Of(Chain chain, TrackedView[][] readings)
    {
        TrackedView[] best = Array.ConvertAll(readings, view => view.MinBy(reading => Discord(chain, reading))!);
        return new(chain with { Views = best }, Array.ConvertAll(best, view => Discord(chain, view)));
    }

    /// <summary>
    /// From one view to another the camera turns by the same angle as its carrier, whatever the chain.
    /// </summary>
    public static double Excess(TrackedView a, TrackedView b) =>
        a.Seen.CameraFromPoints.AngleTo(b.Seen.CameraFromPoints) - a.HandFromBase.AngleTo(b.HandFromBase);

    private static double Discord(Chain chain, TrackedView view)
    {
        (Pose tracked, Pose seen) = (chain.CameraFromPoints(view), view.Seen.CameraFromPoints);
        double discord = view.Seen.View.Thinned(ComparedPoints).Points
            .Average(point => (tracked * point - seen * point).Length / (seen * point).Length);
        return double.IsNaN(discord) ? double.PositiveInfinity : discord;
    }
}
