using System.Numerics;
using Overlens.Rendering.Reflections;
using Overlens.Scenes;
using Overlens.Simd;

namespace Overlens.Rendering.Software;

/// <summary>What polished surfaces mirror: other virtual things, before the ground, before the cube.</summary>
internal static class Mirrors
{
    /// <summary>Radians that a fully rough surface blurs over.</summary>
    public const float RoughSpread = 1.2f;

    /// <summary>The lamp is a disc of this radius in radians, and this many times as bright as white.</summary>
    private const float LampAngle = 0.13f, LampPower = 12;

    /// <summary>
    /// A reflection fainter than this shows no detail, so the mean colour stands in and a look-up is spared.
    /// </summary>
    private const float FaintShare = 0.06f;

    /// <summary>Fills in what the surface mirrors.</summary>
    [MethodImpl(Kernel)]
    [SkipLocalsInit]
    public static void Reflect<TWidth>(
        in Draw draw, in Fragment<TWidth> f, in Wide<float, TWidth> lanes, out Vector3Wide<TWidth> color)
        where TWidth : unmanaged
    {
        Optics optics = draw.Optics!;
        Vector3Wide<TWidth> ray = f.Normal.MulAdd(f.Normal.Dot(f.Ray) * -2, f.Ray), point = f.Ray * f.Distance;
        Wide<float, TWidth> spread = (f.Roughness * f.Roughness).MulAdd(RoughSpread, f.Curving * 2);
        optics.Cube.Sample(ray.Turned(optics.CubeFromCamera), spread, lanes, out color);
        color *= optics.Gain;
        if (draw.Surface.Kind == SurfaceKind.Glass)
            return;

        Wide<float, TWidth> reach = optics.OthersReach;
        if (optics.ShowsGround)
        {
            Wide<float, TWidth> height = (point - draw.Stage.CameraFromGround!.Value.Translation).Dot(draw.Stage.Up);
            Wide<float, TWidth> fall = -ray.Dot(draw.Stage.Up), way = height.Max(0) / fall.Max(1e-3f);
            Wide<float, TWidth> share = (fall / (spread + 0.1f)).Clamp(0, 1) & lanes;
            reach = reach.Min(way);
            if ((share > 0).MaskBits() != 0)
            {
                Vector3Wide<TWidth> hit = ray.MulAdd(way, point);
                Wide<float, TWidth> nearness = 1 / hit.Dot(hit).Sqrt();
                optics.Backdrop!.Look(hit * nearness, spread * way * nearness, share > 0, out Texel<TWidth> ground);
                color = (ground.Color - color * ground.Opacity).MulAdd(share, color);
            }
        }

        if (optics.Others is not { } others)
            return;
        Panorama.Sample(
            others, ray.MulAdd(reach, point - optics.Center).Normalized(), spread, lanes, out Texel<TWidth> seen);
        color = color.MulAdd(1 - seen.Opacity, seen.Color);
    }

    /// <summary>
    /// Lays the share of the surroundings that a surface mirrors over its colour. A frame hardly ever shows the lamp,
    /// and nothing looks polished without one, so the first light is added; a panorama has its own.
    /// </summary>
    [MethodImpl(Kernel)]
    public static void AddReflection<TWidth>(
        in Draw draw, ref Fragment<TWidth> f, in Vector3Wide<TWidth> share, in Wide<float, TWidth> lanes)
        where TWidth : unmanaged
    {
        Vector3Wide<TWidth> mirrored = draw.Optics!.Cube.Mean * draw.Optics.Gain;
        Wide<float, TWidth> detail = share.X.Max(share.Y).Max(share.Z).MulAdd(2 / FaintShare, -2).Min(1);
        Wide<float, TWidth> shown = lanes & (detail > 0);
        if (shown.MaskBits() != 0)
        {
            Reflect(draw, f, shown, out Vector3Wide<TWidth> looked);
            mirrored = (looked - mirrored).MulAdd(detail & shown, mirrored);
        }

        Vector3Wide<TWidth> through = f.Color * f.Color, light = mirrored * mirrored;
        if (draw.Optics.Fold is not null)
            AddLamp(draw.Stage, f, ref light);
        light = ((light - through) * share + through).Min(Vector3.One);
        f.Color = new(light.X.Sqrt(), light.Y.Sqrt(), light.Z.Sqrt());
    }

    [MethodImpl(Kernel)]
    private static void AddLamp<TWidth>(Stage stage, in Fragment<TWidth> f, ref Vector3Wide<TWidth> light)
        where TWidth : unmanaged
    {
        Vector3Wide<TWidth> off = f.Normal.MulAdd(f.Normal.Dot(f.Ray) * -2, f.Ray) - f.Towards(stage.Lights[0]);
        Wide<float, TWidth> radius = (f.Roughness * f.Roughness).MulAdd(RoughSpread, f.Curving * 2 + LampAngle);
        Wide<float, TWidth> near = (1 - off.Dot(off) / (radius * radius)).Max(0);
        Wide<float, TWidth> power = near * near * near * (LampPower * LampAngle * LampAngle) / (radius * radius);
        light = ((Vector3Wide<TWidth>)(stage.Tone.White * stage.Tone.White)).MulAdd(power, light);
    }
}
