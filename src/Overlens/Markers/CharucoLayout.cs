namespace Overlens.Markers;

/// <summary>Where a ChArUco board has its markers: in the light squares, row by row from id 0.</summary>
/// <param name="Columns">Squares a row.</param>
/// <param name="StartsLight">
/// Whether the first square is light, as before OpenCV 4.6 if the count of rows was even.
/// </param>
internal readonly record struct CharucoLayout(int Columns, bool StartsLight)
{
    /// <summary>The column and the row of a marker, from the top left.</summary>
    public (int X, int Y) Square(int id)
    {
        // Two rows hold as many markers as one has squares.
        int inFirst = (Columns + (StartsLight ? 1 : 0)) / 2, place = id % Columns;
        int row = 2 * (id / Columns) + (place < inFirst ? 0 : 1);
        return (2 * (place < inFirst ? place : place - inFirst) + (row + (StartsLight ? 0 : 1)) % 2, row);
    }

    /// <summary>The marker in a square of a board with any count of rows; null where there is none.</summary>
    public int? IdAt(int x, int y) => x >= 0 && x < Columns && y >= 0 && !IsDark(x, y) ? Count(y) + x / 2 : null;

    public bool IsDark(int x, int y) => (x + y) % 2 == (StartsLight ? 1 : 0);

    public int Count(int rows) => (Columns * rows + (StartsLight ? 1 : 0)) / 2;
}
