using System.Numerics;
using Overlens.Geometry;
using Overlens.Lenses;
using Overlens.Rendering.Software;
using Overlens.Scenes;

namespace Overlens.Rendering.Reflections;

/// <summary>
/// The nearest back faces of one glass mesh, seen from the eye through a pinhole that just holds it. In its own frame,
/// in which z points at the mesh, a point p is at 0.5 + <see cref="Scale"/>·(p.x, p.y) / p.z. Red and green hold the
/// outward normal n as 0.5 + <see cref="NormalScale"/>·(n.x, n.y) / (1 + n.z), blue the place of z from
/// <see cref="Near"/> over <see cref="Depth"/>; all are multiplied by alpha, the coverage.
/// </summary>
internal sealed class BackFaces
{
    /// <summary>Back faces may lean a little towards the eye's plane, since the eye is near.</summary>
    public const float NormalScale = 0.35f;

    /// <summary>
    /// The texture's sides for meshes that are small and large in the picture, and the pixels that count as large.
    /// </summary>
    private const int SmallSide = 96, LargeSide = 256, LargePixels = 160;

    /// <summary>The mesh is stretched across so that these fixed pinholes of 90° just hold it.</summary>
    private static readonly Lazy<RayMap>[] Views = [.. ((int[])[SmallSide, LargeSide])
        .Select(side => new Lazy<RayMap>(() => new(PinholeLens.FromFieldOfView(side, side, 90))))];

    private readonly (TextureMap Map, Imaging.Frame Canvas)?[] _targets = new (TextureMap, Imaging.Frame)?[2];
    private readonly Surface _surface = new() { Kind = SurfaceKind.BackFaces };

    /// <summary>Null where the mesh is open or the eye too near it: light then bends at one surface only.</summary>
    public TextureMap? Map { get; private set; }

    public Matrix4x4 OwnFromCamera { get; private set; }

    public Vector2 Scale { get; private set; }

    public float Near { get; private set; }

    public float Depth { get; private set; }

    /// <summary>Half the diagonal of the mesh's box, in metres.</summary>
    public float Radius { get; private set; }

    [MethodImpl(Kernel)]
    public void Draw(in Draw glass, double pixelsPerRadian, SoftwareRenderer renderer)
    {
        Mesh mesh = glass.Mesh;
        Vector3 center = Vector3.Transform((mesh.Low + mesh.High) / 2, glass.CameraFromMesh);
        OwnFromCamera = new Pose(Mat3.Facing(Vec3.From(center).Normalized()).Transposed(), default).ToMatrix();
        Matrix4x4 ownFromMesh = glass.CameraFromMesh * OwnFromCamera;
        (Vector2 reach, float near, float far) = (default, float.MaxValue, 0);
        for (int corner = 0; corner < 8; corner++)
        {
            Vector3 p = Vector3.Transform(mesh.Corner(corner), ownFromMesh);
            (reach, near, far) =
                (Vector2.Max(reach, Vector2.Abs(p.AsVector2() / p.Z)), Math.Min(near, p.Z), Math.Max(far, p.Z));
        }

        (Map, Near, Depth, Scale) = (null, near, far - near, new Vector2(0.49f) / reach);
        Radius = Vector3.TransformNormal(mesh.High - mesh.Low, ownFromMesh).Length() / 2;
        if (!mesh.IsClosed || glass.Surface.IsThin || !(near > 0.02f * far && Depth > 0))
            return;

        int size = 2 * Math.Max(reach.X, reach.Y) * pixelsPerRadian > LargePixels ? 1 : 0;
        RayMap view = Views[size].Value;
        (Map, Imaging.Frame canvas) = _targets[size] ??= Target(view.Width);
        TextureLevel level = Map.Texture.Levels[0];
        Array.Clear(level.Texels);
        _surface.Color = new(Near, 1 / Depth, 0, 1);
        Draw backs = glass with
        {
            Surface = _surface,
            Real = null,
            CameraFromMesh = ownFromMesh * Matrix4x4.CreateScale(2 * Scale.X, 2 * Scale.Y, 1),
            NormalMatrix = glass.NormalMatrix * OwnFromCamera,
            Faces = Faces.Both ^ glass.Front,
        };
        renderer.DrawObjects([backs], view, canvas);
        level.Premultiply();
        Map.Texture.Touch();
    }

    private static (TextureMap, Imaging.Frame) Target(int side)
    {
        var texture = new Texture(side, side, reduced: false);
        return (new(texture, Wrap.Clamp, Wrap.Clamp), texture.Levels[0].AsFrame());
    }
}
