using Overlens.Markers;

namespace Overlens.Calibration.Targets;

/// <summary>How a grid, or a part of one, lies on a ChArUco board.</summary>
/// <param name="Grid">The corners that the markers bear out.</param>
/// <param name="Corners">For each of them, the board's square that has that corner at its top left.</param>
/// <param name="Votes">The markers that say so.</param>
internal sealed record Placement(Lattice Grid, Dictionary<Cell, Cell> Corners, int Votes);

/// <summary>
/// Connected corners of a ChArUco board, and the markers that were read between them. A grid may have grown across
/// something that lies on the board, so its parts are placed each by their own markers.
/// </summary>
internal sealed class CharucoPatch
{
    /// <summary>Markers that must agree. One alone may be misread.</summary>
    public const int LeastVotes = 2;

    /// <summary>Among so many markers two may be misread alike, so each such number asks for another vote.</summary>
    private const int ManyMarkers = 40;

    /// <summary>The share of a corner's contrast that a marker's border has, even where it is blurred.</summary>
    private const double LeastDepth = 0.3;

    /// <summary>The share of a side by which a fisheye's rim can move a corner from where it is expected.</summary>
    private const double MostOutOfLine = 0.35;

    private readonly Lattice _grid;
    private readonly SquareReader _reader;
    private readonly Dictionary<Cell, SquareCells> _squares;
    private readonly SquareMarker[] _markers;

    public CharucoPatch(Lattice grid, SquareReader reader)
    {
        (_grid, _reader, _squares) = (grid, reader, reader.Sample(grid));
        _markers = [.. _squares.Select(square => reader.Read(square.Key, square.Value)).OfType<SquareMarker>()];
    }

    public int MarkerCount => _markers.Length;

    /// <summary>How many markers agree with another on where the grid lies on such a board.</summary>
    public int Votes(CharucoLayout layout) => Tally(layout).Select(tally => tally.Value).DefaultIfEmpty().Max();

    public IEnumerable<Placement> Place(CharucoLayout layout, int rows) =>
        Tally(layout).Select(tally => Place(layout, rows, tally.Key, tally.Value))
            .Where(placement => placement.Corners.Count > 0);

    private static Cell Home(CharucoLayout layout, int id)
    {
        (int x, int y) = layout.Square(id);
        return new(x, y);
    }

    /// <summary>A turned marker's own top left corner is another of its square's.</summary>
    private static Cell TopLeft(Cell square, int turns) => (square + SquareReader.Corners[turns]).Turned(-turns);

    /// <summary>How the grid lies on the board if a marker is right.</summary>
    private static (int Turns, Cell Shift) Way(CharucoLayout layout, SquareMarker marker) =>
        (marker.Turns, Home(layout, marker.Id) - TopLeft(marker.Square, marker.Turns));

    private IEnumerable<KeyValuePair<(int Turns, Cell Shift), int>> Tally(CharucoLayout layout) =>
        _markers.CountBy(marker => Way(layout, marker))
            .Where(tally => tally.Value >= LeastVotes + _markers.Length / ManyMarkers);

    /// <summary>
    /// A corner lies between two markers. Neither may speak against it, and one must be the right one, unless it is in
    /// line with corners that count: small and blurred markers show only that they are there.
    /// </summary>
    private Placement Place(CharucoLayout layout, int rows, (int Turns, Cell Shift) way, int votes)
    {
        HashSet<(int, Cell)> others = [.. Tally(layout).Select(tally => tally.Key).Where(other => other != way)];
        HashSet<Cell> foreign =
            [.. _markers.Where(marker => others.Contains(Way(layout, marker))).Select(marker => marker.Square)];
        bool? IsRight(Cell square)
        {
            (SquareCells cells, Cell home) = (_squares[square], TopLeft(square, way.Turns) + way.Shift);
            if (layout.IdAt(home.X, home.Y) is not { } id || foreign.Contains(square))
                return false;
            return _reader.Shows(cells, id, way.Turns) ? true : home.Y < rows ? null : false;
        }

        Dictionary<Cell, bool?> right = _squares.Keys.ToDictionary(square => square, IsRight);
        bool? Verdict(Cell corner, int which) =>
            corner - SquareReader.Corners[which] is var square && _squares.TryGetValue(square, out SquareCells? cells)
                ? right[square]
                ?? (cells.IsCut || cells.Depths[which] > LeastDepth * _grid.Nodes[corner].Contrast ? null : false)
                : null;
        bool Beside(Cell corner, bool verdict) =>
            Enumerable.Range(0, 4).Any(which => Verdict(corner, which) == verdict);
        var borne = new Lattice();
        var pending = new Queue<Cell>(_grid.Nodes.Keys.Where(corner => Beside(corner, true)));
        while (pending.TryDequeue(out Cell corner))
        {
            if (!_grid.Nodes.TryGetValue(corner, out Node node) || borne.Nodes.ContainsKey(corner)
                || Beside(corner, false)
                || !(Beside(corner, true) || IsInLine(borne, corner)))
                continue;
            borne.Nodes[corner] = node;
            foreach (Cell step in Cell.Steps)
                pending.Enqueue(corner + step);
        }

        return new(
            borne, borne.Nodes.Keys.ToDictionary(cell => cell, cell => cell.Turned(-way.Turns) + way.Shift), votes);
    }

    /// <summary>Whether a corner is where the rows of those that count already lead.</summary>
    private bool IsInLine(Lattice borne, Cell corner) => (borne.Expect(corner) - _grid[corner]).Length
        < MostOutOfLine * Cell.Steps.Min(step => _grid.StepAt(corner, step).Length);
}
