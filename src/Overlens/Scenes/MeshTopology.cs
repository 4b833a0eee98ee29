using System.Numerics;

namespace Overlens.Scenes;

/// <summary>
/// What follows from how a mesh's triangles hang together. Each takes time in proportion to the mesh.
/// </summary>
internal static class MeshTopology
{
    /// <summary>Cells along a sketch's longest side: about what shows in a blurred shadow.</summary>
    private const int SketchCells = 20;

    /// <summary>A mesh of no more triangles is its own sketch.</summary>
    private const int FewTriangles = 1000;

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

    /// <summary>
    /// The mesh with all vertices in each cell of a coarse grid merged: some of its vertices, and triangles of places
    /// in that list. It follows the mesh when that is deformed.
    /// </summary>
    public static (int[] Vertices, int[] Indices) Sketch(Mesh mesh)
    {
        if (mesh.Indices.Length <= 3 * FewTriangles)
            return ([.. Enumerable.Range(0, mesh.Positions.Length)], mesh.Indices);

        Vector3 extent = mesh.High - mesh.Low;
        float perUnit = (SketchCells - 0.01f) / Math.Max(extent.X, Math.Max(extent.Y, extent.Z));
        int[] placeOfCell = new int[SketchCells * SketchCells * SketchCells];
        List<int> vertices = [];
        HashSet<(int, int, int)> triangles = [];
        for (int i = 0; i < mesh.Indices.Length; i += 3)
        {
            (int a, int b, int c) = (Place(mesh.Indices[i]), Place(mesh.Indices[i + 1]), Place(mesh.Indices[i + 2]));
            if (a != b && b != c && c != a)
                triangles.Add(a < b && a < c ? (a, b, c) : b < c ? (b, c, a) : (c, a, b));
        }

        return ([.. vertices], [.. triangles.SelectMany(t => new[] { t.Item1, t.Item2, t.Item3 })]);

        int Place(int vertex)
        {
            Vector3 cell = (mesh.Positions[vertex] - mesh.Low) * perUnit;
            ref int place = ref placeOfCell[Math.Clamp(
                ((int)cell.Z * SketchCells + (int)cell.Y) * SketchCells + (int)cell.X, 0, placeOfCell.Length - 1)];
            if (place == 0)
            {
                vertices.Add(vertex);
                place = vertices.Count;
            }

            return place - 1;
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
