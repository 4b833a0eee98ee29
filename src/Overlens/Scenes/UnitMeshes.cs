using System.Numerics;

namespace Overlens.Scenes;

/// <summary>The meshes of the shapes, at size 1.</summary>
internal static class UnitMeshes
{
    /// <summary>Cells along a cube face that is blown up to a sphere: its outline is then within 0.2% of the radius.</summary>
    private const int SphereCells = 18;

    private static readonly Vector3[] Axes =
        [Vector3.UnitZ, Vector3.UnitX, Vector3.UnitY, -Vector3.UnitZ, -Vector3.UnitX, -Vector3.UnitY];

    public static Mesh Square { get; } = Faces(1, 1, (normal, onFace) => (onFace / 2, normal));

    public static Mesh Cube { get; } = Faces(6, 1, (normal, onFace) => ((normal + onFace) / 2, normal));

    public static Mesh Sphere { get; } = Faces(6, SphereCells, (normal, onFace) =>
    {
        // Equal angles make the cells alike. Every face treats a coordinate the same way, so seams close exactly.
        Vector3 p = normal + onFace;
        p = Vector3.Normalize(new(Spread(p.X), Spread(p.Y), Spread(p.Z)));
        return (p, p);
    });

    private static float Spread(float coordinate) => (float)Math.Tan(coordinate * Math.PI / 4);

    /// <summary>The first faces of a cube from -1 to 1 as grids, each vertex placed by its face's normal and its spot on it.</summary>
    private static Mesh Faces(int faces, int cells, Func<Vector3, Vector3, (Vector3 Position, Vector3 Normal)> place)
    {
        List<(Vector3 Position, Vector3 Normal)> vertices = [];
        List<int> indices = [];
        foreach (Vector3 normal in Axes[..faces])
        {
            Vector3 right = new(normal.Z, normal.X, normal.Y), up = Vector3.Cross(normal, right);
            for (int row = 0; row <= cells; row++)
            {
                for (int column = 0; column <= cells; column++)
                {
                    int here = vertices.Count, above = here + cells + 1;
                    vertices.Add(place(normal, (right * (2 * column - cells) + up * (2 * row - cells)) / cells));
                    if (row < cells && column < cells)
                        indices.AddRange(here, here + 1, above + 1, here, above + 1, above);
                }
            }
        }

        return new([.. vertices.Select(v => v.Position)], [.. vertices.Select(v => v.Normal)], [.. indices], faces == 6);
    }
}
