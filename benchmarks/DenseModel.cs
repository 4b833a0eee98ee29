using System.Numerics;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Scenes;

namespace Overlens.Benchmarks;

/// <summary>A textured, knobbly ball of any number of triangles, which covers a quarter of a 1080p frame.</summary>
internal static class DenseModel
{
    private const int TextureSide = 1024;

    public static RayMap Rays { get; } =
        new(new BrownLens(new(1920, 1080, 1500, 1500, 959.5, 539.5), -0.12, 0.05, 0, 0));

    public static RayMap PinholeRays { get; } = new(new PinholeLens(Rays.Lens.Intrinsics));

    public static Mesh Mesh(int triangles)
    {
        int rows = (int)Math.Sqrt(triangles / 4.0), columns = triangles / 2 / rows;
        Vector2[] texCoords =
        [
            .. from y in Enumerable.Range(0, rows + 1) from x in Enumerable.Range(0, columns + 1) select new Vector2(
                (float)x / columns, (float)y / rows),
        ];
        IEnumerable<int> indices =
            from y in Enumerable.Range(0, rows)
            from x in Enumerable.Range(0, columns)
            from step in (int[])[0, columns + 1, columns + 2, 0, columns + 2, 1]
            select y * (columns + 1) + x + step;
        return new([.. texCoords.Select(Point)], [.. indices], texCoords: texCoords);

        static Vector3 Point(Vector2 t)
        {
            Vector3 p = new(
                -float.SinPi(2 * t.X) * float.SinPi(t.Y), float.CosPi(2 * t.X) * float.SinPi(t.Y), float.CosPi(t.Y));
            return p * (1 + 0.08f * MathF.Sin(7 * p.X) * MathF.Sin(7 * p.Y) * MathF.Sin(7 * p.Z));
        }
    }

    public static Material Textured()
    {
        using var picture = new Frame(TextureSide, TextureSide, PixelFormat.Rgb24);
        Span<byte> bytes = picture.Packed.Span;
        for (int i = 0; i < bytes.Length; i++)
            bytes[i] =
                (byte)(150 + 90 * Math.Sin(i / 3 % TextureSide * 0.2 + i % 3) * Math.Sin(i / 3 / TextureSide * 0.15));
        return new LitMaterial { Texture = new(picture) };
    }

    public static Scene Scene(Mesh mesh, Material material) =>
        new() { Nodes = { new Knobs(mesh) { Translation = new(0, 0, 3.79), Material = material } } };

    /// <summary>The model, turned a little further for each step.</summary>
    public static Scene Turned(Scene scene, int step)
    {
        scene.Nodes[0].Rotation = new(1.2, 0.2 * step, 0);
        return scene;
    }

    /// <summary>The share of a frame that is not black.</summary>
    public static double Coverage(Frame frame) =>
        1 - (double)frame.Planes[0].Bytes.Span.Count((byte)0) / frame.Planes[0].Bytes.Length;

    private sealed class Knobs(Mesh mesh)
        : Shape(ElementType.ForShape("knobs", "A knobbly ball.", () => new Knobs(mesh)))
    {
        protected override Mesh Mesh { get; } = mesh;
    }
}
