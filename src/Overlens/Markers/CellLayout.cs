namespace Overlens.Markers;

/// <summary>
/// Where a family's cells are. Cell (0, 0) is the top left one inside the square whose outline is tracked. The ring
/// just inside that outline and the ring just outside it have opposite colours; bits may lie within or without.
/// </summary>
/// <param name="Span">Cells along the square's side.</param>
/// <param name="Margin">Rings of cells outside the square that belong to the print, at least one.</param>
/// <param name="LightInside">Whether the ring inside the outline is the white one.</param>
/// <param name="Bits">The cell of each bit of a code, the highest first. A set bit is white.</param>
internal sealed record CellLayout(int Span, int Margin, bool LightInside, (int X, int Y)[] Bits)
{
    /// <summary>Cells along the whole print's side.</summary>
    public int Total => Span + 2 * Margin;

    /// <summary>Bits row by row inside a black border.</summary>
    public static CellLayout Grid(int side, int border = 1) => new(
        side + 2 * border, 1, false, [.. Enumerable.Range(0, side * side).Select(i => (border + i % side, border + i / side))]);
}
