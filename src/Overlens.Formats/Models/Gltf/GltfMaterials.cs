using System.Numerics;
using Overlens.Scenes;
using SharpGLTF.Schema2;
using AlphaMode = Overlens.Scenes.AlphaMode;
using Material = SharpGLTF.Schema2.Material;
using Texture = Overlens.Scenes.Texture;

namespace Overlens.Formats.Models;

/// <summary>Maps glTF's materials to surfaces.</summary>
internal sealed class GltfMaterials(GltfDocument document, ModelLoad load)
{
    /// <summary>The maps that only extensions have. Their factors are used without them.</summary>
    private static readonly string[] UnusedMaps =
        ["ClearCoat", "ClearCoatRoughness", "ClearCoatNormal", "SheenColor", "SheenRoughness", "SpecularColor",
            "SpecularFactor"];

    private readonly Dictionary<Material, (Look, int, int?)> _looks = [];
    private readonly Dictionary<Image, Texture?> _textures = [];

    /// <summary>The standard's is a rough white metal, in which shapes are hard to make out.</summary>
    private readonly Look _plain = new(new(), Matrix3x2.Identity);

    /// <summary>
    /// The set and the transform of the first map of the material being read, which a mesh gets as its first
    /// coordinates.
    /// </summary>
    private (int Set, Matrix3x2 Transform)? _coordinates;

    private int? _secondSet;

    /// <summary>From linear light to sRGB. Opacity stays as it is, and so does NaN.</summary>
    public static Vector4 Encode(Vector4 linear)
    {
        linear = Vector4.Clamp(linear, default, Vector4.One);
        return new(Channel(linear.X), Channel(linear.Y), Channel(linear.Z), linear.W);

        static float Channel(float value) =>
            value <= 0.0031308f ? 12.92f * value : 1 + 1.055f * (float.Pow(value, 1 / 2.4f) - 1);
    }

    public (Look Look, int TexCoordSet, int? SecondSet) LookOf(Material? material)
    {
        if (material is null)
            return (_plain, 0, null);
        if (_looks.TryGetValue(material, out (Look, int, int?) known))
            return known;
        (_coordinates, _secondSet) = (null, null);
        Surface surface = SurfaceOf(material);
        return _looks[material] =
            (new(surface, _coordinates?.Transform ?? Matrix3x2.Identity), _coordinates?.Set ?? 0, _secondSet);
    }

    private static Vector3 Tint(MaterialChannel? channel, float missing, float most = 1) => Vector3.Clamp(
        channel?.Parameters.Select(parameter => parameter.Value).OfType<Vector3>().DefaultIfEmpty(new(missing)).First()
            ?? new(missing),
        default, new(most));

    private static float Factor(MaterialChannel? channel, string name, float missing, float most = 1) =>
        channel?.Parameters.FirstOrDefault(parameter => parameter.Name == name)?.Value is float value
            ? Math.Clamp(value, 0, most)
            : missing;

    private static Wrap WrapOf(TextureWrapMode? mode) =>
        mode switch
        {
            TextureWrapMode.CLAMP_TO_EDGE => Wrap.Clamp,
            TextureWrapMode.MIRRORED_REPEAT => Wrap.Mirror,
            _ => Wrap.Repeat,
        };

    private Surface SurfaceOf(Material material)
    {
        MaterialChannel? glossy = material.FindChannel("SpecularGlossiness");
        MaterialChannel? color = material.FindChannel(glossy is null ? "BaseColor" : "Diffuse");
        MaterialChannel? metal = glossy is null ? material.FindChannel("MetallicRoughness") : null;
        MaterialChannel? normal = material.FindChannel("Normal"), emissive = material.FindChannel("Emissive");
        float glow = Factor(emissive, "EmissiveStrength", 1, ModelLimits.Magnitude);
        var surface = new Surface
        {
            Kind = material.Unlit ? SurfaceKind.Unlit : SurfaceKind.Lit,
            Color = Encode(color?.Color ?? Vector4.One),
            Alpha = material.Alpha switch
            {
                SharpGLTF.Schema2.AlphaMode.MASK => AlphaMode.Mask,
                SharpGLTF.Schema2.AlphaMode.BLEND => AlphaMode.Blend,
                _ => AlphaMode.Opaque,
            },
            Cutoff = material.AlphaCutoff,
            DoubleSided = material.DoubleSided,
            Metallic = Factor(metal, "MetallicFactor", glossy is null ? 1 : 0),
            Roughness = Factor(metal, "RoughnessFactor", 1 - Factor(glossy, "GlossinessFactor", 0)),
            Emissive = Encode((emissive?.Color ?? default) * glow).AsVector3(),
            NormalScale = Factor(normal, "NormalScale", 1, ModelLimits.Magnitude),
            IsGlossy = glossy is not null,
            NormalMap = MapOf(normal),
            ColorMap = MapOf(color),
            EmissiveMap = MapOf(emissive),
            MetalRoughMap = MapOf(metal ?? glossy),
        };

        // These factors are 1 so that the map decides; without it, all would glow white or be metal.
        if (emissive?.Texture is not null && surface.EmissiveMap is null)
            surface.Emissive = default;
        if (metal?.Texture is not null && surface.MetalRoughMap is null)
            surface.Metallic = 0;

        float ior = Math.Clamp(material.IndexOfRefraction, 1, 4), headOn = (ior - 1) / (ior + 1);
        surface.Reflectance = glossy is not null ? Tint(glossy, 1)
            : Vector3.Min(Tint(material.FindChannel("SpecularColor"), 1, 100) * (headOn * headOn), Vector3.One)
                * Factor(material.FindChannel("SpecularFactor"), "SpecularFactor", 1);
        if (material.FindChannel("SheenColor") is { } sheen)
            surface.Sheen = new(Tint(sheen, 0), Factor(material.FindChannel("SheenRoughness"), "RoughnessFactor", 0));
        surface.Coat = new(
            Factor(material.FindChannel("ClearCoat"), "ClearCoatFactor", 0),
            Factor(material.FindChannel("ClearCoatRoughness"), "RoughnessFactor", 0));
        foreach (string name in UnusedMaps.Where(name => material.FindChannel(name)?.Texture is not null))
            load.Warn($"a material's {name} map is left out.");

        // Metal lets no light through, whatever its transmission says.
        MaterialChannel? through = material.FindChannel("Transmission");
        float transmission = material.Unlit ? 0 : Factor(through, "TransmissionFactor", 0);
        if (transmission == 0 || surface is { Metallic: 1, MetalRoughMap: null })
        {
            surface.OcclusionMap = MapOf(material.FindChannel("Occlusion"));
            return surface;
        }

        (surface.Kind, surface.Ior, surface.Transmission, surface.OcclusionMap) =
            (SurfaceKind.Glass, ior, transmission, MapOf(through));
        surface.IsThin = Factor(material.FindChannel("VolumeThickness"), "ThicknessFactor", 0) == 0;
        if (!surface.IsThin)
        {
            surface.Color *= Encode(material.FindChannel("VolumeAttenuation")?.Color ?? Vector4.One);

            // glTF gives 20 over the Abbe number.
            surface.Dispersion = Math.Clamp((ior - 1) * material.Dispersion / 20, 0, 0.5f);
        }

        return surface;
    }

    private TextureMap? MapOf(MaterialChannel? given)
    {
        if (given is not { Texture: { } texture } channel
            || (texture.FallbackImage ?? texture.PrimaryImage) is not { } image)
            return null;

        // The rotation is anticlockwise in the picture, where v runs down.
        (int Set, Matrix3x2 Transform) own = channel.TextureTransform is { } t
            ? (t.TextureCoordinateOverride ?? channel.TextureCoordinate,
                Matrix3x2.CreateScale(t.Scale) * Matrix3x2.CreateRotation(-t.Rotation)
                    * Matrix3x2.CreateTranslation(t.Offset))
            : (channel.TextureCoordinate, Matrix3x2.Identity);
        (int set, Matrix3x2 first) = _coordinates ??= own;
        bool onFirst = Matrix3x2.Invert(first, out Matrix3x2 back) && own.Set == set || own == _coordinates;
        if (!onFirst && (_secondSet ??= own.Set) != own.Set)
        {
            load.Warn(
                $"a material's {channel.Key} map is left out, because it needs a third set of texture coordinates.");
            return null;
        }

        if (!_textures.TryGetValue(image, out Texture? decoded))
            _textures[image] = decoded = document.Decode(image);
        TextureSampler? sampler = texture.Sampler;
        bool blocky = sampler?.MagFilter == TextureInterpolationFilter.NEAREST;
        return decoded is null ? null : new(decoded, WrapOf(sampler?.WrapS), WrapOf(sampler?.WrapT), blocky)
        {
            OnSecondSet = !onFirst,
            Placing = !onFirst ? own.Transform : own.Transform == first ? null : back * own.Transform,
        };
    }
}
