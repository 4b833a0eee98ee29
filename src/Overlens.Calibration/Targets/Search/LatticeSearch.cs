using Overlens.Geometry;

namespace Overlens.Calibration.Targets;

/// <summary>Finds the grids of one kind of point in a picture, from seeds at ever finer levels.</summary>
/// <typeparam name="TSeed">What is known of a point before it has neighbours.</typeparam>
internal abstract class LatticeSearch<TSeed>(Levels picture)
{
    /// <summary>Points beyond the target's own that are followed, to tell the size of a larger one.</summary>
    private const int Surplus = 1000;

    /// <summary>The search gives up when it has grown this many times that limit in all, as on a tiled floor.</summary>
    private const int Patience = 3;

    /// <summary>A seed within this share of a step of a grid's point is that point.</summary>
    private const double SamePoint = 0.3;

    /// <summary>Fewer points come together by chance, and must not keep a better seed from being tried.</summary>
    private const int LeastGrid = 6;

    protected Levels Picture => picture;

    /// <summary>Each grid once. Only seeds depend on the level: a grid grows as far as it goes at any scale.</summary>
    public IEnumerable<Lattice> Grids(int pointsWanted)
    {
        List<(Vec2 Pixel, double Radius)> taken = [];
        int limit = pointsWanted + Surplus, grown = 0;
        foreach (Level level in picture.CoarseToFine)
        {
            List<TSeed> seeds = Seeds(level);
            foreach (TSeed seed in seeds)
            {
                if (IsTaken(Place(seed), taken) || Start(seed, seeds) is not { } lattice)
                    continue;
                lattice.Grow(Probe, limit);
                yield return lattice;
                if ((grown += lattice.Nodes.Count) > Patience * limit)
                    yield break;
                if (lattice.Nodes.Count < LeastGrid)
                    continue;
                taken.AddRange(lattice.Nodes.Keys.Select(cell =>
                    (lattice[cell], SamePoint * Cell.Steps.Min(step => lattice.StepAt(cell, step).Length))));
            }
        }
    }

    protected abstract List<TSeed> Seeds(Level level);

    protected abstract Vec2 Place(TSeed seed);

    /// <summary>A seed with its neighbours to the right and down, if it has such.</summary>
    protected abstract Lattice? Start(TSeed seed, List<TSeed> others);

    /// <summary>The point near a guess, if there is one.</summary>
    protected abstract Node? Probe(Guess guess);

    [MethodImpl(Kernel)]
    private static bool IsTaken(Vec2 place, List<(Vec2 Pixel, double Radius)> taken)
    {
        foreach ((Vec2 pixel, double radius) in taken)
        {
            if ((pixel - place).Dot(pixel - place) < radius * radius)
                return true;
        }

        return false;
    }
}
