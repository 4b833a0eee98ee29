using System.Numerics;

namespace Overlens.Scenes;

/// <summary>
/// The meshes of the shapes, at size 1. A texture covers each flat face once, and a sphere as a world map does.
/// </summary>
internal static class UnitMeshes
{
    /// <summary>Steps round a circle: its outline is then within 0.13% of the radius.</summary>
    private const int Around = 64;

    public static Mesh Square { get; } = Join(Grid(1, 1, (u, v) => (new(u - 0.5f, 0.5f - v, 0), Vector3.UnitZ)));

    public static Mesh Cube { get; } = Join(
        Face(Vector3.UnitZ, Vector3.UnitY), Face(-Vector3.UnitZ, Vector3.UnitY), Face(Vector3.UnitX, Vector3.UnitZ),
        Face(-Vector3.UnitX, Vector3.UnitZ), Face(Vector3.UnitY, Vector3.UnitZ), Face(-Vector3.UnitY, Vector3.UnitZ));

    /// <summary>Of radius 1, with its poles on z.</summary>
    public static Mesh Sphere { get; } = Join(Grid(Around, Around / 2, (u, v) =>
    {
        Vector3 p = Radial(u) * float.SinPi(v) + Vector3.UnitZ * float.CosPi(v);
        return (p, p);
    }));

    /// <summary>Of radius 1 and height 1, along z.</summary>
    public static Mesh Cylinder { get; } =
        Join(Grid(Around, 1, (u, v) => (Radial(u) + Vector3.UnitZ * (0.5f - v), Radial(u))), Lid(1), Lid(-1));

    /// <summary>Of radius 1 and height 1, with its tip towards z.</summary>
    public static Mesh Cone { get; } = Join(
        Grid(Around, 4, (u, v) =>
            (Radial(u) * v + Vector3.UnitZ * (0.5f - v), Vector3.Normalize(Radial(u) + Vector3.UnitZ))), Lid(-1));

    /// <summary>The seam is at the back. Whole turns come out exactly alike, so it closes.</summary>
    private static Vector3 Radial(float u) => new(-float.SinPi(2 * u), float.CosPi(2 * u), 0);

    private static Mesh Face(Vector3 normal, Vector3 up) =>
        Grid(1, 1, (u, v) => (normal / 2 + Vector3.Cross(up, normal) * (u - 0.5f) + up * (0.5f - v), normal));

    private static Mesh Lid(int side) =>
        Grid(Around, 1, (u, v) =>
            (Radial(u) * (side > 0 ? v : 1 - v) + Vector3.UnitZ * side / 2, Vector3.UnitZ * side));

    /// <summary>A surface by its texture coordinates, which run right and down as seen from the front.</summary>
    private static Mesh Grid(int columns, int rows, Func<float, float, (Vector3 Position, Vector3 Normal)> place)
    {
        Vector2[] texCoords =
        [
            .. from y in Enumerable.Range(0, rows + 1) from x in Enumerable.Range(0, columns + 1) select new Vector2(
                (float)x / columns, (float)y / rows),
        ];
        (Vector3 Position, Vector3 Normal)[] vertices = [.. texCoords.Select(t => place(t.X, t.Y))];
        IEnumerable<int> indices =
            from y in Enumerable.Range(0, rows)
            from x in Enumerable.Range(0, columns)
            from step in (int[])[0, columns + 1, columns + 2, 0, columns + 2, 1]
            select y * (columns + 1) + x + step;
        return new([.. vertices.Select(v => v.Position)], [.. indices], [.. vertices.Select(v => v.Normal)], texCoords);
    }

    private static Mesh Join(params Mesh[] parts) => new(
        [.. parts.SelectMany(part => part.Positions)],
        [.. parts.SelectMany((part, i) =>
            part.Indices.Select(index => index + parts[..i].Sum(before => before.Positions.Length)))],
        [.. parts.SelectMany(part => part.Normals)],
        [.. parts.SelectMany(part => part.TexCoords!)]);
}
