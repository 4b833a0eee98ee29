using System.Numerics;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.OpenGL.Objects;
using static Overlens.Lenses.RayMap;

namespace Overlens.OpenGL.Passes;

/// <summary>A texture with every pixel's ray, or zeros. Its tiles are filled when they are first needed.</summary>
internal sealed unsafe class WarpTable(GlDriver gl, RayMap rays)
{
    private readonly bool[] _filled = new bool[rays.TilesAcross * rays.TilesDown];

    public GlTexture Texture { get; } = new(gl, TexelFormat.Floats(3), rays.Width, rays.Height);

    /// <summary>
    /// What the table holds for a tile. As on the CPU, a pixel has a ray if all its corners have one.
    /// </summary>
    public static void RaysOf(RayMap rays, int tile, Span<Vector3> centers)
    {
        float* corners = rays.Tile(tile, out _);
        for (int i = 0; i < centers.Length; i++)
        {
            float* first = corners + i / TileWidth * CornerStride + i % TileWidth;
            Vector3 sum = Ray(first) + Ray(first + 1) + Ray(first + CornerStride) + Ray(first + CornerStride + 1);
            centers[i] = float.IsNaN(sum.X) ? default : Vector3.Normalize(sum);
        }

        static Vector3 Ray(float* x) => new(x[0], x[CornerPlane], x[2 * CornerPlane]);
    }

    public void Fill(PixelBox box)
    {
        for (int row = box.Top / TileHeight; row * TileHeight < box.Bottom; row++)
        {
            for (int column = box.Left / TileWidth; column * TileWidth < box.Right; column++)
            {
                if (!_filled[row * rays.TilesAcross + column])
                    Fill(column, row);
            }
        }
    }

    private void Fill(int column, int row)
    {
        int tile = row * rays.TilesAcross + column;
        Vector3* centers = stackalloc Vector3[TileWidth * TileHeight];
        RaysOf(rays, tile, new(centers, TileWidth * TileHeight));
        var box = new PixelBox(column * TileWidth, row * TileHeight, (column + 1) * TileWidth, (row + 1) * TileHeight);
        Texture.Upload(box.Intersect(new(0, 0, rays.Width, rays.Height)), centers, TileWidth * sizeof(Vector3));
        _filled[tile] = true;
    }
}
