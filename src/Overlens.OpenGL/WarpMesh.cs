using System.Numerics;
using System.Runtime.InteropServices;
using Overlens.Lenses;

namespace Overlens.OpenGL;

/// <summary>
/// A grid of triangles over a lens's picture, with the ray that each vertex sees. Draw it with the rays interpolated,
/// and look each up in an undistorted view or a cube map. Pixels that have no ray are left out.
/// </summary>
public sealed class WarpMesh
{
    private readonly List<Vector2> _pixels = [];
    private readonly List<Vector3> _rays = [];
    private readonly List<int> _indices = [];

    /// <summary>Builds the mesh.</summary>
    /// <param name="rays">The picture's rays.</param>
    /// <param name="cell">The side of a cell in pixels.</param>
    public WarpMesh(RayMap rays, int cell)
    {
        cell = Warp.Mesh(cell).Cell;
        Dictionary<(int, int), int> vertices = [];
        for (int top = 0; top < rays.Height; top += cell)
        {
            for (int left = 0; left < rays.Width; left += cell)
                Cover(left, top, Math.Min(left + cell, rays.Width), Math.Min(top + cell, rays.Height));
        }

        void Cover(int left, int top, int right, int bottom)
        {
            if (left == right || top == bottom)
                return;
            (int a, int b, int c, int d) =
                (Vertex(left, top), Vertex(right, top), Vertex(left, bottom), Vertex(right, bottom));
            (int x, int y) = ((left + right) / 2, (top + bottom) / 2);
            if ((a | b | c | d) >= 0)
            {
                _indices.AddRange([a, c, d, a, d, b]);
            }
            else if ((right - left) * (bottom - top) > 1 && Sees(left, top, right, bottom))
            {
                // The rim of the field runs through this cell. Quarters follow it down to the pixel.
                Cover(left, top, x, y);
                Cover(x, top, right, y);
                Cover(left, y, x, bottom);
                Cover(x, y, right, bottom);
            }
        }

        // A field is round about the principal point, so a cell has a ray if its point nearest to that has one.
        bool Sees(int left, int top, int right, int bottom) => rays[
            (int)Math.Clamp(rays.Lens.Intrinsics.Cx, left, right - 1),
            (int)Math.Clamp(rays.Lens.Intrinsics.Cy, top, bottom - 1)].IsFinite;

        int Vertex(int x, int y)
        {
            if (vertices.TryGetValue((x, y), out int index))
                return index;
            if (rays.Lens.Unproject(new(x - 0.5, y - 0.5)) is not { IsFinite: true } ray)
                return -1;
            _pixels.Add(new(x - 0.5f, y - 0.5f));
            _rays.Add(ray.ToSingle());
            return vertices[(x, y)] = _rays.Count - 1;
        }
    }

    /// <summary>Where each vertex is in the picture, whose top left corner is (-0.5, -0.5).</summary>
    public ReadOnlySpan<Vector2> Pixels => CollectionsMarshal.AsSpan(_pixels);

    /// <summary>The unit direction of each vertex, in the camera's frame.</summary>
    public ReadOnlySpan<Vector3> Rays => CollectionsMarshal.AsSpan(_rays);

    /// <summary>Three vertices a triangle, anticlockwise in the picture.</summary>
    public ReadOnlySpan<int> Indices => CollectionsMarshal.AsSpan(_indices);
}
