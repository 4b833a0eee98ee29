using System.Numerics;
using Overlens.Imaging;
using Overlens.Scenes;

namespace Overlens.Rendering;

/// <summary>
/// Soft shadows on the markers' planes. Each is painted into a small texture and laid on the ground as an ordinary
/// blended square, so every renderer has them. It is the blurred silhouette from the first light, fading with height,
/// and a darker patch under whatever is close to the ground. Unlit things and phantoms cast none.
/// </summary>
internal sealed class GroundShadows
{
    /// <summary>A light lower than this sine of its elevation would throw shadows far off the table.</summary>
    private const float LowestLight = 0.45f;

    /// <summary>
    /// Shares of the shadow's extent: the room left for its blur, and its lift over things that lie on the ground.
    /// </summary>
    private const float BlurRoom = 0.16f, Lift = 0.001f;

    /// <summary>Share of the extent: things lower than this darken the ground under them.</summary>
    private const float ContactHeight = 0.12f;

    /// <summary>The thrown shadow beside the one underneath, and what is left of it for the highest point.</summary>
    private const float CastDarkness = 0.75f, FarDarkness = 0.45f;

    /// <summary>Glass lets most light through.</summary>
    private const float GlassDarkness = 0.45f;

    private readonly List<Surface> _surfaces = [];
    private readonly ShadowCanvas _cast = new(), _contact = new();
    private Vector3[] _points = [];

    /// <summary>The shadow of a stage's draws, on the unit square; null if there is none.</summary>
    /// <param name="slot">A number for the shadow that no other has in this frame.</param>
    /// <param name="stage">The stage.</param>
    /// <param name="draws">All draws of the frame.</param>
    public (Surface Surface, Matrix4x4 CameraFromSquare)? Cast(int slot, Stage stage, ReadOnlySpan<Draw> draws)
    {
        if (stage.Shadow <= 0 || stage.CameraFromGround is not { } cameraFromGround
            || !Matrix4x4.Invert(cameraFromGround, out Matrix4x4 groundFromCamera))
            return null;
        Vector2 drift = Drift(Vector4.Transform(stage.Lights[0].Place, groundFromCamera).AsVector3());
        (Vector3 low, Vector3 high) = Extent(stage, draws, groundFromCamera, drift);
        float side = Math.Max(high.X - low.X, high.Y - low.Y) * (1 + 2 * BlurRoom);
        if (!(high.Z > Lift * side && side > 0))
            return null;

        Vector2 center = (low + high).AsVector2() / 2;
        Matrix4x4 canvasFromCamera = groundFromCamera * Matrix4x4.CreateTranslation(
            side / 2 - center.X, -side / 2 - center.Y, 0)
            * Matrix4x4.CreateScale(ShadowCanvas.Side / side, -ShadowCanvas.Side / side, ShadowCanvas.Side / side);
        _cast.Clear();
        _contact.Clear();
        foreach (ref readonly Draw draw in draws)
        {
            if (Casts(draw, stage))
                Paint(draw, draw.CameraFromMesh * canvasFromCamera, new(drift.X, -drift.Y),
                    high.Z * ShadowCanvas.Side / side);
        }

        // Most of the canvas is clear, and a clear pixel costs as much to draw as any, so the square is cut to the
        // rest.
        _cast.Blur();
        _contact.Blur();
        if (_cast.LayOver(_contact, CastDarkness) is not { } box)
            return null;
        Vector2 size = new Vector2(box.Width, box.Height) * (side / ShadowCanvas.Side);
        center += new Vector2(box.Left + box.Right - ShadowCanvas.Side, ShadowCanvas.Side - box.Top - box.Bottom)
            * (side / ShadowCanvas.Side / 2);
        Matrix4x4 groundFromSquare =
            Matrix4x4.CreateScale(size.X, size.Y, side) * Matrix4x4.CreateTranslation(center.X, center.Y, Lift * side);
        return (Develop(slot, stage.Shadow, box), groundFromSquare * cameraFromGround);
    }

    private static bool Casts(in Draw draw, Stage stage) =>
        draw.Stage == stage && draw.Surface.Kind is not (SurfaceKind.Unlit or SurfaceKind.Phantom);

    /// <summary>How far a shadow moves along the ground for each unit of height.</summary>
    private static Vector2 Drift(Vector3 towardsLight)
    {
        Vector3 unit = towardsLight == default ? Vector3.UnitZ : Vector3.Normalize(towardsLight);
        return -unit.AsVector2() / Math.Max(unit.Z, LowestLight);
    }

    /// <summary>The box around the casters and their shadows, on the ground.</summary>
    private static (Vector3 Low, Vector3 High) Extent(
        Stage stage, ReadOnlySpan<Draw> draws, in Matrix4x4 groundFromCamera, Vector2 drift)
    {
        (Vector3 low, Vector3 high) = (new(float.MaxValue), new(float.MinValue));
        foreach (ref readonly Draw draw in draws)
        {
            for (int corner = 0; corner < 8 && Casts(draw, stage); corner++)
            {
                Vector3 p = Vector3.Transform(
                    Vector3.Transform(draw.Mesh.Corner(corner), draw.CameraFromMesh), groundFromCamera);
                Vector3 thrown = p + new Vector3(drift * Math.Max(p.Z, 0), 0);
                (low, high) = (Vector3.Min(low, Vector3.Min(p, thrown)), Vector3.Max(high, Vector3.Max(p, thrown)));
            }
        }

        return (low, high);
    }

    [MethodImpl(Kernel)]
    private void Paint(in Draw draw, in Matrix4x4 canvasFromMesh, Vector2 drift, float top)
    {
        (int[] vertices, int[] indices) = draw.Mesh.Sketch;
        if (_points.Length < vertices.Length)
            _points = new Vector3[2 * vertices.Length];
        for (int i = 0; i < vertices.Length; i++)
            _points[i] = Vector3.Transform(draw.Mesh.Positions[vertices[i]], canvasFromMesh);

        // A closed mesh is covered by the half of its triangles that faces the ground.
        float facing = draw.Mesh.IsClosed ? canvasFromMesh.GetDeterminant() : 0;
        float darkness = draw.Surface.Kind == SurfaceKind.Glass ? GlassDarkness
            : draw.Surface.Alpha == AlphaMode.Blend ? draw.Surface.Color.W : 1;
        float fade = (1 - FarDarkness) / top, contactFade = 1 / (ContactHeight * ShadowCanvas.Side);
        for (int i = 0; i < indices.Length; i += 3)
        {
            (Vector3 a, Vector3 b, Vector3 c) = (_points[indices[i]], _points[indices[i + 1]], _points[indices[i + 2]]);
            if (a.Z < -1 && b.Z < -1 && c.Z < -1)
                continue;
            _cast.Fill(Shade(a, drift, fade), Shade(b, drift, fade), Shade(c, drift, fade), facing);
            _contact.Fill(
                Shade(a, default, contactFade), Shade(b, default, contactFade), Shade(c, default, contactFade), facing);
        }

        Vector3 Shade(Vector3 p, Vector2 shift, float loss)
        {
            float height = float.MaxNative(p.Z, 0);
            return new(p.AsVector2() + shift * height, darkness * (1 - loss * height));
        }
    }

    private Surface Develop(int slot, float strength, PixelBox box)
    {
        while (_surfaces.Count <= slot)
        {
            var texture = new Texture(ShadowCanvas.Side, ShadowCanvas.Side, reduced: false);
            _surfaces.Add(new()
            {
                Kind = SurfaceKind.Unlit,
                Alpha = AlphaMode.Blend,
                DoubleSided = false,
                ColorMap = new(texture, Wrap.Clamp, Wrap.Clamp),
            });
        }

        Surface surface = _surfaces[slot];
        surface.Color = new(0, 0, 0, Math.Min(strength, 1));
        _cast.Stretch(box, surface.ColorMap!.Texture.Levels[0]);
        surface.ColorMap.Texture.Changed();
        return surface;
    }
}
