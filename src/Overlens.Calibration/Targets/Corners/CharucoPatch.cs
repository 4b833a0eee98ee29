using Overlens.Markers;

namespace Overlens.Calibration.Targets;

/// <summary>How a grid lies on a ChArUco board.</summary>
/// <param name="Grid">The grid.</param>
/// <param name="Corners">For each of its cells, the board's square that has that corner at its top left.</param>
/// <param name="Votes">The markers that say so.</param>
internal sealed record Placement(Lattice Grid, Dictionary<Cell, Cell> Corners, int Votes);

/// <summary>Connected corners of a ChArUco board, and the markers that were read between them.</summary>
internal sealed record CharucoPatch(Lattice Grid, List<SquareMarker> Markers)
{
    /// <summary>Markers that must agree. One alone may be misread.</summary>
    public const int LeastVotes = 2;

    /// <summary>Where most of the markers put it on a board, or null if they don't agree.</summary>
    public Placement? Place(CharucoLayout layout)
    {
        if (Markers.Count < LeastVotes)
            return null;

        Cell Home(int id)
        {
            (int x, int y) = layout.Square(id);
            return new(x, y);
        }

        // A turned marker's own top left corner is another of its square's.
        ((int turns, Cell shift), int votes) = Markers
            .CountBy(marker => (-marker.Turns,
                Home(marker.Id) - (marker.Square + SquareReader.Corners[marker.Turns]).Turned(-marker.Turns)))
            .MaxBy(tally => tally.Value);
        return votes >= LeastVotes && 2 * votes > Markers.Count
            ? new(Grid, Grid.Nodes.Keys.ToDictionary(cell => cell, cell => cell.Turned(turns) + shift), votes)
            : null;
    }
}
