using System.Numerics;
using System.Runtime.InteropServices;

namespace Overlens.Formats.Models;

/// <summary>A face's corner, as places in the lists of a <see cref="FaceSet"/>; -1 for what it hasn't got.</summary>
internal readonly record struct Corner(int Position, int Normal = -1, int TexCoord = -1, int Color = -1);

/// <summary>
/// Faces as files have them, with a list for each attribute. They are cut into triangles as they come.
/// </summary>
internal sealed class FaceSet(ModelLoad load)
{
    /// <summary>
    /// Radians. A ten-sided prism looks round, and an eight-sided one and a chamfer keep their edges.
    /// </summary>
    private const float UsualCreaseAngle = 40 * float.Pi / 180;

    /// <summary>Takes texture coordinates that start at the bottom left to ours, and back.</summary>
    public static readonly Matrix3x2 FlipV = new(1, 0, 0, -1, 0, 1);

    private EarClipper? _clipper;

    public List<Vector3> Positions { get; init; } = [];

    public List<Vector3> Normals { get; init; } = [];

    public List<Vector2> TexCoords { get; init; } = [];

    /// <summary>One for each of the first, or none.</summary>
    public List<Vector2> SecondTexCoords { get; init; } = [];

    /// <summary>Encoded values.</summary>
    public List<Vector4> Colors { get; init; } = [];

    /// <summary>Where normals are missing, faces that meet at less than this many radians are smoothed.</summary>
    public float CreaseAngle { get; init; } = UsualCreaseAngle;

    /// <summary>Keeps vertices at the same place apart, since an animation may part them.</summary>
    public bool IsDeformable { get; init; }

    /// <summary>Leaves normals as they are even where they point behind their faces.</summary>
    public bool TrustsNormals { get; init; }

    /// <summary>Three for each triangle.</summary>
    public List<Corner> Corners { get; } = [];

    /// <summary>The material of each triangle.</summary>
    public List<int> Materials { get; } = [];

    /// <summary>Makes room, once it is known that so many triangles are allowed.</summary>
    public void Expect(long triangles)
    {
        load.Triangles.Check(triangles);
        Corners.EnsureCapacity(3 * (int)triangles);
        Materials.EnsureCapacity((int)triangles);
    }

    /// <summary>Adds a face whose corners are all within the lists. One of fewer than three is ignored.</summary>
    public void Add(ReadOnlySpan<Corner> face, int material = 0)
    {
        if (face.Length < 3)
            return;
        load.Triangles.Check(Materials.Count + face.Length - 2);
        if (face.Length == 3)
            Corners.AddRange(face);
        else
            (_clipper ??= new(load.EarTests)).Cut(face, CollectionsMarshal.AsSpan(Positions), Corners);
        while (3 * Materials.Count < Corners.Count)
            Materials.Add(material);
    }
}
