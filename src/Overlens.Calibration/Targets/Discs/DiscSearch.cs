using Overlens.Geometry;

namespace Overlens.Calibration.Targets;

/// <summary>
/// Finds grids of discs. A disc's outline shows how the view squeezes the paper there, and with that undone its
/// nearest neighbours are the true ones, equally far and at right angles. Some etched targets are honeycombs instead.
/// </summary>
internal sealed class DiscSearch(Levels picture) : LatticeSearch<Ellipse>(picture)
{
    /// <summary>Radii between neighbours: nearer ones overlap, and farther ones are specks.</summary>
    private const double LeastStep = 2, MostStep = 16;

    /// <summary>
    /// The share of a step by which a seed's second neighbour may be off its place.
    /// </summary>
    private const double MostSkew = 0.3;

    /// <summary>The factor by which neighbours' radii may differ.</summary>
    private const double MostGrowth = 1.7;

    /// <summary>Shares of a step: how far from a guess a disc is sought.</summary>
    private const double Range = 0.4;

    /// <summary>The share of its neighbour's contrast that a disc has even in a hard shadow.</summary>
    private const double LeastContrast = 0.25;

    /// <summary>Spots a level that are traced, the darkest first. Two neighbours among them are enough.</summary>
    private const int MostSeeds = 400;

    private static readonly Vec2[] Around = Harmonics.Directions(8);

    /// <summary>From the first neighbour to the second: a right angle, or the 60° of a honeycomb.</summary>
    private static readonly Vec2[] Ways = [new(0, 1), new(0.5, Math.Sqrt(0.75))];

    protected override List<Ellipse> Seeds(Level level)
    {
        double radius = Spot.Radius * level.Scale;
        return [.. Peaks.Find<Spot>(level).Take(MostSeeds)
            .Select(peak => new Ellipse(peak, new(radius, 0), new(0, radius)).Trace(Picture)).OfType<Ellipse>()];
    }

    protected override Vec2 Place(Ellipse seed) => seed.Center;

    [MethodImpl(Kernel)]
    protected override Lattice? Start(Ellipse seed, List<Ellipse> others)
    {
        (Vec2 first, double least) = (Vec2.None, MostStep);
        foreach (Ellipse other in others)
        {
            Vec2 step = seed.ToCircle(other.Center - seed.Center);
            if (step.Length > LeastStep && step.Length < least && AreAlike(seed.Radius, other.Radius))
                (first, least) = (step, step.Length);
        }

        var origin = new Node(seed.Center, seed.Contrast, 1 / least, seed);
        foreach (Vec2 way in first.IsFinite ? Ways : [])
        {
            for (int turns = 0; turns < 4; turns++, first = new(-first.Y, first.X))
            {
                Vec2 right = seed.ToPicture(first);
                Vec2 down = seed.ToPicture(first * way.X + new Vec2(-first.Y, first.X) * way.Y);
                if (Beside(right) is not { } next || Beside(down) is not { } below)
                    continue;

                // A disc in the middle of the square means that these are diagonals, and the nearest was not among the
                // seeds.
                return Beside((right + down) * 0.5) is null
                    ? new() { Nodes = { [default] = origin, [Cell.Right] = next, [Cell.Down] = below } }
                    : null;

                Node? Beside(Vec2 step) => Probe(new(default, seed.Center + step, right, down, origin)) is { } node
                    && seed.ToCircle(node.Pixel - seed.Center - step).Length < MostSkew * least ? node : null;
            }
        }

        return null;
    }

    /// <summary>Starts from the place near the guess that is darkest against a ring around it.</summary>
    [MethodImpl(Kernel)]
    protected override Node? Probe(Guess guess)
    {
        const double Inside = 0.5, Outside = 1.3, Halfway = 0.5;
        double size = guess.Neighbour.Size, most = LeastContrast * guess.Neighbour.Contrast;
        var expected = new Ellipse(Vec2.None, guess.Right * size, guess.Down * size);
        Level level = Picture.For(Inside * expected.Narrowness);
        int range = (int)Math.Ceiling(Range / (Inside * size));
        for (int y = -range; y <= range; y++)
        {
            for (int x = -range; x <= range; x++)
            {
                Vec2 center = guess.Pixel + expected.ToPicture(new Vec2(x, y) * (Range / size / range));
                double sum = 0;
                foreach (Vec2 direction in Around)
                {
                    Vec2 radius = expected.ToPicture(direction);
                    sum += level.Sample(center + radius * Outside) - level.Sample(center + radius * Inside);
                }

                if (sum / Around.Length > most)
                    (most, expected) = (sum / Around.Length, expected with { Center = center });
            }
        }

        if (!expected.Center.IsFinite)
            return null;
        Guess better = guess.MovedTo(expected.Center);
        expected = new(better.Pixel, better.Right * size, better.Down * size);
        if (expected.Trace(Picture) is not { } disc || !AreAlike(disc.Radius, expected.Radius)
            || !AreAlike(disc.Narrowness, expected.Narrowness)
            || expected.ToCircle(disc.Center - guess.Pixel).Length * size > Halfway)
        {
            return null;
        }

        // All discs of a target are one size, so what this one shows only corrects the estimate.
        return new(disc.Center, disc.Contrast, size * Math.Sqrt(disc.Radius / expected.Radius), disc);
    }

    private static bool AreAlike(double a, double b) => a < MostGrowth * b && b < MostGrowth * a;
}
