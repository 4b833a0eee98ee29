using Overlens.Geometry;
using static System.FormattableString;

namespace Overlens.Calibration.Targets;

/// <summary>The points of a target that has no codes, which are numbered by matching the grid's outline.</summary>
/// <param name="Columns">Points a row.</param>
/// <param name="Rows">Its rows.</param>
/// <param name="Staggered">Whether points are two row spacings apart, and odd rows are set in by one.</param>
/// <param name="Checkered">Whether the points are corners, so that neighbours differ in colour.</param>
internal sealed record GridLayout(int Columns, int Rows, bool Staggered = false, bool Checkered = false)
{
    /// <summary>Glare or a finger may hide this share of the points, as long as the outline is beyond doubt.</summary>
    private const double MostHidden = 0.15;

    /// <summary>A grid of fewer points is not worth mentioning: any room has some.</summary>
    private const int LeastTelling = 9;

    public int Count => Columns * Rows;

    private Cell Size => new(Staggered ? 2 * Columns : Columns, Rows);

    public Vec3[] Points(double spacing) => [.. Places().Select(place => new Vec3(place.X, place.Y, 0) * spacing)];

    public int[][] Symmetries() =>
    [
        .. from turns in Enumerable.Range(0, 4)
           let places = Align(Places(), turns)
           where Fits(places) && (!Checkered || StartsDark(default, places[0], turns))
           select places.Select(Index).ToArray(),
    ];

    /// <summary>Whether it has too many points for chance to make one, however many ways it is looked for.</summary>
    public bool IsTelling => Count >= 16;

    /// <summary>
    /// The first grid that is this one, as measured by the caller, or else what was seen in its place.
    /// </summary>
    public TargetView Find(
        IEnumerable<Lattice> grids, Levels picture, string noun,
        Func<Lattice, Dictionary<Cell, int>, TargetView> measure)
    {
        (int most, TargetView failure) = (Math.Min(LeastTelling, Count) - 1, new([], $"no {noun} was found"));
        foreach (Lattice grid in grids.Select(Rebased))
        {
            Dictionary<Cell, int>? numbers = Number(grid) ?? (DropStrays(grid) ? Number(grid) : null);
            if (numbers is not null && measure(grid, numbers) is var view && IsEnough(view.Points.Count))
                return view;
            if (grid.Nodes.Count <= most)
                continue;
            most = grid.Nodes.Count;
            failure = numbers is not null ? new([], $"the {noun} is too unclear to measure")
                : grid.EndsWithin(picture) && SizeOf(grid) is (int columns, int rows)
                    ? new([], Invariant($"the {noun} has {columns}x{rows} {(Checkered ? "inner corners" : "circles")}"))
                    {
                        OtherSize = (columns, rows),
                    }
                : new(
                    [], most > Count ? $"the {noun} is larger than the target" : $"only part of the {noun} was found");
        }

        return failure with { Glimpsed = most };
    }

    private static Cell[] Align(IEnumerable<Cell> cells, int turns)
    {
        Cell[] turned = [.. cells.Select(cell => cell.Turned(turns))];
        Cell low = Cell.Bounds(turned).Low;
        return [.. turned.Select(cell => cell - low)];
    }

    /// <summary>
    /// Whether the target's first square is dark. A grid's even corners have dark above and to the left.
    /// </summary>
    private static bool StartsDark(Cell inGrid, Cell onTarget, int turns) =>
        inGrid.IsEven == onTarget.IsEven == (turns % 2 == 0);

    /// <summary>
    /// Removes points that hang on by one neighbour: something beside the target that looks like them.
    /// </summary>
    private bool DropStrays(Lattice grid)
    {
        Cell[] strays =
            [.. grid.Nodes.Keys.Where(cell => Cell.Steps.Count(step => grid.Nodes.ContainsKey(cell + step)) < 2)];
        if (Staggered)
        {
            // Two corners of a staggered grid hang on in that way themselves, so a stray is one that the rest can
            // spare.
            strays = [.. strays.Take(Cell.Steps.Count)
                .Where(stray => Turns([.. grid.Nodes.Keys.Except([stray])]).Any()).Take(1)];
        }

        if (strays.Length == 0 || grid.Nodes.Count - strays.Length < Math.Min(LeastTelling, Count))
            return false;
        foreach (Cell stray in strays)
            grid.Nodes.Remove(stray);
        return true;
    }

    /// <summary>
    /// In a honeycomb any two of three directions make a grid, and only the outline tells which are meant.
    /// </summary>
    private Lattice Rebased(Lattice grid)
    {
        if (Checkered || !IsTelling || !IsEnough(grid.Nodes.Count) || Turns([.. grid.Nodes.Keys]).Any())
            return grid;
        foreach (Cell shear in Cell.Steps)
        {
            var other = new Lattice();
            foreach ((Cell cell, Node node) in grid.Nodes)
                other.Nodes[cell + new Cell(shear.X * cell.Y, shear.Y * cell.X)] = node;
            if (Turns([.. other.Nodes.Keys]).Any())
                return other;
        }

        return grid;
    }

    private IEnumerable<Cell> Places() =>
        from y in Enumerable.Range(0, Rows)
        from x in Enumerable.Range(0, Columns)
        select new Cell(Staggered ? 2 * x + y % 2 : x, y);

    private int Index(Cell place) => place.Y * Columns + (Staggered ? place.X / 2 : place.X);

    /// <summary>A staggered grid is a square one along its diagonals.</summary>
    private Cell[] OnTarget(Cell[] cells, int turns) =>
        Align(Staggered ? cells.Select(cell => new Cell(cell.X - cell.Y, cell.X + cell.Y)) : cells, turns);

    private bool IsEnough(int points) => points >= (1 - MostHidden) * Count;

    /// <summary>Each side must have most of its points, or it could be strays beside a grid that lacks a row.</summary>
    private bool Fits(Cell[] places)
    {
        int perColumn = Staggered ? Rows / 2 : Rows;
        return IsEnough(places.Length) && Cell.Bounds(places).Size == Size
            && (!Staggered || places.All(place => place.IsEven))
            && 2 * Math.Min(places.Count(place => place.Y == 0), places.Count(place => place.Y == Rows - 1)) > Columns
            && 2 * Math.Min(
                places.Count(place => place.X == 0), places.Count(place => place.X == Size.X - 1)) > perColumn;
    }

    private IEnumerable<int> Turns(Cell[] cells) =>
        IsEnough(cells.Length) ? Enumerable.Range(0, 4).Where(turns => Fits(OnTarget(cells, turns))) : [];

    /// <summary>Of the numberings that fit, one that starts at a dark square, and of those the most upright.</summary>
    private Dictionary<Cell, int>? Number(Lattice grid)
    {
        Cell[] cells = [.. grid.Nodes.Keys];
        return (from turns in Turns(cells)
                let places = OnTarget(cells, turns)
                let pairs = cells.Zip(places)
                let middle = places.Average(place => place.X)
                let row = pairs.Aggregate(
                    default(Vec2), (sum, pair) => sum + grid[pair.First] * (pair.Second.X - middle))
                orderby Checkered && !StartsDark(cells[0], places[0], turns), -row.X / row.Length
                select pairs.ToDictionary(pair => pair.First, pair => Index(pair.Second))).FirstOrDefault();
    }

    /// <summary>The counts of a whole grid, the way round that is nearest to this one's.</summary>
    private (int Columns, int Rows)? SizeOf(Lattice grid) =>
        (from turns in Enumerable.Range(0, 4)
         let places = OnTarget([.. grid.Nodes.Keys], turns)
         let size = Cell.Bounds(places).Size
         let other = this with { Columns = Staggered ? size.X / 2 : size.X, Rows = size.Y }
         where other.Count == places.Length && other.Fits(places)
         orderby Math.Abs(other.Columns - Columns) + Math.Abs(other.Rows - Rows)
         select ((int, int)?)(other.Columns, other.Rows)).FirstOrDefault();
}
