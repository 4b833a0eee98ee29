using System.Runtime.CompilerServices;

namespace Overlens.Formats.Models;

/// <summary>
/// How triangles hang together. Corners 3f to 3f + 2 are those of face f. Each has a vertex, and the corner across its
/// opposite side, or -1 on a border or a seam.
/// </summary>
internal sealed class CornerTable(int[] vertices, int[] opposites, int[] leftmost)
{
    public int[] Vertices => vertices;

    public int[] Opposites => opposites;

    /// <summary>
    /// For each vertex the corner from which swinging right meets all of its others; -1 if it has none.
    /// </summary>
    public int[] Leftmost => leftmost;

    public static int Next(int corner) => corner < 0 ? -1 : corner % 3 == 2 ? corner - 2 : corner + 1;

    public static int Previous(int corner) => corner < 0 ? -1 : corner % 3 == 0 ? corner + 2 : corner - 1;

    public int SwingLeft(int corner) => Next(opposites[Next(corner)]);

    public int SwingRight(int corner) => Previous(opposites[Previous(corner)]);

    /// <summary>
    /// The next corner of a vertex: leftwards from a first one, and after a border rightwards from it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Around(int first, int corner, ref bool rightwards)
    {
        corner = rightwards ? SwingRight(corner) : SwingLeft(corner);
        if (corner >= 0 || rightwards)
            return corner == first ? -1 : corner;
        rightwards = true;
        return SwingRight(first);
    }

    /// <summary>The table of an attribute, whose vertices are split where its sides have no opposites.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public CornerTable Cut(int[] own)
    {
        (var cut, var starts) = (new CornerTable(new int[vertices.Length], own, []), new List<int>(leftmost.Length));
        foreach (int start in leftmost)
        {
            if (start < 0)
                continue;
            int first = start;
            for (int left; (left = cut.SwingLeft(first)) >= 0;)
            {
                if ((first = left) == start)
                    break;
            }

            int corner = first;
            do
            {
                if (corner == first || own[Next(corner)] < 0)
                    starts.Add(corner);
                cut.Vertices[corner] = starts.Count - 1;
            }
            while ((corner = SwingRight(corner)) >= 0 && corner != first);
        }

        return new(cut.Vertices, own, [.. starts]);
    }
}
