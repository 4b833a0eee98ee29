namespace Overlens.OpenGL;

/// <summary>How the undistorted view is bent through the lens. The default is <see cref="Table"/>.</summary>
public readonly record struct Warp
{
    /// <summary>The smallest cell of a mesh, in pixels. Finer ones take more memory than the table.</summary>
    public const int MinCell = 2;

    /// <summary>The largest cell of a mesh, in pixels.</summary>
    public const int MaxCell = 1024;

    /// <summary>A float texture holds every pixel's ray. It is exact.</summary>
    public static Warp Table => default;

    /// <summary>The side of the mesh's cells in pixels, or 0 for the table.</summary>
    public int Cell { get; private init; }

    /// <summary>
    /// A grid of triangles holds the rays of its vertices. The error grows with the square of the cell.
    /// </summary>
    /// <param name="cell">The side of a cell in pixels.</param>
    public static Warp Mesh(int cell)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(cell, MinCell);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(cell, MaxCell);
        return new() { Cell = cell };
    }

    /// <summary>As on the command line: <c>table</c> or <c>mesh:16</c>.</summary>
    public override string ToString() => Cell == 0 ? "table" : FormattableString.Invariant($"mesh:{Cell}");
}
