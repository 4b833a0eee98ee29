using System.Numerics;

namespace Overlens.Scenes;

/// <summary>
/// Triangles, anticlockwise from the front. The mesh keeps the arrays that it is given: don't change them.
/// </summary>
public sealed class Mesh
{
    private int[]? _patches;
    private Mesh? _rest;

    /// <summary>Creates a mesh.</summary>
    /// <param name="positions">One a vertex.</param>
    /// <param name="indices">Three vertices a triangle.</param>
    /// <param name="normals">One a vertex; null for the mean of the triangles that share the vertex.</param>
    /// <param name="texCoords">One a vertex, or null. (0, 0) is a texture's top left corner.</param>
    /// <param name="colors">One a vertex, or null: encoded red, green and blue, and opacity, from 0 to 1.</param>
    public Mesh(
        Vector3[] positions, int[] indices, Vector3[]? normals = null, Vector2[]? texCoords = null,
        Vector4[]? colors = null)
    {
        if (indices.Length % 3 != 0 || indices.AsSpan().ContainsAnyExceptInRange(0, Math.Max(positions.Length - 1, 0))
            || positions.Length == 0)
            throw new ArgumentException("A mesh needs vertices, and three of them for each triangle.", nameof(indices));
        if (new[] { normals?.Length, texCoords?.Length, colors?.Length }.Any(count =>
            count is not null && count != positions.Length))
            throw new ArgumentException(
                "Normals, texture coordinates and colours must be one a vertex.", nameof(positions));
        (Positions, Indices, TexCoords, Colors) = (positions, indices, texCoords, colors);
        Normals = normals ?? MeshTopology.SmoothNormals(positions, indices);
        IsClosed = MeshTopology.IsClosed(positions, indices);
        Moved();
    }

    internal Vector3[] Positions { get; private set; }

    internal Vector3[] Normals { get; private set; }

    internal int[] Indices { get; }

    internal Vector2[]? TexCoords { get; }

    internal Vector2[]? SecondTexCoords { get; init; }

    internal Vector4[]? Colors { get; }

    /// <summary>Whether it has an inside, so that back faces never show from without.</summary>
    internal bool IsClosed { get; }

    /// <summary>The least corner of the box around it.</summary>
    internal Vector3 Low { get; private set; }

    /// <summary>The greatest.</summary>
    internal Vector3 High { get; private set; }

    /// <summary>Rises whenever the positions and normals change, so that a copy on a GPU can follow.</summary>
    internal int Version { get; private set; }

    /// <inheritdoc cref="MeshTopology.Patches"/>
    internal int[] Patches => _patches ??= _rest?.Patches ?? MeshTopology.Patches(Positions.Length, Indices);

    /// <summary>A mesh with the same triangles and its own positions and normals, for an animation to change.</summary>
    internal Mesh Deformable()
    {
        var copy = (Mesh)MemberwiseClone();
        (copy.Positions, copy.Normals, copy._rest) = ([.. Positions], [.. Normals], this);
        return copy;
    }

    /// <summary>To be called after the positions or normals were changed.</summary>
    internal void Moved()
    {
        (Vector3 low, Vector3 high) = (Positions[0], Positions[0]);
        foreach (Vector3 position in Positions)
            (low, high) = (Vector3.MinNative(low, position), Vector3.MaxNative(high, position));
        (Low, High) = (low, high);
        Version++;
    }

    /// <summary>One of the eight corners of the box around it.</summary>
    internal Vector3 Corner(int i) =>
        new((i & 1) == 0 ? Low.X : High.X, (i & 2) == 0 ? Low.Y : High.Y, (i & 4) == 0 ? Low.Z : High.Z);
}
