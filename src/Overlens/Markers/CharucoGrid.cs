using Overlens.Geometry;

namespace Overlens.Markers;

/// <summary>A ChArUco board: a chessboard with a marker in the middle of each light square.</summary>
/// <param name="Family">The markers, black-bordered and enough of them.</param>
/// <param name="Columns">Squares a row.</param>
/// <param name="Rows">Rows of squares.</param>
/// <param name="Side">A square's side in metres.</param>
/// <param name="MarkerSide">A marker's.</param>
/// <param name="Legacy">Whether it has the layout of OpenCV before 4.6.</param>
internal sealed record CharucoGrid(
    CodeFamily Family, int Columns, int Rows, double Side, double MarkerSide, bool Legacy)
{
    /// <summary>Whether OpenCV's old layout differs from its present one.</summary>
    public bool HasTwoLayouts => Rows % 2 == 0;

    public CharucoLayout Layout => new(Columns, Legacy && HasTwoLayouts);

    public int MarkerCount => Layout.Count(Rows);

    /// <summary>The board to track. Its origin is its centre, with x right, y up and z out of the paper.</summary>
    public Board ToBoard(string name) => new(name, Markers())
    {
        OtherLayout = HasTwoLayouts ? [.. (this with { Legacy = !Legacy }).Markers()] : null,
        Squares =
        [
            .. from y in Enumerable.Range(0, Rows)
               from x in Enumerable.Range(0, Columns)
               where Layout.IsDark(x, y)
               select new BoardSquare(Center((x, y)), Side),
        ],
    };

    private IEnumerable<BoardMarker> Markers() => Enumerable.Range(0, MarkerCount)
        .Select(id => new BoardMarker(Family, id, MarkerSide, new(Mat3.Identity, Center(Layout.Square(id)))));

    private Vec3 Center((int X, int Y) square) =>
        new Vec3(square.X - (Columns - 1) / 2.0, (Rows - 1) / 2.0 - square.Y, 0) * Side;
}
