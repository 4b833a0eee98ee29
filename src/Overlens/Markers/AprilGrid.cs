using Overlens.Geometry;

namespace Overlens.Markers;

/// <summary>
/// Kalibr's board: upright tags whose ids run along each row from the bottom left, and a black square that touches
/// their corners wherever two gaps cross, around the outside too.
/// </summary>
/// <param name="Columns">Tags in a row.</param>
/// <param name="Rows">Tags in a column.</param>
/// <param name="Size">The side of a tag, in metres.</param>
/// <param name="GapShare">The white between two, as a share of that side.</param>
internal sealed record AprilGrid(int Columns, int Rows, double Size, double GapShare)
{
    /// <summary>A share of the side: two cells at each end of six.</summary>
    public const double Border = 0.2;

    public static CodeFamily Family => ((CodeFamily)MarkerFamily.FromName("tag36h11")).WithBorder(Border);

    /// <summary>The board to track. Its origin is its centre, with x right, y up and z out of the paper.</summary>
    public Board ToBoard(string name) => new(
        name,
        Centers(Columns, Rows).Select((center, id) => new BoardMarker(Family, id, Size, new(Mat3.Identity, center))))
    {
        Squares = [.. Centers(Columns + 1, Rows + 1).Select(center => new BoardSquare(center, GapShare * Size))],
    };

    private IEnumerable<Vec3> Centers(int columns, int rows) =>
        from y in Enumerable.Range(0, rows)
        from x in Enumerable.Range(0, columns)
        select new Vec3(x - (columns - 1) / 2.0, y - (rows - 1) / 2.0, 0) * (Size * (1 + GapShare));
}
