using System.Numerics;
using Overlens.Geometry;
using Overlens.Lenses;
using Overlens.Scenes;
using Overlens.Simd;
using Overlens.Threading;

namespace Overlens.Rendering.Software;

/// <summary>A vertex in the camera's frame, and the pixel that sees it.</summary>
internal record struct Vertex(Vector3 Position, Vector3 Normal, Vector2 Pixel);

/// <summary>A draw, and where its vertices and triangles are in the frame's running count of each.</summary>
internal readonly struct Batch(in Draw draw, int firstVertex, int firstTriangle)
{
    public readonly Draw Draw = draw;
    public readonly int FirstVertex = firstVertex, FirstTriangle = firstTriangle;
    public readonly int[] Patches = draw.Mesh.Patches;
    public readonly bool IsBlended = draw.IsBlended;
}

/// <summary>Takes all vertices of a frame to the camera's frame and through the lens.</summary>
internal sealed unsafe class VertexStage
{
    private const int VerticesPerPiece = 4096;

    private readonly PinnedBuffer<Vertex> _vertices = new(4 * VerticesPerPiece);
    private readonly Action<int, int> _transform;
    private Batch[] _batches = new Batch[16];
    private int _batchCount, _vertexCount;
    private Lens _lens = null!;

    public VertexStage() => _transform = Transform;

    public ReadOnlySpan<Batch> Batches => _batches.AsSpan(0, _batchCount);

    public int TriangleCount { get; private set; }

    public Vertex* Vertices => _vertices.Start;

    public void Run(ReadOnlySpan<Draw> draws, Lens lens, Workers workers)
    {
        if (_batches.Length < draws.Length)
            _batches = new Batch[2 * draws.Length];
        (_lens, _batchCount, _vertexCount, TriangleCount) = (lens, 0, 0, 0);
        foreach (ref readonly Draw draw in draws)
        {
            _batches[_batchCount++] = new(draw, _vertexCount, TriangleCount);
            _vertexCount += draw.Mesh.Positions.Length;
            TriangleCount += draw.Mesh.Indices.Length / 3;
        }

        _vertices.Reserve(_vertexCount);
        workers.Run((_vertexCount + VerticesPerPiece - 1) / VerticesPerPiece, _transform);
    }

    [MethodImpl(Kernel)]
    private void Transform(int piece, int _)
    {
        foreach (ref readonly Batch batch in Batches)
        {
            Mesh mesh = batch.Draw.Mesh;
            Matrix4x4 matrix = batch.Draw.CameraFromMesh, normalMatrix = batch.Draw.NormalMatrix;
            int start = piece * VerticesPerPiece - batch.FirstVertex;
            int end = Math.Min(start + VerticesPerPiece, mesh.Positions.Length);
            for (int i = Math.Max(start, 0); i < end; i++)
            {
                Vector3 position = Vector3.Transform(mesh.Positions[i], matrix);
                Vec2 pixel = _lens.Project(Vec3.From(position));
                Vertices[batch.FirstVertex + i] = new(
                    position, Vector3.Normalize(Vector3.TransformNormal(mesh.Normals[i], normalMatrix)),
                    new((float)pixel.X, (float)pixel.Y));
            }
        }
    }
}
