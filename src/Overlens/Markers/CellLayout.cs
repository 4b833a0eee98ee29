namespace Overlens.Markers;

/// <summary>
/// Where a family's cells are. Cell (0, 0) is the top left one inside the square whose outline is tracked. The ring
/// just inside that outline and the ring just outside it have opposite colours; bits may lie within or without.
/// </summary>
internal sealed class CellLayout
{
    /// <summary>Cells: a wider border is nearer to two of them than to one.</summary>
    public const double WideBorder = 1.4;

    private readonly int[][] _bitIndices = new int[4][];

    /// <param name="span">Cells along the square's side.</param>
    /// <param name="margin">Rings of cells outside the square that belong to the print, at least one.</param>
    /// <param name="lightInside">Whether the ring inside the outline is the white one.</param>
    /// <param name="bits">The cell of each bit of a code, the highest first. A set bit is white.</param>
    /// <param name="border">The inner ring's share of the side, if it is not as wide as the other cells.</param>
    public CellLayout(int span, int margin, bool lightInside, (int X, int Y)[] bits, double? border = null)
    {
        Border = border ?? 1.0 / span;
        CellsPerSide = (span - 2) / (1 - 2 * Border);
        (Span, Margin, LightInside, Bits) = (span, margin, lightInside, bits);
        (Blank, Defined) = (new bool[Total * Total], new bool[Total * Total]);
        for (int y = -margin; y < span + margin; y++)
        {
            for (int x = -margin; x < span + margin; x++)
            {
                Blank[Index(x, y)] = Ring(x, y) == (lightInside ? 0 : -1);
                Defined[Index(x, y)] = Ring(x, y) is 0 or -1 || bits.Contains((x, y));
            }
        }

        HasOuterBits = bits.Any(cell => Ring(cell.X, cell.Y) < 0);
        HasHole = !Defined[Index(span / 2, span / 2)];
        for (int turns = 0; turns < 4; turns++)
        {
            _bitIndices[turns] = [.. bits.Select(cell => Index(cell.X, cell.Y))];
            bits = [.. bits.Select(cell => (span - 1 - cell.Y, cell.X))];
        }
    }

    public int Span { get; }

    public int Margin { get; }

    /// <summary>The share of the side that the ring inside the outline takes at each end.</summary>
    public double Border { get; }

    /// <summary>The side over the width of an inner cell.</summary>
    public double CellsPerSide { get; }

    public bool LightInside { get; }

    public (int X, int Y)[] Bits { get; }

    /// <summary>Whether bits lie outside the outline, so that the inside may be of one colour.</summary>
    public bool HasOuterBits { get; }

    /// <summary>Whether the middle may show anything, such as another marker.</summary>
    public bool HasHole { get; }

    /// <summary>Cells along the whole print's side.</summary>
    public int Total => Span + 2 * Margin;

    /// <summary>Which cells of the print are white before any bit is drawn.</summary>
    public bool[] Blank { get; }

    /// <summary>
    /// Which cells have a set colour. The corners of a round tag and the hole in a nesting one may show anything.
    /// </summary>
    public bool[] Defined { get; }

    /// <summary>Bits row by row inside a black border.</summary>
    public static CellLayout Grid(int side, double? border = null) =>
        new(side + 2, 1, false,
            [.. Enumerable.Range(0, side * side).Select(i => (1 + i % side, 1 + i / side))], border);

    /// <summary>Where a distance counted in cells is on the side, which runs from 0 to 1.</summary>
    [MethodImpl(Inline)]
    public double Position(double cells) =>
        cells < 1 ? cells * Border : cells > Span - 1 ? 1 - (Span - cells) * Border
            : Border + (cells - 1) / CellsPerSide;

    /// <summary>A cell's place among all cells of the print, row by row.</summary>
    public int Index(int x, int y) => (y + Margin) * Total + x + Margin;

    /// <summary>0 for the ring just inside the outline, 1 for the next inwards, -1 for the one just outside.</summary>
    public int Ring(int x, int y) => Math.Min(Math.Min(x, y), Span - 1 - Math.Max(x, y));

    /// <summary>The place of each bit on a print that is turned clockwise by quarters.</summary>
    public ReadOnlySpan<int> BitIndices(int turns) => _bitIndices[turns];
}
