using System.Numerics;

namespace Overlens.Scenes;

/// <summary>
/// What follows from how a mesh's triangles hang together. Each takes time in proportion to the mesh.
/// </summary>
internal static class MeshTopology
{
    /// <summary>Each vertex gets the mean normal of its triangles, weighted by their areas.</summary>
    public static Vector3[] SmoothNormals(Vector3[] positions, int[] indices)
    {
        var normals = new Vector3[positions.Length];
        for (int i = 0; i < indices.Length; i += 3)
        {
            Vector3 a = positions[indices[i]];
            Vector3 normal = Vector3.Cross(positions[indices[i + 1]] - a, positions[indices[i + 2]] - a);
            foreach (int vertex in indices.AsSpan(i, 3))
                normals[vertex] += normal;
        }

        foreach (ref Vector3 normal in normals.AsSpan())
            normal = normal.LengthSquared() > 0 ? Vector3.Normalize(normal) : Vector3.UnitZ;
        return normals;
    }

    /// <summary>
    /// Whether every side is met by its reverse, as a checksum tells, and the triangles face outwards.
    /// </summary>
    public static bool IsClosed(Vector3[] positions, int[] indices)
    {
        ulong balance = 0;
        double volume = 0;
        for (int i = 0; i < indices.Length; i += 3)
        {
            (Vector3 a, Vector3 b, Vector3 c) =
                (positions[indices[i]], positions[indices[i + 1]], positions[indices[i + 2]]);
            (ulong p, ulong q, ulong r) = (Hash(a), Hash(b), Hash(c));
            balance += Side(p, q) + Side(q, r) + Side(r, p);
            volume += Vector3.Dot(a - positions[0], Vector3.Cross(b - a, c - a));
        }

        return balance == 0 && volume > 0;

        static ulong Side(ulong from, ulong to) => from * Mix(to) - to * Mix(from);
    }

    /// <summary>
    /// For each vertex, a number that it shares with all vertices that triangles join it to. Creases and texture seams
    /// split vertices, so within a patch the surface is smooth.
    /// </summary>
    public static int[] Patches(int vertexCount, int[] indices)
    {
        int[] parent = [.. Enumerable.Range(0, vertexCount)];
        for (int i = 0; i < indices.Length; i++)
            parent[Root(indices[i])] = Root(indices[i - i % 3]);
        for (int vertex = 0; vertex < vertexCount; vertex++)
            parent[vertex] = Root(vertex);
        return parent;

        int Root(int vertex)
        {
            while (parent[vertex] != vertex)
                vertex = parent[vertex] = parent[parent[vertex]];
            return vertex;
        }
    }

    /// <summary>Adding zero makes -0 and 0 the same place.</summary>
    private static ulong Hash(Vector3 p) => Mix(Mix((ulong)BitConverter.SingleToUInt32Bits(p.X + 0f) << 32
        | BitConverter.SingleToUInt32Bits(p.Y + 0f)) + BitConverter.SingleToUInt32Bits(p.Z + 0f));

    private static ulong Mix(ulong bits)
    {
        bits = (bits + 1 ^ bits >> 31) * 0x9E3779B97F4A7C15;
        return bits ^ bits >> 29;
    }
}
