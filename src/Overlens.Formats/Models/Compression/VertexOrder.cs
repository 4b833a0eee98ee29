using System.Runtime.CompilerServices;
using static Overlens.Formats.Models.CornerTable;

namespace Overlens.Formats.Models;

/// <summary>
/// The order in which Draco stores an attribute's values: that in which a walk over the faces meets them.
/// </summary>
internal sealed class VertexOrder
{
    private readonly bool[] _walked;

    /// <param name="table">The faces.</param>
    /// <param name="byDegree">Whether the walk prefers vertices that several faces foretell, or just goes deep.</param>
    public VertexOrder(CornerTable table, bool byDegree)
    {
        (Table, _walked, Entries) = (table, new bool[table.Vertices.Length / 3], new int[table.Leftmost.Length]);
        Corners = new(Entries.Length);
        Array.Fill(Entries, -1);
        (Stack<int>[] stacks, int[] degrees) = ([[], [], []], new int[byDegree ? Entries.Length : 0]);
        for (int corner = 0; corner < table.Vertices.Length; corner += 3)
        {
            if (IsDone(corner))
                continue;
            Meet(corner + 1);
            Meet(corner + 2);
            stacks[0].Push(corner);
            if (byDegree)
                WalkByDegree(stacks, degrees);
            else
                WalkDeep(stacks[0]);
        }
    }

    public CornerTable Table { get; }

    /// <summary>For each value, the corner at which it was met.</summary>
    public List<int> Corners { get; }

    /// <summary>For each vertex, the number of its value.</summary>
    public int[] Entries { get; }

    public int EntryAt(int corner) => Entries[Table.Vertices[corner]];

    private bool IsDone(int corner) => corner < 0 || _walked[corner / 3];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Meet(int corner)
    {
        if (EntryAt(corner) >= 0)
            return false;
        Entries[Table.Vertices[corner]] = Corners.Count;
        Corners.Add(corner);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WalkDeep(Stack<int> waiting)
    {
        while (waiting.TryPop(out int corner))
        {
            while (!IsDone(corner))
            {
                _walked[corner / 3] = true;
                (int right, int left) = (Table.Opposites[Next(corner)], Table.Opposites[Previous(corner)]);
                bool inner = Meet(corner) && Table.SwingLeft(Table.Leftmost[Table.Vertices[corner]]) >= 0;
                if (!inner && !IsDone(right) && !IsDone(left))
                    waiting.Push(left);
                corner = inner || !IsDone(right) ? right : left;
            }
        }
    }

    /// <summary>The stacks hold faces whose tip is known, is foretold by two or more, and is foretold by one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WalkByDegree(Stack<int>[] stacks, int[] degrees)
    {
        for (int best = 0; best < stacks.Length;)
        {
            if (!stacks[best].TryPop(out int corner))
                (best, corner) = (best + 1, -1);
            while (!IsDone(corner))
            {
                _walked[corner / 3] = true;
                Meet(corner);
                (int right, int left) = (Table.Opposites[Next(corner)], Table.Opposites[Previous(corner)]);
                for (int side = 0; side < 2; side++)
                {
                    int next = side == 0 ? left : right;
                    if (IsDone(next))
                        continue;
                    int rank = EntryAt(next) >= 0 ? 0 : ++degrees[Table.Vertices[next]] > 1 ? 1 : 2;
                    if (rank <= best && (side == 1 || IsDone(right)))
                    {
                        corner = next;
                        break;
                    }

                    stacks[rank].Push(next);
                    best = Math.Min(best, rank);
                }
            }
        }
    }
}
