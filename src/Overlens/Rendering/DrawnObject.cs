using System.Numerics;
using Overlens.Geometry;
using Overlens.Lenses;
using Overlens.Rendering.Reflections;
using Overlens.Scenes;

namespace Overlens.Rendering;

/// <summary>
/// One shape or model in one frame. Its parts share their surroundings, so no seam shows between them.
/// </summary>
internal sealed class DrawnObject
{
    private readonly List<Vector3> _corners = [];
    private Vector3 _sum;

    public Stage Stage { get; private set; } = null!;

    public Optics Optics { get; } = new();

    /// <summary>Whether any part depends on the light, or throws a shadow by it.</summary>
    public bool IsLit { get; private set; }

    /// <summary>Whether any part shows its surroundings.</summary>
    public bool Mirrors { get; private set; }

    /// <summary>Whether all such parts are glass.</summary>
    public bool IsAllGlass { get; private set; }

    /// <summary>Whether any part is a mirror, which shows detail that a metal blurs.</summary>
    public bool HasMirror { get; private set; }

    public Vector3 Center => _sum / _corners.Count;

    public void Reset(Stage stage)
    {
        (Stage, IsLit, Mirrors, IsAllGlass, HasMirror, _sum) = (stage, false, false, true, false, default);
        _corners.Clear();
    }

    public void Add(Mesh mesh, Surface surface, in Matrix4x4 cameraFromMesh)
    {
        IsLit |= surface.Kind is not (SurfaceKind.Unlit or SurfaceKind.Phantom);
        Mirrors |= surface.Mirrors;
        HasMirror |= surface.Kind == SurfaceKind.Mirror;
        IsAllGlass &= !surface.Mirrors || surface is { Kind: SurfaceKind.Glass, Metallic: 0 };
        for (int corner = 0; corner < 8; corner++)
        {
            _corners.Add(Vector3.Transform(mesh.Corner(corner), cameraFromMesh));
            _sum += _corners[^1];
        }
    }

    /// <summary>
    /// The box around its boxes' corners in the picture, from that's outer corner. Those the lens can't see lie far out
    /// on their side.
    /// </summary>
    public (Vector2 Low, Vector2 High) OnScreen(Lens lens)
    {
        Vector2 size = new(lens.Width, lens.Height), low = 2 * size, high = -size;
        foreach (Vector3 corner in _corners)
        {
            Vec2 pixel = lens.Project(Vec3.From(corner));
            Vector2 place = pixel.IsFinite
                ? new((float)pixel.X + 0.5f, (float)pixel.Y + 0.5f)
                : size / 2 + Vector2.CopySign(size, corner.AsVector2());
            place = Vector2.Clamp(place, -size, 2 * size);
            (low, high) = (Vector2.Min(low, place), Vector2.Max(high, place));
        }

        return (low, high);
    }
}
