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
        Tally(layout).Select(tally => Place(layout, rows, tally.Key.Turns, tally.Key.Shift, tally.Value))
            .Where(placement => placement.Corners.Count > 0);

    private static Cell Home(CharucoLayout layout, int id)
    {
        (int x, int y) = layout.Square(id);
        return new(x, y);
    }

    /// <summary>A turned marker's own top left corner is another of its square's.</summary>
    private static Cell TopLeft(Cell square, int turns) => (square + SquareReader.Corners[turns]).Turned(-turns);

    private IEnumerable<KeyValuePair<(int Turns, Cell Shift), int>> Tally(CharucoLayout layout) => _markers
        .CountBy(marker => (marker.Turns, Shift: Home(layout, marker.Id) - TopLeft(marker.Square, marker.Turns)))
        .Where(tally => tally.Value >= LeastVotes);

    /// <summary>
    /// A corner lies between two markers. Both must be the right ones, or one where the picture cuts the other off.
    /// </summary>
    private Placement Place(CharucoLayout layout, int rows, int turns, Cell shift, int votes)
    {
        bool? Right(Cell square, SquareCells cells)
        {
            Cell home = TopLeft(square, turns) + shift;
            return layout.IdAt(home.X, home.Y) is not { } id ? false
                : _reader.Shows(cells, id, turns) ? true
                : cells.IsCut && home.Y < rows ? null
                : false;
        }

        Dictionary<Cell, bool?> right = _squares.ToDictionary(pair => pair.Key, pair => Right(pair.Key, pair.Value));
        var borne = new Lattice();
        foreach ((Cell cell, Node node) in _grid.Nodes)
        {
            bool?[] around = [.. SquareReader.Corners.Select(step => right.GetValueOrDefault(cell - step))];
            if (around.Contains(true) && !around.Contains(false))
                borne.Nodes[cell] = node;
        }

        return new(borne, borne.Nodes.Keys.ToDictionary(cell => cell, cell => cell.Turned(-turns) + shift), votes);
    }
}
