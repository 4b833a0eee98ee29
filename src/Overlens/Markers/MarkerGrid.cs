using Overlens.Geometry;

namespace Overlens.Markers;

/// <summary>
/// Markers in rows and columns, with ids as on OpenCV's GridBoard: along each row, from the top left.
/// </summary>
/// <param name="Family">Their family.</param>
/// <param name="Columns">Markers in a row.</param>
/// <param name="Rows">Markers in a column.</param>
/// <param name="Size">The side of a black square, in metres.</param>
/// <param name="Gap">The white between two, in metres.</param>
/// <param name="FirstId">The id at the top left.</param>
internal sealed record MarkerGrid(MarkerFamily Family, int Columns, int Rows, double Size, double Gap, int FirstId)
{
    /// <summary>Why the grid is too large, for its family or for any board; or null.</summary>
    public string? Shortage => FirstId + (long)Columns * Rows - 1 is var last && last >= Family.Count
        ? $"the grid needs ids up to {last}, and {Family} ends at {Family.Count - 1}. "
            + "Use a larger family or fewer markers."
        : Columns * Rows > Board.MaxMarkers ? Board.TooManyMarkers : null;

    /// <summary>The markers. The grid's origin is its centre, with x right, y up and z out of the paper.</summary>
    public IEnumerable<BoardMarker> Place(Pose boardFromGrid) =>
        from i in Enumerable.Range(0, Columns * Rows)
        let center = new Vec3(i % Columns - (Columns - 1) / 2.0, (Rows - 1) / 2.0 - i / Columns, 0) * (Size + Gap)
        select new BoardMarker(Family, FirstId + i, Size, boardFromGrid * new Pose(Mat3.Identity, center));
}
