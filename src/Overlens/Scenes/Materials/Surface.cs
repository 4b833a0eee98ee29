using System.Numerics;
using Overlens.Styles;

namespace Overlens.Scenes;

internal enum SurfaceKind
{
    /// <summary>glTF's metal-rough material.</summary>
    Lit,
    Unlit,

    /// <summary>Hides what is behind it, and shows the video.</summary>
    Phantom,

    /// <summary>Shows its surroundings, times its colour.</summary>
    Mirror,
    Glass,

    /// <summary>
    /// Not for scenes: what a renderer draws the far side of glass with. Its colour holds the near z and one over the
    /// depth.
    /// </summary>
    BackFaces,
}

/// <summary>What a surface's opacity does, as in glTF.</summary>
internal enum AlphaMode
{
    Opaque,
    Mask,
    Blend,
}

internal enum Wrap
{
    Repeat,
    Clamp,
    Mirror,
}

/// <summary>
/// A texture and what lies beyond its edges. It is filtered trilinearly, but the texels of a blocky one show as
/// squares where they are larger than pixels.
/// </summary>
internal sealed record TextureMap(
    Texture Texture, Wrap WrapU = Wrap.Repeat, Wrap WrapV = Wrap.Repeat, bool Blocky = false)
{
    /// <summary>Whether it lies on a mesh's second texture coordinates.</summary>
    public bool OnSecondSet { get; init; }

    /// <summary>From those of the mesh to its own; null if they are the same.</summary>
    public Matrix3x2? Placing { get; init; }
}

/// <summary>
/// A material as renderers take it, from a scene or from a model file. Colours are encoded (gamma) values, and each
/// map multiplies its factor. Maps need a mesh with texture coordinates; the normal map uses the first as they are.
/// </summary>
internal sealed record Surface
{
    public SurfaceKind Kind { get; set; }

    /// <summary>Red, green, blue and opacity. The vertices' colours multiply it too.</summary>
    public Vector4 Color { get; set; } = new(0.8f, 0.8f, 0.8f, 1);

    public AlphaMode Alpha { get; set; }

    /// <summary>With <see cref="AlphaMode.Mask"/>, the least opacity that is drawn.</summary>
    public float Cutoff { get; set; } = 0.5f;

    public float Metallic { get; set; }

    public float Roughness { get; set; } = 0.45f;

    public Vector3 Emissive { get; set; }

    /// <summary>What it reflects face on where it is not metal, in linear light.</summary>
    public Vector3 Reflectance { get; set; } = new(0.04f);

    /// <summary>Whether <see cref="MetalRoughMap"/> has that instead, encoded, and in alpha the glossiness.</summary>
    public bool IsGlossy { get; set; }

    /// <summary>Of cloth: the linear colour of its grazing fibres, and their roughness.</summary>
    public Vector4 Sheen { get; set; }

    /// <summary>The strength of a clear varnish, and its roughness.</summary>
    public Vector2 Coat { get; set; }

    /// <summary>
    /// Of glass: the share of light that it lets through where it is not metal. <see cref="OcclusionMap"/> multiplies
    /// it.
    /// </summary>
    public float Transmission { get; set; } = 1;

    /// <summary>Of glass: whether it is a thin wall, which bends no light.</summary>
    public bool IsThin { get; set; }

    /// <summary>Whether it is glass of which some is lit as well.</summary>
    public bool IsPartlyGlass => Kind == SurfaceKind.Glass
        && (Transmission < 1 || Metallic > 0 || OcclusionMap is not null);

    /// <summary>The index by which it bends light.</summary>
    public float Bending => IsThin ? 1 : Ior;

    /// <summary>Whether triangles are seen from behind, with their normals reversed.</summary>
    public bool DoubleSided { get; set; } = true;

    /// <summary>Of glass: the index of refraction.</summary>
    public float Ior { get; set; } = 1.5f;

    /// <summary>Of glass: how much higher the index is for blue than for red.</summary>
    public float Dispersion { get; set; }

    /// <summary>Of glass: whether it also mirrors, the more the flatter it is seen.</summary>
    public bool Fresnel { get; set; } = true;

    /// <summary>Whether it shows its surroundings. What a non-metal mirrors is too faint to need them.</summary>
    public bool Mirrors => Kind is SurfaceKind.Mirror or SurfaceKind.Glass
        || (Kind == SurfaceKind.Lit && (Metallic > 0 || Vector3.Sum(Reflectance) > 0.6f));

    /// <summary>If it is lit, a ramp to take the light's place.</summary>
    public Paint? Paint { get; set; }

    public Outline? Outline { get; set; }

    public TextureMap? ColorMap { get; set; }

    /// <summary>Roughness in green, metalness in blue.</summary>
    public TextureMap? MetalRoughMap { get; set; }

    /// <summary>In tangent space: red towards rising u, green towards falling v.</summary>
    public TextureMap? NormalMap { get; set; }

    public float NormalScale { get; set; } = 1;

    /// <summary>The share of ambient light in red.</summary>
    public TextureMap? OcclusionMap { get; set; }

    public TextureMap? EmissiveMap { get; set; }
}
