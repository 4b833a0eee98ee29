using System.Numerics;
using Overlens.Rendering.Matching;
using Overlens.Scenes;
using Overlens.Simd;

namespace Overlens.Rendering.Software;

/// <summary>A point of a surface in each lane, as the light meets it.</summary>
internal struct Fragment<TWidth>
    where TWidth : unmanaged
{
    /// <summary>The unit direction from the eye.</summary>
    public Vector3Wide<TWidth> Ray;
    public Wide<float, TWidth> Distance;

    /// <summary>Of unit length, on the eye's side.</summary>
    public Vector3Wide<TWidth> Normal;

    /// <summary>Encoded; after shading, the colour to show.</summary>
    public Vector3Wide<TWidth> Color;
    public Wide<float, TWidth> Opacity;
    public Vector3Wide<TWidth> Emissive, Reflectance;
    public Wide<float, TWidth> Metallic, Roughness, Occlusion;

    /// <summary>The share of the first light that reaches it.</summary>
    public Wide<float, TWidth> Sunlit;

    /// <summary>Radians by which the normal turns from one pixel to the next. Set for surfaces that mirror.</summary>
    public Wide<float, TWidth> Curving;

    /// <summary>The encoded colour of what it mirrors, if it has surroundings to look that up in.</summary>
    public Vector3Wide<TWidth> Mirrored;

    /// <summary>The unit direction to a light.</summary>
    [MethodImpl(Inline)]
    public readonly Vector3Wide<TWidth> Towards(in Light light) =>
        Ray.MulAdd(Distance * -light.Place.W, light.Place.AsVector3()).Normalized();
}

/// <summary>
/// glTF's metal-rough model: Lambert's diffuse term and a GGX highlight for each light, and ambient light from a sky
/// above a ground. Light is added up on the squares of encoded values, which is near enough to linear and costs little.
/// </summary>
internal static class Lighting
{
    /// <summary>What varnish reflects when seen face on.</summary>
    private const float Varnish = 0.04f;

    /// <summary>A smoother highlight would be smaller than a pixel and sparkle.</summary>
    private const float LeastRoughness = 0.08f;

    /// <summary>A room is brighter in a mirror than its mean, since the lamps are in it.</summary>
    private const float MirroredGain = 1.6f;

    [MethodImpl(Kernel)]
    public static void Apply<TWidth>(in Draw draw, ref Fragment<TWidth> f)
        where TWidth : unmanaged
    {
        (Stage stage, Surface surface, Vector3Wide<TWidth> albedo) = (draw.Stage, draw.Surface, f.Color * f.Color);
        Wide<float, TWidth> reflectance = f.Reflectance.X.Max(f.Reflectance.Y).Max(f.Reflectance.Z);
        var material = new Response<TWidth>
        {
            Diffuse = albedo * (surface.IsGlossy ? 1 - reflectance : 1 - f.Metallic),
            Specular = (albedo - f.Reflectance).MulAdd(f.Metallic, f.Reflectance),
            Rim = reflectance.MulAdd(1 / Varnish, f.Metallic).Min(1),
            Roughness = f.Roughness.Max(LeastRoughness),
            Facing = (-f.Normal.Dot(f.Ray)).Max(0.01f),
        };
        if (surface.Sheen != default)
        {
            // Fibres catch all light, the more the flatter they are seen; rough ones from further in.
            Wide<float, TWidth> flat = 1 - material.Facing;
            Wide<float, TWidth> caught =
                (flat * flat * (1 - surface.Sheen.W) + flat.MulAdd(0.5f, 0.3f) * surface.Sheen.W) * 0.8f;
            material.Diffuse = ((Vector3Wide<TWidth>)surface.Sheen.AsVector3()).MulAdd(caught, material.Diffuse);
        }

        Vector3Wide<TWidth> sum = f.Emissive * f.Emissive;
        AddAll(stage, draw.Optics is not null, f, material, ref sum);
        if (surface.Coat.X > 0)
        {
            (material.Diffuse, material.Specular) = (default, new Vector3(Varnish * surface.Coat.X));
            (material.Rim, material.Roughness) = (surface.Coat.X, Math.Max(surface.Coat.Y, LeastRoughness));
            AddAll(stage, false, f, material, ref sum);
        }

        Tone tone = stage.Tone;
        sum = new Vector3Wide<TWidth>(sum.X.Sqrt(), sum.Y.Sqrt(), sum.Z.Sqrt()) * (tone.White - tone.Black)
            + tone.Black;
        f.Color = new(RollOff(sum.X, tone.Knee), RollOff(sum.Y, tone.Knee), RollOff(sum.Z, tone.Knee));
    }

    [MethodImpl(Inline)]
    private static void AddAll<TWidth>(
        Stage stage, bool surrounded, in Fragment<TWidth> f, in Response<TWidth> material, ref Vector3Wide<TWidth> sum)
        where TWidth : unmanaged
    {
        AddAmbient(stage, surrounded, f, material, ref sum);
        for (int i = 0; i < stage.Lights.Length; i++)
            AddDirect(stage.Lights[i], i == 0 ? f.Sunlit : 1, f, material, ref sum);
    }

    /// <summary>Bends what is over a knee towards 1, with no kink.</summary>
    [MethodImpl(Inline)]
    private static Wide<float, TWidth> RollOff<TWidth>(Wide<float, TWidth> x, float knee)
        where TWidth : unmanaged
    {
        Wide<float, TWidth> over = (x.Min(100) - knee).Max(0);
        return x.Min(knee) + over * (1 - knee) / (over + (1 - knee + 1e-6f));
    }

    [MethodImpl(Inline)]
    public static Wide<float, TWidth> FifthPower<TWidth>(Wide<float, TWidth> x)
        where TWidth : unmanaged => x * x * (x * x) * x;

    [MethodImpl(Kernel)]
    private static void AddAmbient<TWidth>(
        Stage stage, bool surrounded, in Fragment<TWidth> f, in Response<TWidth> material, ref Vector3Wide<TWidth> sum)
        where TWidth : unmanaged
    {
        Vector3Wide<TWidth> ground = stage.Ground, rise = stage.Sky - stage.Ground;
        Wide<float, TWidth> up = f.Normal.Dot(stage.Up), smooth = 1 - material.Roughness;

        // The smoother the surface, the sharper the horizon that it mirrors, and the more it mirrors at a grazing
        // angle.
        Wide<float, TWidth> mirroredUp =
            (material.Facing * 2).MulAdd(up, f.Ray.Dot(stage.Up)) / (material.Roughness * 2);
        Wide<float, TWidth> grazing = FifthPower(1 - material.Facing) * smooth * smooth;
        Vector3Wide<TWidth> mirrored = (surrounded
            ? f.Mirrored * f.Mirrored * (Vector3.One / (stage.Tone.White * stage.Tone.White))
            : rise.MulAdd(mirroredUp.MulAdd(0.5f, 0.5f).Clamp(0, 1), ground)) * MirroredGain;
        Vector3Wide<TWidth> light =
            material.Diffuse * rise.MulAdd(up.MulAdd(0.5f, 0.5f), ground) + mirrored * material.Fresnel(grazing);
        sum = light.MulAdd(f.Occlusion, sum);
    }

    [MethodImpl(Kernel)]
    private static void AddDirect<TWidth>(
        in Light light, in Wide<float, TWidth> reaching, in Fragment<TWidth> f, in Response<TWidth> material,
        ref Vector3Wide<TWidth> sum)
        where TWidth : unmanaged
    {
        Vector3Wide<TWidth> towards = light.Place.AsVector3();
        Wide<float, TWidth> falloff = 1;
        if (light.Place.W != 0)
        {
            towards = f.Ray.MulAdd(-f.Distance, towards);
            falloff = 1 / towards.Dot(towards);
            towards *= falloff.Sqrt();
        }

        Vector3Wide<TWidth> halfway = (towards - f.Ray).Normalized();
        Wide<float, TWidth> lit = f.Normal.Dot(towards).Max(0), aligned = f.Normal.Dot(halfway).Max(0);
        Wide<float, TWidth> alpha = material.Roughness * material.Roughness;
        Wide<float, TWidth> spread = (aligned * aligned).MulAdd(alpha * alpha - 1, 1);

        // π·D·V, with Hammon's approximation of Smith's visibility.
        Wide<float, TWidth> masking = (lit + material.Facing).MulAdd(alpha, lit * material.Facing * 2 * (1 - alpha));
        Wide<float, TWidth> highlight = alpha * alpha / (spread * spread * masking * 2);
        Vector3Wide<TWidth> reflected =
            material.Fresnel(FifthPower((1 - halfway.Dot(towards)).Max(0))).MulAdd(highlight, material.Diffuse);
        sum = (reflected * (Vector3Wide<TWidth>)light.Power).MulAdd(lit * falloff * reaching, sum);
    }

    private struct Response<TWidth>
        where TWidth : unmanaged
    {
        public Vector3Wide<TWidth> Diffuse, Specular;

        /// <summary>The roughness, and the cosine between the normal and the way to the eye.</summary>
        public Wide<float, TWidth> Roughness, Facing;

        /// <summary>What it reflects edge on.</summary>
        public Wide<float, TWidth> Rim;

        [MethodImpl(Inline)]
        public readonly Vector3Wide<TWidth> Fresnel(Wide<float, TWidth> grazing) =>
            Specular.MulAdd(1 - grazing, new Vector3Wide<TWidth>(Rim, Rim, Rim) * grazing);
    }
}
