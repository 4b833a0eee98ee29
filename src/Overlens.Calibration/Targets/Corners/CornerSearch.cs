using Overlens.Geometry;

namespace Overlens.Calibration.Targets;

/// <summary>
/// Finds grids of chessboard corners. An even cell's corner has dark squares above left and below right.
/// </summary>
/// <param name="picture">Where to look.</param>
/// <param name="clearance">The share of a light square's side that is blank along its edges.</param>
internal sealed class CornerSearch(Levels picture, double clearance) : LatticeSearch<Saddle>(picture)
{
    /// <summary>The cosine of the angle by which a bent edge may miss the next corner: 16°.</summary>
    private const double LeastAlignment = 0.96;

    /// <summary>
    /// A pixel beside an edge counts as this many along it, so that the next corner beats one in a marker.
    /// </summary>
    private const double OffAxisCost = 4;

    /// <summary>The cosine of the angle by which an edge may be off a guess of it: 37°.</summary>
    private const double LeastLikeness = 0.8;

    /// <summary>Pixels: smaller squares are lost in any lens's blur.</summary>
    private const double LeastSide = 3;

    /// <summary>
    /// Shares of a square's side: how far from a guess a corner is sought, and in what steps at most.
    /// </summary>
    private const double Range = 0.5, CoarsestStep = 0.08;

    /// <summary>The finest step, which bounds the work for a board with hardly any clearance.</summary>
    private const double FinestStep = 0.03;

    /// <summary>The share of its neighbour's contrast that a corner has even in a hard shadow.</summary>
    private const double LeastContrast = 0.2;

    /// <summary>The likeliest places that are tried. A marker's cells have corners of their own.</summary>
    private const int Tries = 3;

    protected override List<Saddle> Seeds(Level level) =>
        [.. Peaks.Find<Saddle>(level).Select(peak => Saddle.Near(level, peak)).OfType<Saddle>()];

    protected override Vec2 Place(Saddle seed) => seed.Pixel;

    protected override Lattice? Start(Saddle seed, List<Saddle> others)
    {
        Vec2[] steps =
        [
            Neighbour(seed.Pixel, seed.First, others, darkClockwise: true),
            Neighbour(seed.Pixel, seed.Second, others, darkClockwise: false),
            Neighbour(seed.Pixel, seed.First * -1, others, darkClockwise: true),
            Neighbour(seed.Pixel, seed.Second * -1, others, darkClockwise: false),
        ];
        for (int square = 0; square < steps.Length; square++)
        {
            // Every other square around the seed is light, and so starts at an odd cell.
            (Vec2 right, Vec2 down, Cell origin) =
                (steps[square], steps[(square + 1) % steps.Length], new(square % 2, 0));
            if (!(right.Cross(down) > 0))
                continue;
            var lattice = new Lattice();
            foreach (Cell cell in (ReadOnlySpan<Cell>)[default, Cell.Right, Cell.Down])
            {
                var guess = new Guess(
                    origin + cell, seed.Pixel + right * cell.X + down * cell.Y, right, down,
                    lattice.Nodes.GetValueOrDefault(origin));
                if ((Confirm(guess) ?? ConfirmBent(guess)) is not { } node)
                    break;
                lattice.Nodes[guess.Cell] = node;
            }

            if (lattice.Nodes.ContainsKey(origin + Cell.Down))
                return lattice;
        }

        return null;
    }

    /// <summary>
    /// Resamples the surroundings so that squares are square, and tries where they look most like a corner.
    /// </summary>
    [MethodImpl(Kernel)]
    protected override Node? Probe(Guess guess)
    {
        // A square is sampled one and two steps from the corner.
        const int Rim = 2;
        double step = Math.Clamp(clearance / (Rim + 1), FinestStep, CoarsestStep);
        int range = (int)(Range / step), half = range + Rim, side = 2 * half + 1;
        Level level = Picture.For(step * Math.Min(guess.Right.Length, guess.Down.Length));
        Vec2 At(int i) =>
            guess.Pixel + guess.Right * ((i % side - half) * step) + guess.Down * ((i / side - half) * step);
        Span<float> gray = stackalloc float[side * side], scores = stackalloc float[side * side];
        for (int i = 0; i < gray.Length; i++)
            gray[i] = level.Sample(At(i)) * (guess.Cell.IsEven ? 1 : -1);
        for (int i = 0; i < gray.Length - side - 1; i++)
            gray[i] = (gray[i] + gray[i + 1] + gray[i + side] + gray[i + side + 1]) / 4;
        for (int y = -range; y <= range; y++)
        {
            for (int x = -range; x <= range; x++)
            {
                int i = (y + half) * side + x + half;
                float a = gray[i - Rim * side + 1], b = gray[i + side - Rim];
                float c = gray[i - Rim * side - Rim], d = gray[i + side + 1];

                // The first term asks for all four squares, the second centres the peak, the factor favours the guess.
                float gap = Math.Min(a, b) - Math.Max(c, d);
                if (gap > LeastContrast * guess.Neighbour.Contrast / 2)
                    scores[i] = (gap + (a + b - c - d) / 2) * (1 - (x * x + y * y) / (4f * range * range));
            }
        }

        for (int attempt = 0; attempt < Tries; attempt++)
        {
            int best = 0;
            for (int i = 0; i < scores.Length; i++)
                best = scores[i] > scores[best] ? i : best;
            if (scores[best] == 0)
                break;
            if ((Confirm(guess.MovedTo(At(best))) ?? ConfirmBent(guess.MovedTo(At(best)))) is { } node)
                return node;
            for (int y = -1; y <= 1; y++)
                scores.Slice(best + y * side - 1, 3).Clear();
        }

        return null;
    }

    /// <summary>The step to the nearest saddle along an edge that has the same edge, with the same side dark.</summary>
    [MethodImpl(Kernel)]
    private static Vec2 Neighbour(Vec2 from, Vec2 direction, List<Saddle> others, bool darkClockwise)
    {
        (Vec2 nearest, double least) = (Vec2.None, double.MaxValue);
        foreach (Saddle other in others)
        {
            Vec2 step = other.Pixel - from;
            double along = step.Dot(direction);
            if (along < LeastSide || along >= least)
                continue;
            double aligned = LeastAlignment * step.Length;
            double cost = along + OffAxisCost * Math.Abs(step.Cross(direction));
            if (along > aligned && cost < least
                && Math.Abs(step.Dot(darkClockwise ? other.Second : other.First)) > aligned)
                (nearest, least) = (step, cost);
        }

        return nearest;
    }

    /// <summary>Where rows bend hard, edges leave a corner in other directions than its neighbours lie in.</summary>
    private Node? ConfirmBent(Guess guess)
    {
        Level level = Picture.For(clearance * Math.Min(guess.Right.Length, guess.Down.Length) / Saddle.Radius);
        if (Saddle.Near(level, guess.Pixel) is not { } saddle)
            return null;
        (Vec2 right, Vec2 down) = guess.Cell.IsEven ? (saddle.First, saddle.Second) : (saddle.Second, saddle.First);
        (right, down) = (right * right.Dot(guess.Right), down * down.Dot(guess.Down));
        return right.Length > LeastLikeness * guess.Right.Length && down.Length > LeastLikeness * guess.Down.Length
            ? Confirm(guess with { Pixel = saddle.Pixel, Right = right, Down = down })
            : null;
    }

    private Node? Confirm(Guess guess) => Math.Min(guess.Right.Length, guess.Down.Length) >= LeastSide
        && new CornerFit(Picture, clearance).Rough(guess) is { } node
        && node.Contrast > LeastContrast * guess.Neighbour.Contrast
            ? node
            : null;
}
