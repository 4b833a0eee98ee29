using System.Numerics;

namespace Overlens.Scenes;

/// <summary>Triangles, anticlockwise from the front.</summary>
/// <param name="Positions">One a vertex.</param>
/// <param name="Normals">One a vertex.</param>
/// <param name="Indices">Three a triangle.</param>
/// <param name="IsClosed">Whether it has an inside, so that back faces never show from without.</param>
internal sealed record Mesh(Vector3[] Positions, Vector3[] Normals, int[] Indices, bool IsClosed)
{
    /// <summary>The distance of the farthest vertex from the origin.</summary>
    public float Radius { get; } = Positions.Max(p => p.Length());
}
