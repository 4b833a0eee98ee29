using System.Numerics;
using Overlens.Scenes;

namespace Overlens.OpenGL.Objects;

/// <summary>A mesh on the GPU, which follows it when it is deformed.</summary>
internal sealed class MeshCopy : IDisposable
{
    // The locations in surface.vertex.glsl.
    private const uint Position = 0, Normal = 1, TexCoord = 2, Color = 3, SecondTexCoord = 4;

    private readonly Mesh _mesh;
    private readonly VertexArray _array;
    private int? _version;

    public MeshCopy(GlDriver gl, Mesh mesh)
    {
        (_mesh, _array) = (mesh, new(gl, mesh.Indices));
        _array.Set<Vector4>(Color, mesh.Colors);
        _array.Set<Vector2>(SecondTexCoord, mesh.SecondTexCoords);
    }

    public void Draw()
    {
        if (_version != _mesh.Version)
        {
            _array.Set<Vector3>(Position, _mesh.Positions);
            _array.Set<Vector3>(Normal, _mesh.Normals);
            _array.Set<Vector2>(TexCoord, _mesh.TexCoords);
            _version = _mesh.Version;
        }

        _array.Draw();
    }

    public void Dispose() => _array.Dispose();
}
