using Overlens.Geometry;

namespace Overlens.Calibration.Targets;

/// <summary>Puts chessboard corners where their two lines cross.</summary>
/// <param name="picture">The picture.</param>
/// <param name="clearance">The share of a light square's side that is blank along its edges.</param>
internal readonly struct CornerFit(Levels picture, double clearance)
{
    /// <summary>Shares of a side that a rough fit follows, and the most that it looks to each side.</summary>
    private const double RoughNear = 0.15, RoughFar = 0.65, RoughWindow = 0.2;

    /// <summary>An edge must be there at four places of six, so a board's outer squares may be cut to half.</summary>
    private const int RoughPairs = 6, RoughNeeded = 4;

    /// <summary>The share of its window by which a line's points may scatter.</summary>
    private const double MostScatter = 0.15;

    /// <summary>
    /// The share of its length that a line is tried at next: a fisheye squeezes a board's outer squares.
    /// </summary>
    private const double Shorter = 0.65;

    /// <summary>Grey levels: a fainter edge is noise.</summary>
    private const double Faintest = 5;

    /// <summary>The share of a side that an exact fit follows: the next corner's blur stays out of it.</summary>
    private const double Far = 0.75;

    /// <summary>In blurs: the half window, and how far from the other line the first pair is.</summary>
    private const double WindowBlurs = 3.5, NearBlurs = 2;

    /// <summary>
    /// Pixels: a narrower half window would favour the pixels' own edges, and one below the second sees none.
    /// </summary>
    private const double UsualWindow = 3, LeastWindow = 1.5;

    /// <summary>Pairs are a pixel apart, within these counts.</summary>
    private const int LeastPairs = 6, MostPairs = 48;

    /// <summary>The last pass has exact neighbours to judge the bend by.</summary>
    private const int Passes = 2;

    /// <summary>
    /// The share of a side by which a shadow's edge can put a rough corner off, and that a first fit allows for.
    /// </summary>
    private const double FirstWindow = 0.08;

    /// <summary>
    /// The corner that is within a small share of a side of a guess, if it has all four of its edges.
    /// </summary>
    public Node? Rough(Guess guess) =>
        RoughLine(guess, guess.Right, guess.Down) is var (down, first)
            && RoughLine(guess, guess.Down, guess.Right) is var (right, second)
            ? new(guess.Pixel + right + down, Math.Min(first, second))
            : null;

    /// <summary>
    /// Measures the numbered corners of a grid as exactly as can be, and leaves out any that can't be.
    /// </summary>
    public TargetView Measure(Lattice grid, Dictionary<Cell, int> numbers)
    {
        Dictionary<Cell, double> blurs = [];
        foreach (Cell cell in numbers.Keys)
        {
            blurs[cell] = Blur(grid, cell);
            Refine(grid, cell, blurs[cell], first: true);
        }

        List<SeenPoint> points = [];
        for (int pass = 0; pass < Passes; pass++)
        {
            points.Clear();
            foreach ((Cell cell, int index) in numbers)
            {
                if (Refine(grid, cell, blurs[cell], first: false))
                    points.Add(new(index, grid[cell]));
            }
        }

        return new([.. points.OrderBy(point => point.Index)]) { Blur = Median.Of([.. blurs.Values]) };
    }

    /// <summary>
    /// The direction of a row at a point, from the circle through its neighbours, and the shorter step.
    /// </summary>
    private static (Vec2 Direction, double Side) Tangent(Lattice grid, Cell cell, Cell step)
    {
        Vec2 ahead = grid.Arm(cell, step), behind = grid.Arm(cell, step.Turned(2));
        Vec2 sum = ahead * (1 / ahead.Dot(ahead)) - behind * (1 / behind.Dot(behind));
        return (sum * (1 / sum.Length), Math.Min(ahead.Length, behind.Length));
    }

    private (Vec2 Shift, double Contrast)? RoughLine(Guess guess, Vec2 along, Vec2 across)
    {
        double window = Math.Max(Math.Min(clearance, RoughWindow) * across.Length, LeastWindow);
        (Vec2 direction, Vec2 sideways) = (along * (1 / along.Length), across * (1 / across.Length));
        double far = Within(guess.Pixel, direction, RoughFar * along.Length, window);
        var line = new CornerLine(
            guess.Pixel, direction, sideways, guess.Cell.IsEven ? -1 : 1, far * RoughNear / RoughFar, far, window, 0);

        // A seed's edges must be whole, or its neighbours might be three squares away.
        var fit = line.Fit(picture, RoughPairs, RoughNeeded)
            ?? (guess.Neighbour == default
                ? null
                : line.Shortened(Shorter, UsualWindow).Fit(picture, RoughPairs, RoughNeeded));
        return fit is (var offset, var scatter, > Faintest and var contrast)
            && scatter < MostScatter * window && Math.Abs(offset) < window
            ? (sideways * offset, contrast)
            : null;
    }

    private bool Refine(Lattice grid, Cell cell, double blur, bool first)
    {
        Vec2 shift = Shift(grid, cell, Cell.Right, Cell.Down, blur, first)
            + Shift(grid, cell, Cell.Down, Cell.Right, blur, first);
        if (shift.IsFinite)
            grid.Nodes[cell] = grid.Nodes[cell] with { Pixel = grid[cell] + shift };
        return shift.IsFinite;
    }

    private Vec2 Shift(Lattice grid, Cell cell, Cell step, Cell other, double blur, bool first)
    {
        ((Vec2 along, double side), (Vec2 across, double width)) =
            (Tangent(grid, cell, step), Tangent(grid, cell, other));
        double sine = along.Cross(across), slant = 1 / Math.Abs(sine);
        double window = Math.Max(Math.Max(WindowBlurs * blur, UsualWindow) * slant, first ? FirstWindow * width : 0);
        window = Math.Min(window, Math.Max(clearance * width, LeastWindow));
        double far = Within(grid[cell], along, Far * side, window), near = Math.Min(NearBlurs * blur * slant, far / 3);
        Vec2 next = grid.Arm(cell, step);
        double sag = along.Cross(next) / sine * Math.Pow(far * sine / next.Cross(across), 2);
        if (!(far > near))
            return Vec2.None;
        int pairs = Math.Clamp((int)(far - near), LeastPairs, first ? 2 * LeastPairs : MostPairs);
        var line = new CornerLine(grid[cell], along, across, cell.IsEven ? -1 : 1, near, far, window, sag);
        var fit = line.Fit(picture, pairs, pairs / 2)
            ?? line.Shortened(Shorter * Shorter, UsualWindow).Fit(picture, pairs, pairs / 2);
        return fit is var (offset, scatter, _) && Math.Abs(offset) < window && scatter < MostScatter * window
            ? across * offset
            : Vec2.None;
    }

    /// <summary>A length, shortened by up to two thirds to keep both ends of a line in the picture.</summary>
    private double Within(Vec2 point, Vec2 direction, double length, double inset)
    {
        const double Shortening = 0.8;
        const int MostShortenings = 5;
        for (int i = 0; i < MostShortenings; i++, length *= Shortening)
        {
            if (picture.Contains(point + direction * length, inset)
                && picture.Contains(point - direction * length, inset))
                break;
        }

        return length;
    }

    /// <summary>Pixels: the median over a corner's four edges, a third of the way along each.</summary>
    private double Blur(Lattice grid, Cell cell)
    {
        Span<double> blurs = stackalloc double[Cell.Steps.Count];
        for (int turns = 0; turns < blurs.Length; turns++)
        {
            (Vec2 along, double side) = Tangent(grid, cell, Cell.Right.Turned(turns));
            (Vec2 across, double width) = Tangent(grid, cell, Cell.Down.Turned(turns));
            Vec2 point = grid[cell] + along * (side / 3);
            Vec2 toDark = across * (width * clearance * 2 / 3 * (cell.IsEven == (turns % 2 == 0) ? 1 : -1));
            blurs[turns] =
                EdgeProfile.Spread(picture.For(1), point + toDark, point - toDark) * 2 * Math.Abs(along.Cross(toDark));
        }

        return Median.Of(blurs);
    }
}
