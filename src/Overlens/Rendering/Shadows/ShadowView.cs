using System.Numerics;
using Overlens.Geometry;
using Overlens.Scenes;

namespace Overlens.Rendering.Shadows;

/// <summary>
/// Where a stage's first light throws points on a plane: the ground if it shines on that, else one that faces it. The
/// result is in texels, the height above the plane too. The texels keep their places while things move among them.
/// </summary>
internal struct ShadowView
{
    /// <summary>A light lower than this sine of its elevation throws no shadow on the ground.</summary>
    public const float LowestLight = 0.15f;

    /// <summary>The share of the casters' size up to which they darken what is under them.</summary>
    private const float ContactShare = 0.25f;

    /// <summary>What is lower than this share of its size lies on the ground, and casts nothing.</summary>
    private const float FlatShare = 0.002f;

    /// <summary>Pixels to a texel and the most texels a side, of a soft shadow and of a hard one.</summary>
    private const float SoftPixels = 2.5f, SoftSide = 228, HardPixels = 0.6f, HardSide = 1500;

    /// <summary>Radians: a smaller light gets ever finer texels.</summary>
    private const float SoftLight = 0.1f;

    public Matrix4x4 PlaneFromCamera;

    /// <summary>Both are projective: one along the light, the other straight down.</summary>
    public Matrix4x4 ThrownFromCamera, DroppedFromCamera;

    /// <summary>The plane's place of the first texel's corner, and a texel's side, in metres.</summary>
    public Vector2 Origin;
    public float Texel;

    /// <summary>The width is a multiple of 16.</summary>
    public int Width, Height;

    /// <summary>The casters' least and greatest height, and that up to which they darken what is under them.</summary>
    public float Bottom, Top, Contact;

    /// <summary>The penumbra's half width for each texel of height between a caster and its shadow.</summary>
    public float Spread;

    /// <summary>The sine of the light's angle with the plane.</summary>
    public float Elevation;

    public bool IsGround;

    /// <summary>Whether a draw throws shadows. What is around the eye would put everything in the shade.</summary>
    public static bool Casts(in Draw draw)
    {
        if (draw.Surface.Kind is SurfaceKind.Unlit or SurfaceKind.Phantom)
            return false;
        Vector3 eye = Matrix4x4.Transpose(draw.NormalMatrix).Translation;
        if (Vector3.Clamp(eye, draw.Mesh.Low, draw.Mesh.High) == eye)
            return false;
        if (draw.Stage.CameraFromGround is null)
            return true;
        (Vector3 low, Vector3 high) = Box(draw, draw.Stage.GroundFromCamera);
        return high.Z > FlatShare * (high - low).Length();
    }

    /// <summary>The box around a draw after a projective map.</summary>
    public static (Vector3 Low, Vector3 High) Box(in Draw draw, in Matrix4x4 fromCamera)
    {
        (Vector3 low, Vector3 high) = (new(float.MaxValue), new(float.MinValue));
        Matrix4x4 fromMesh = draw.CameraFromMesh * fromCamera;
        for (int corner = 0; corner < 8; corner++)
        {
            Vector4 p = Vector4.Transform(draw.Mesh.Corner(corner), fromMesh);
            Vector3 place = p.W > 0 ? p.AsVector3() / p.W : new(float.NaN);
            (low, high) = (Vector3.Min(low, place), Vector3.Max(high, place));
        }

        return (low, high);
    }

    /// <summary>False if there are no casters, or the light is among them.</summary>
    public bool Fit(Stage stage, ReadOnlySpan<Draw> casters, float pixelsPerRadian)
    {
        (Vector3 low, Vector3 high) = Box(casters, Matrix4x4.Identity);
        (Light light, Vector3 center) = (stage.Lights[0], (low + high) / 2);
        Vector3 towards = Vector3.Normalize(light.Place.AsVector3() - center * light.Place.W);
        if (casters.IsEmpty || !float.IsFinite(towards.X))
            return false;
        float hardness = Math.Max(1 - light.Softness / SoftLight, 0);
        float texel = center.Length() / pixelsPerRadian * float.Lerp(SoftPixels, HardPixels, hardness);
        float side = float.Lerp(SoftSide, HardSide, hardness * hardness);
        IsGround = stage.CameraFromGround is not null && Vector3.Dot(towards, stage.Up) > LowestLight
            && Fit(stage.GroundFromCamera, light, towards, casters, texel, side);
        return IsGround || Fit(
            new Pose(Mat3.Facing(Vec3.From(towards)), Vec3.From(center)).Inverse().ToMatrix(), light, towards, casters,
            texel, side);
    }

    private static (Vector3 Low, Vector3 High) Box(ReadOnlySpan<Draw> draws, in Matrix4x4 fromCamera)
    {
        (Vector3 low, Vector3 high) = (new(float.MaxValue), new(float.MinValue));
        foreach (ref readonly Draw draw in draws)
        {
            (Vector3 ownLow, Vector3 ownHigh) = Box(draw, fromCamera);
            (low, high) = (Vector3.Min(low, ownLow), Vector3.Max(high, ownHigh));
        }

        return (low, high);
    }

    private bool Fit(
        in Matrix4x4 planeFromCamera, in Light light, Vector3 towards, ReadOnlySpan<Draw> casters, float texel,
        float side)
    {
        Vector4 place = Vector4.Transform(light.Place, planeFromCamera);
        Matrix4x4 along = Matrix4x4.Identity;
        along.Z = new(-place.X / place.Z, -place.Y / place.Z, 1, -place.W / place.Z);
        (Vector3 low, Vector3 high) = Box(casters, planeFromCamera);
        if (!(place.Z > 1.2f * high.Z * place.W))
            return false;

        (PlaneFromCamera, Elevation) = (planeFromCamera, Vector3.TransformNormal(towards, planeFromCamera).Z);
        Spread = MathF.Tan(light.Softness / 2) / Math.Max(Elevation, 0.5f);
        float contact = ContactShare * Math.Min(Math.Max(high.X - low.X, high.Y - low.Y), 4 * (high.Z - low.Z) + texel);
        (Vector3 first, Vector3 last) = Box(casters, planeFromCamera * along);
        Vector2 blur = new(GroundShadow.Reach * Spread / 2 * Math.Max(last.Z, 0));
        Vector2 around = new(GroundShadow.Reach * GroundShadow.ContactSpread * contact / 2);
        Vector2 from = Vector2.Min(first.AsVector2() - blur, low.AsVector2() - around);
        Vector2 size = Vector2.Max(last.AsVector2() + blur, high.AsVector2() + around) - from;

        // The finest texels would make a small thing's map large, and the coarsest a far one's crude.
        texel = Math.Clamp(texel, Math.Max(size.X, size.Y) / side, Math.Max(size.X, size.Y) / 32);
        Texel = MathF.Pow(2, MathF.Ceiling(2 * MathF.Log2(texel)) / 2);
        if (!(Texel > 0 && float.IsFinite(Texel + size.X + size.Y)))
            return false;

        const int Rim = 4;
        Origin = new Vector2(MathF.Floor(from.X / Texel) - Rim, MathF.Floor(from.Y / Texel) - Rim) * Texel;
        (Width, Height) = (((int)(size.X / Texel) + 2 * Rim + 17) & -16, (int)(size.Y / Texel) + 2 * Rim + 2);
        (Bottom, Top, Contact) = (first.Z / Texel, last.Z / Texel, contact / Texel);
        Matrix4x4 toTexels = Matrix4x4.CreateTranslation(-Origin.X, -Origin.Y, 0) * Matrix4x4.CreateScale(1 / Texel);
        (ThrownFromCamera, DroppedFromCamera) = (planeFromCamera * along * toTexels, planeFromCamera * toTexels);
        return true;
    }
}
