using Overlens.Geometry;
using Overlens.Markers;

namespace Overlens.Calibration.Targets;

/// <summary>A marker in a grid's square.</summary>
/// <param name="Square">The corner at the square's top left, as the grid has it.</param>
/// <param name="Id">The marker's id.</param>
/// <param name="Turns">Quarters by which it is turned clockwise in the grid.</param>
internal readonly record struct SquareMarker(Cell Square, int Id, int Turns);

/// <summary>The grey levels of a marker's cells in a grid's square.</summary>
/// <param name="Gray">By the cell's index in its layout.</param>
/// <param name="IsCut">Whether the picture ends within the marker.</param>
/// <param name="Depths">
/// For the quarter at each corner: grey levels by which the border is darker than the paper and the lightest bit.
/// </param>
internal sealed record SquareCells(float[] Gray, bool IsCut, double[] Depths);

/// <summary>
/// Reads the markers in the light squares of a grid. The corners around say how each is bent, so no lens is needed.
/// </summary>
/// <param name="picture">The picture.</param>
/// <param name="family">The markers' family.</param>
/// <param name="share">A marker's side over a square's.</param>
internal sealed class SquareReader(Levels picture, CodeFamily family, double share)
{
    /// <summary>A correlation that sixteen bits of something else reach about once in a thousand times.</summary>
    private const double LeastLikeness = 0.75;

    /// <summary>Steps from a square to its corners, clockwise from the top left.</summary>
    public static IReadOnlyList<Cell> Corners { get; } = [default, Cell.Right, new(1, 1), Cell.Down];

    /// <summary>Every light square that touches a corner of the grid.</summary>
    public Dictionary<Cell, SquareCells> Sample(Lattice grid)
    {
        Dictionary<Cell, SquareCells> squares = [];
        foreach (Cell square in grid.Nodes.Keys.SelectMany(cell => Corners.Select(step => cell - step)))
        {
            if (!square.IsEven && !squares.ContainsKey(square))
                squares[square] = Sample(grid, square);
        }

        return squares;
    }

    /// <summary>The marker that the cells spell, if any.</summary>
    public SquareMarker? Read(Cell square, SquareCells cells)
    {
        CellLayout layout = family.Layout;
        (float low, float high) = (byte.MaxValue, 0);
        for (int i = 0; i < layout.Span * layout.Span; i++)
        {
            float value = cells.Gray[layout.Index(i % layout.Span, i / layout.Span)];
            (low, high) = (Math.Min(low, value), Math.Max(high, value));
        }

        (SquareMarker? best, int fewest) = (null, family.CorrectedBits + 1);
        for (int turns = 0; turns < 4; turns++)
        {
            UInt128 code = 0;
            foreach (int index in layout.BitIndices(turns))
                code = code << 1 | (cells.Gray[index] > (low + high) / 2 ? 1u : 0u);
            if (family.Nearest(code) is ( >= 0 and var id, var errors) && errors < fewest)
                (best, fewest) = (new(square, id, turns), errors);
        }

        return best;
    }

    /// <summary>Whether the cells look like a marker that is expected there, as they do in worse light too.</summary>
    public bool Shows(SquareCells cells, int id, int turns)
    {
        if (id >= family.Count)
            return false;
        ReadOnlySpan<int> bits = family.Layout.BitIndices(turns);
        (double sum, double squares, double white, int whites) = (0, 0, 0, 0);
        for (int i = 0; i < bits.Length; i++)
        {
            double gray = cells.Gray[bits[i]];
            (sum, squares) = (sum + gray, squares + gray * gray);
            if ((family.Codes[id] >> (bits.Length - 1 - i) & 1) == 1)
                (white, whites) = (white + gray, whites + 1);
        }

        double mean = sum / bits.Length, spread = (squares - mean * sum) * whites * (1 - (double)whites / bits.Length);
        return spread > 0 && white - mean * whites > LeastLikeness * Math.Sqrt(spread);
    }

    /// <summary>
    /// The second difference of a row between a cell and the next: nothing where too little is known.
    /// </summary>
    private static Vec2 Bend(Lattice grid, Cell cell, Cell step)
    {
        Vec2 At(Cell middle) => grid[middle - step] + grid[middle + step] - grid[middle] * 2;
        (Vec2 first, Vec2 second) = (At(cell), At(cell + step));
        return first.IsFinite && second.IsFinite ? (first + second) * 0.5 : first.IsFinite ? first
            : second.IsFinite ? second : default;
    }

    /// <summary>Where a square's corner is or should be, even if only the opposite one is known.</summary>
    private static Vec2 Corner(Lattice grid, Cell square, int which)
    {
        Cell wanted = square + Corners[which];
        if (grid.Expect(wanted) is { IsFinite: true } expected)
            return expected;
        Cell known = Corners.Select(step => square + step).First(grid.Nodes.ContainsKey), way = wanted - known;
        return grid[known] + (way.X == 0 ? default : grid.Arm(known, new(way.X, 0)))
            + (way.Y == 0 ? default : grid.Arm(known, new(0, way.Y)));
    }

    private SquareCells Sample(Lattice grid, Cell square)
    {
        Vec2 a = Corner(grid, square, 0), b = Corner(grid, square, 1), d = Corner(grid, square, 2);
        Vec2 c = Corner(grid, square, 3);
        CellLayout layout = family.Layout;
        (float[] gray, bool cut) = (new float[layout.Total * layout.Total], false);
        if (!picture.Contains((a + b + c + d) * 0.25))
            return new(gray, IsCut: true, new double[Corners.Count]);
        (Vec2 top, Vec2 bottom) = (Bend(grid, square, Cell.Right), Bend(grid, square + Cell.Down, Cell.Right));
        (Vec2 left, Vec2 right) = (Bend(grid, square, Cell.Down), Bend(grid, square + Cell.Right, Cell.Down));
        Level level = picture.For(Math.Min((b - a).Length, (c - a).Length) * share / layout.Span / 3);
        Vec2 At(double u, double v) => (a + (b - a) * u) * (1 - v) + (c + (d - c) * u) * v
            - (top * (1 - v) + bottom * v) * (u * (1 - u) / 2) - (left * (1 - u) + right * u) * (v * (1 - v) / 2);
        double Place(int cell) => 0.5 + share * (layout.Position(cell + 0.5) - 0.5);
        double Outside(int cell) =>
            cell == 0 ? (1 - share) / 4 : cell == layout.Span - 1 ? 1 - (1 - share) / 4 : Place(cell);
        (double[] belowPaper, float darkest, float lightest) = (new double[Corners.Count], byte.MaxValue, 0);
        for (int y = 0; y < layout.Span; y++)
        {
            for (int x = 0; x < layout.Span; x++)
            {
                Vec2 point = At(Place(x), Place(y));
                float value = gray[layout.Index(x, y)] = level.Sample(point);
                cut |= !picture.Contains(point);
                if (layout.Ring(x, y) > 0)
                {
                    lightest = Math.Max(lightest, value);
                    continue;
                }

                (bool east, bool south) = (2 * x >= layout.Span, 2 * y >= layout.Span);
                belowPaper[south ? east ? 2 : 3 : east ? 1 : 0] +=
                    (level.Sample(At(Outside(x), Outside(y))) - value) / (layout.Span - 1);
                darkest = Math.Min(darkest, value);
            }
        }

        return new(gray, cut, Array.ConvertAll(belowPaper, depth => Math.Min(depth, lightest - darkest)));
    }
}
