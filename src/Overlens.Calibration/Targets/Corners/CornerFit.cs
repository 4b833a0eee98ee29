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

    /// <summary>The share of its window by which a rough line's points may scatter.</summary>
    private const double MostScatter = 0.15;

    /// <summary>Grey levels: a fainter edge is noise.</summary>
    private const double Faintest = 5;

    /// <summary>The share of a side that an exact fit follows: the next corner's blur stays out of it.</summary>
    private const double Far = 0.75;

    /// <summary>In blurs: the half window, and how far from the other line the first pair is.</summary>
    private const double WindowBlurs = 3.5, NearBlurs = 2;

    /// <summary>Pixels: a narrower half window would favour the pixels' own edges, and one below the second sees none.</summary>
    private const double UsualWindow = 3, LeastWindow = 1.5;

    /// <summary>Pairs are a pixel apart, within these counts.</summary>
    private const int LeastPairs = 6, MostPairs = 48;

    /// <summary>The second pass has exact neighbours to judge the bend by.</summary>
    private const int Passes = 2;

    /// <summary>The corner that is within a small share of a side of a guess, if it has all four of its edges.</summary>
    public Node? Rough(Guess guess) =>
        RoughLine(guess, guess.Right, guess.Down) is var (down, first) && RoughLine(guess, guess.Down, guess.Right) is var (right, second)
            ? new(guess.Pixel + right + down, Math.Min(first, second))
            : null;

    /// <summary>Measures the numbered corners of a grid as exactly as can be, and leaves out any that can't be.</summary>
    public TargetView Measure(Lattice grid, Dictionary<Cell, int> numbers)
    {
        Dictionary<Cell, double> blurs = [];
        foreach (Cell cell in numbers.Keys)
            blurs[cell] = Blur(grid, cell);
        List<SeenPoint> points = [];
        for (int pass = 0; pass < Passes; pass++)
        {
            points.Clear();
            foreach ((Cell cell, int index) in numbers)
            {
                Vec2 pixel = grid[cell] + Shift(grid, cell, Cell.Right, Cell.Down, blurs[cell])
                    + Shift(grid, cell, Cell.Down, Cell.Right, blurs[cell]);
                if (!pixel.IsFinite)
                    continue;
                grid.Nodes[cell] = grid.Nodes[cell] with { Pixel = pixel };
                points.Add(new(index, pixel));
            }
        }

        return new([.. points.OrderBy(point => point.Index)]) { Blur = Median.Of([.. blurs.Values]) };
    }

    /// <summary>The direction of a row at a point, from the circle through its neighbours, and the shorter step.</summary>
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
        return line.Fit(picture, RoughPairs, RoughNeeded) is (var offset, var scatter, > Faintest and var contrast)
            && scatter < MostScatter * window && Math.Abs(offset) < window
            ? (sideways * offset, contrast)
            : null;
    }

    private Vec2 Shift(Lattice grid, Cell cell, Cell step, Cell other, double blur)
    {
        ((Vec2 along, double side), (Vec2 across, double width)) = (Tangent(grid, cell, step), Tangent(grid, cell, other));
        double sine = along.Cross(across), slant = 1 / Math.Abs(sine);
        double window = Math.Min(Math.Max(WindowBlurs * blur, UsualWindow) * slant, Math.Max(clearance * width, LeastWindow));
        double far = Within(grid[cell], along, Far * side, window), near = Math.Min(NearBlurs * blur * slant, far / 3);
        Vec2 next = grid.Arm(cell, step);
        double sag = along.Cross(next) / sine * Math.Pow(far * sine / next.Cross(across), 2);
        if (!(far > near))
            return Vec2.None;
        int pairs = Math.Clamp((int)(far - near), LeastPairs, MostPairs);
        var line = new CornerLine(grid[cell], along, across, cell.IsEven ? -1 : 1, near, far, window, sag);
        return line.Fit(picture, pairs, pairs / 2) is var (offset, _, _) && Math.Abs(offset) < window ? across * offset : Vec2.None;
    }

    /// <summary>A length, shortened by up to two thirds to keep both ends of a line in the picture.</summary>
    private double Within(Vec2 point, Vec2 direction, double length, double inset)
    {
        const double Shortening = 0.8;
        const int MostShortenings = 5;
        for (int i = 0; i < MostShortenings; i++, length *= Shortening)
        {
            if (picture.Contains(point + direction * length, inset) && picture.Contains(point - direction * length, inset))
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
            blurs[turns] = EdgeProfile.Spread(picture.For(1), point + toDark, point - toDark) * 2 * Math.Abs(along.Cross(toDark));
        }

        return Median.Of(blurs);
    }
}
