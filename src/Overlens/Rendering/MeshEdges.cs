using System.Numerics;
using System.Runtime.InteropServices;
using Overlens.Scenes;

namespace Overlens.Rendering;

/// <summary>
/// A side of a mesh: its two vertices, and the third vertex of the triangle on each hand, or -1 where it ends.
/// </summary>
internal record struct MeshEdge(int From, int To, int Left, int Right);

/// <summary>Finds which triangles meet at each side of a mesh. Vertices at one place count as one.</summary>
internal static class MeshEdges
{
    private static readonly ConditionalWeakTable<int[], MeshEdge[]> Known = [];

    /// <summary>Worked out once for a mesh and all its deformations.</summary>
    public static MeshEdge[] Of(Mesh mesh)
    {
        if (!Known.TryGetValue(mesh.Indices, out MeshEdge[]? edges))
            Known.AddOrUpdate(mesh.Indices, edges = Find(mesh.Positions, mesh.Indices));
        return edges;
    }

    private static MeshEdge[] Find(Vector3[] positions, int[] indices)
    {
        Dictionary<Vector3, int> firstAt = new(positions.Length);
        int[] welded =
            [.. positions.Select((p, i) => firstAt.TryAdd(p + Vector3.Zero, i) ? i : firstAt[p + Vector3.Zero])];
        Dictionary<(int, int), int> places = new(indices.Length / 2);
        List<MeshEdge> edges = new(indices.Length / 2);
        for (int i = 0; i < indices.Length; i++)
        {
            int first = i - i % 3, from = welded[indices[i]], to = welded[indices[first + (i + 1) % 3]];
            int third = welded[indices[first + (i + 2) % 3]];
            if (Vector3.Cross(positions[to] - positions[from], positions[third] - positions[from]) == Vector3.Zero)
                continue;
            if (places.Remove((Math.Min(from, to), Math.Max(from, to)), out int place))
            {
                CollectionsMarshal.AsSpan(edges)[place].Right = third;
            }
            else
            {
                places[(Math.Min(from, to), Math.Max(from, to))] = edges.Count;
                edges.Add(new(from, to, third, -1));
            }
        }

        return [.. edges];
    }
}
