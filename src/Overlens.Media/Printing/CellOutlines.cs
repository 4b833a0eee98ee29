using Corner = (int X, int Y);

namespace Overlens.Media.Printing;

/// <summary>Merges the cells of a grid into outlines, so that no edge is left between two that touch.</summary>
internal static class CellOutlines
{
    /// <summary>The corners around the given cells: clockwise with y down, and the other way around holes.</summary>
    public static List<Corner[]> Trace(IEnumerable<Corner> cells)
    {
        HashSet<(Corner From, Corner To)> edges = [];
        foreach ((int x, int y) in cells)
        {
            Corner[] around = [(x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1), (x, y)];
            for (int i = 0; i < 4; i++)
            {
                // A neighbour has the same edge the other way round, and the two cancel.
                if (!edges.Remove((around[i + 1], around[i])))
                    edges.Add((around[i], around[i + 1]));
            }
        }

        List<Corner[]> outlines = [];
        while (edges.Count > 0)
        {
            List<Corner> loop = [edges.First().From];
            while (loop.Count == 1 || loop[^1] != loop[0])
            {
                (int x, int y) = loop[^1];
                Corner next = new Corner[] { (x + 1, y), (x, y + 1), (x - 1, y), (x, y - 1) }.First(
                    to => edges.Contains(((x, y), to)));
                edges.Remove(((x, y), next));
                loop.Add(next);
            }

            int count = loop.Count - 1;
            outlines.Add([.. loop.Take(count).Where((_, i) => IsTurn(loop[(i + count - 1) % count], loop[i + 1]))]);
        }

        return outlines;
    }

    private static bool IsTurn(Corner before, Corner after) => before.X != after.X && before.Y != after.Y;
}
