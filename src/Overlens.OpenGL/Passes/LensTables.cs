using System.Numerics;
using Overlens.Lenses;
using Overlens.OpenGL.Objects;
using Overlens.OpenGL.Views;

namespace Overlens.OpenGL.Passes;

/// <summary>What the GPU holds of one ray map: the way from each face to the pixels, and the way back.</summary>
internal sealed unsafe class LensTables : IDisposable
{
    private readonly Dictionary<Face, GlTexture> _grids = [];

    public LensTables(GlDriver gl, RayMap rays, Warp warp)
    {
        (Faces, Size) = (Face.Of(rays.Lens), new(rays.Width, rays.Height));
        foreach (Face face in Faces.Where(face => !face.IsPicture))
        {
            const int Nodes = Face.Cells + 1;
            _grids[face] = new(gl, TexelFormat.Floats(2), Nodes, Nodes);
            fixed (Vector2* grid = face.Grid)
                _grids[face].Upload(new(0, 0, Nodes, Nodes), grid, Nodes * sizeof(Vector2));
        }

        if (_grids.Count > 0 && warp == Warp.Table)
        {
            Table = new(gl, rays);
        }
        else if (_grids.Count > 0)
        {
            var mesh = new WarpMesh(rays, warp.Cell);
            Mesh = new(gl, mesh.Indices);
            Mesh.Set(0, mesh.Pixels);
            Mesh.Set(1, mesh.Rays);
        }
    }

    public Face[] Faces { get; }

    public Vector2 Size { get; }

    /// <summary>This or <see cref="Mesh"/> is there if the lens distorts.</summary>
    public WarpTable? Table { get; }

    public VertexArray? Mesh { get; }

    /// <summary>A face's <see cref="Face.Grid"/>.</summary>
    public GlTexture GridOf(Face face) => _grids[face];

    public void Dispose()
    {
        foreach (GlTexture grid in _grids.Values)
            grid.Dispose();
        Table?.Texture.Dispose();
        Mesh?.Dispose();
    }
}
