namespace Overlens.Calibration.Targets;

/// <summary>A place in a grid, or a step between two.</summary>
internal readonly record struct Cell(int X, int Y)
{
    public static Cell Right => new(1, 0);

    public static Cell Down => new(0, 1);

    public static IReadOnlyList<Cell> Steps { get; } = [Right, Down, new(-1, 0), new(0, -1)];

    public bool IsEven => ((X + Y) & 1) == 0;

    public static Cell operator +(Cell a, Cell b) => new(a.X + b.X, a.Y + b.Y);

    public static Cell operator -(Cell a, Cell b) => new(a.X - b.X, a.Y - b.Y);

    /// <summary>The least coordinates among some cells, and how many columns and rows they span.</summary>
    public static (Cell Low, Cell Size) Bounds(IReadOnlyCollection<Cell> cells)
    {
        var low = new Cell(cells.Min(cell => cell.X), cells.Min(cell => cell.Y));
        return (low, new Cell(cells.Max(cell => cell.X) + 1, cells.Max(cell => cell.Y) + 1) - low);
    }

    /// <summary>Turned about the origin by quarters, each of which takes right to down.</summary>
    public Cell Turned(int quarters) => (quarters & 3) switch
    {
        0 => this,
        1 => new(-Y, X),
        2 => new(-X, -Y),
        _ => new(Y, -X),
    };
}
