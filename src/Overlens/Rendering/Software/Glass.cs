using System.Numerics;
using Overlens.Rendering.Reflections;
using Overlens.Scenes;
using Overlens.Simd;

namespace Overlens.Rendering.Software;

/// <summary>
/// Glass that bends light twice (after Wyman, 2005). The way through the glass is estimated from its
/// thickness along the view and the normals at both ends of that, in a way that is exact for balls and for slabs.
/// </summary>
internal static class Glass
{
    /// <summary>
    /// Nothing says how far the world is. A ray ends on the marker's plane, but after no fewer of the object's radii
    /// than this, which keeps the ground beyond a ball's focus, and no farther than the object is from the eye.
    /// </summary>
    private const float LeastReach = 2.5f;

    [MethodImpl(Kernel)]
    [SkipLocalsInit]
    public static void Apply<TWidth>(in Draw draw, ref Fragment<TWidth> f, in Wide<float, TWidth> lanes)
        where TWidth : unmanaged
    {
        Surface surface = draw.Surface;
        Bend(f.Ray, f.Normal, 1 / surface.Bending, out Vector3Wide<TWidth> inside);
        Crossing<TWidth> crossing = new() { Inside = inside, Exit = f.Ray * f.Distance };
        if (draw.Backs!.Map is not null)
            Cross(draw.Backs, f, ref crossing);

        // Blue bends more than red. The difference on the way in is too small to move the exit.
        See(draw, f, crossing, surface.Bending, lanes, out Vector3Wide<TWidth> seen);
        if (surface.Dispersion > 0)
        {
            See(draw, f, crossing, surface.Ior - surface.Dispersion / 2, lanes, out Vector3Wide<TWidth> red);
            See(draw, f, crossing, surface.Ior + surface.Dispersion / 2, lanes, out Vector3Wide<TWidth> blue);
            seen = new(red.X, seen.Y, blue.Z);
        }

        // The colour is what is left after the object's own size, or for a sheet after the sheet.
        Wide<float, TWidth> depth = draw.Backs.Map is null ? 1 : crossing.Length * (1 / draw.Backs.Radius);
        f.Color =
            seen * new Vector3Wide<TWidth>(f.Color.X.Power(depth), f.Color.Y.Power(depth), f.Color.Z.Power(depth));
        if (!surface.Fresnel)
            return;
        float headOn = (surface.Ior - 1) / (surface.Ior + 1);
        Wide<float, TWidth> share =
            Lighting.FifthPower((1 + f.Normal.Dot(f.Ray)).Clamp(0, 1)).MulAdd(1 - headOn * headOn, headOn * headOn);
        Mirrors.AddReflection(draw, ref f, new(share, share, share), lanes);
    }

    /// <summary>
    /// Snell's law at a surface whose normal faces the ray; where the ray can't pass, it is mirrored.
    /// </summary>
    [MethodImpl(Kernel)]
    private static void Bend<TWidth>(
        in Vector3Wide<TWidth> ray, in Vector3Wide<TWidth> normal, float ratio, out Vector3Wide<TWidth> bent)
        where TWidth : unmanaged
    {
        Wide<float, TWidth> cosine = (-normal.Dot(ray)).Max(0), left = (cosine * cosine - 1).MulAdd(ratio * ratio, 1);
        Wide<float, TWidth> passes = left >= 0;
        bent = normal.MulAdd(
            passes.Select(cosine * ratio - left.Max(0).Sqrt(), cosine * 2), ray * passes.Select(ratio, 1));
    }

    /// <summary>Moves the exit from the front surface to the back one.</summary>
    [MethodImpl(Kernel)]
    [SkipLocalsInit]
    private static void Cross<TWidth>(BackFaces backs, in Fragment<TWidth> f, ref Crossing<TWidth> crossing)
        where TWidth : unmanaged
    {
        Vector3Wide<TWidth> entry = crossing.Exit.Turned(backs.OwnFromCamera);
        Vector3Wide<TWidth> inside = crossing.Inside.Turned(backs.OwnFromCamera);
        BackPoint<TWidth> back = new() { Point = entry, Normal = inside };
        Find(backs, entry, ref back);
        Wide<float, TWidth> thickness = (back.Point.Z / entry.Z - 1).Max(0) * f.Distance;

        // The bent way is longer than the straight one by this factor in a ball, and shorter by it in a slab. A slab's
        // normals are opposite; a ball's are off that by twice the angle at which the view meets it.
        Wide<float, TWidth> facing = (-f.Normal.Dot(f.Ray)).Max(0.05f);
        Wide<float, TWidth> factor = (-f.Normal.Dot(crossing.Inside)).Max(0.05f) / facing;
        Wide<float, TWidth> round = ((1 + f.Normal.Turned(backs.OwnFromCamera).Dot(back.Normal)) / (facing * facing)
            .MulAdd(-2, 2.001f)).Clamp(0, 1);
        crossing.Length = ((factor - 1 / factor).MulAdd(round, 1 / factor) * thickness).Min(2 * backs.Radius);
        Find(backs, inside.MulAdd(crossing.Length, entry), ref back);
        crossing.Normal = (back.Normal * -1).Turned(Matrix4x4.Transpose(backs.OwnFromCamera));
        crossing.Exit = crossing.Inside.MulAdd(crossing.Length, crossing.Exit);
    }

    /// <summary>
    /// The back face on the line of sight through a point. Where there is none, the last one found stays.
    /// </summary>
    [MethodImpl(Kernel)]
    private static void Find<TWidth>(BackFaces backs, in Vector3Wide<TWidth> point, ref BackPoint<TWidth> back)
        where TWidth : unmanaged
    {
        Vector3Wide<TWidth> sight = point * (1 / point.Z);
        Texel<TWidth> texel = default;
        TextureSampler.Add(
            backs.Map!.Texture.Levels[0], backs.Map, sight.X.MulAdd(backs.Scale.X, 0.5f),
            sight.Y.MulAdd(backs.Scale.Y, 0.5f), 1, ref texel);
        Vector3Wide<TWidth> value = texel.Color * (1 / texel.Opacity);
        Wide<float, TWidth> x = (value.X - 0.5f) * (1 / BackFaces.NormalScale);
        Wide<float, TWidth> y = (value.Y - 0.5f) * (1 / BackFaces.NormalScale);
        Wide<float, TWidth> twice = 2 / x.MulAdd(x, y.MulAdd(y, 1)), found = texel.Opacity > 0.1f;
        back.Normal = Vector3Wide<TWidth>.Select(found, new(x * twice, y * twice, twice - 1), back.Normal);
        back.Point = Vector3Wide<TWidth>.Select(found, sight * value.Z.MulAdd(backs.Depth, backs.Near), back.Point);
    }

    /// <summary>
    /// What light of one index of refraction brings: from the frame if its ray ends in view, else from the cube.
    /// </summary>
    [MethodImpl(Kernel)]
    [SkipLocalsInit]
    private static void See<TWidth>(
        in Draw draw, in Fragment<TWidth> f, in Crossing<TWidth> crossing, float ior, in Wide<float, TWidth> lanes,
        out Vector3Wide<TWidth> color)
        where TWidth : unmanaged
    {
        Optics optics = draw.Optics!;
        Vector3Wide<TWidth> leaving = crossing.Inside;
        if (ior != draw.Surface.Bending)
            Bend(f.Ray, f.Normal, 1 / ior, out leaving);
        if (draw.Backs!.Map is not null)
            Bend(leaving, crossing.Normal, ior, out leaving);

        Wide<float, TWidth> spread =
            (f.Roughness * f.Roughness).MulAdd(Mirrors.RoughSpread / 4, f.Curving * (2 - 2 / ior));
        Texel<TWidth> shown = default;
        if (optics.Backdrop is { } backdrop)
        {
            Wide<float, TWidth> reach = Reach(draw, crossing.Exit, leaving, f.Distance);
            backdrop.Look(
                leaving.MulAdd(reach, crossing.Exit).Normalized(), spread * reach / (reach + f.Distance),
                    lanes, out shown);
        }

        color = shown.Color;
        Wide<float, TWidth> elsewhere = lanes & (shown.Opacity < 0.998f);
        if (elsewhere.MaskBits() == 0)
            return;
        optics.Cube.Sample(leaving.Turned(optics.CubeFromCamera), spread, elsewhere, out Vector3Wide<TWidth> around);
        around *= optics.Gain;
        color = around.MulAdd((1 - shown.Opacity) & elsewhere, color);
    }

    [MethodImpl(Inline)]
    private static Wide<float, TWidth> Reach<TWidth>(
        in Draw draw, in Vector3Wide<TWidth> from, in Vector3Wide<TWidth> ray, Wide<float, TWidth> distance)
        where TWidth : unmanaged
    {
        if (draw.Stage.CameraFromGround is not { } ground)
            return distance;
        Wide<float, TWidth> height = (from - ground.Translation).Dot(draw.Stage.Up);
        Wide<float, TWidth> fall = (-ray.Dot(draw.Stage.Up)).Max(1e-4f);
        return (height / fall).Max(LeastReach * draw.Backs!.Radius).Min(distance);
    }

    /// <summary>
    /// A ray's way through the glass, in the camera's frame; the normal is the back face's, pointing inwards.
    /// </summary>
    private struct Crossing<TWidth>
        where TWidth : unmanaged
    {
        public Vector3Wide<TWidth> Inside, Exit, Normal;
        public Wide<float, TWidth> Length;
    }

    private struct BackPoint<TWidth>
        where TWidth : unmanaged
    {
        public Vector3Wide<TWidth> Point, Normal;
    }
}
