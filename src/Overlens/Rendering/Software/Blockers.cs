using System.Numerics;
using Overlens.Rendering.Shadows;
using Overlens.Scenes;
using Overlens.Simd;

namespace Overlens.Rendering.Software;

/// <summary>What lies between a fragment and its first light, and between it and the eye.</summary>
internal static unsafe class Blockers
{
    /// <summary>The share of the ambient light that a caster keeps off what it touches.</summary>
    private const float Contact = 0.75f;

    /// <summary>
    /// Points of the unit disc that spread evenly in any direction, as a sunflower's seeds do, with their radius and
    /// their weight. The outer ones count less, so that the penumbra starts gently.
    /// </summary>
    public static Vector4[] Taps { get; } = Sunflower(12);

    /// <summary>Sets how much of the first light reaches a fragment, and takes from its ambient light.</summary>
    [MethodImpl(Kernel)]
    [SkipLocalsInit]
    public static void Apply<TWidth>(
        ShadowMap map, in Light light, in Wide<float, TWidth> lanes, ref Fragment<TWidth> f)
        where TWidth : unmanaged
    {
        Wide<float, TWidth> facing = f.Normal.Dot(f.Towards(light)), asked = lanes & (facing > 0);
        if (asked.MaskBits() == 0)
            return;
        (Vector3Wide<TWidth> point, Matrix4x4 planes) = (f.Ray * f.Distance, map.Planes);
        Wide<float, TWidth> scale = 1 / (point.Dot(planes.W.AsVector3()) + planes.M44).Max(1e-3f);
        Wide<float, TWidth> x = (point.Dot(planes.X.AsVector3()) + planes.M14) * scale;
        Wide<float, TWidth> y = (point.Dot(planes.Y.AsVector3()) + planes.M24) * scale;
        Wide<float, TWidth> height = (point.Dot(planes.Z.AsVector3()) + planes.M34) * scale - map.Bottom;

        TextureLevel level = map.Map.Texture.Levels[0];
        Texel<TWidth> around = default;
        TextureSampler.Add(
            level, map.Map, x.Clamp(1, map.Last.X + 1) * (1f / level.Width),
            y.Clamp(1, map.Last.Y + 1) * (1f / level.Height), 1, ref around);
        Wide<float, TWidth> gap = around.Color.Z * map.Range - height;
        asked &= (gap > -0.5f) & (around.Color.Z > 0);
        if (asked.MaskBits() == 0)
            return;

        // Each tap is compared with the surface's own plane there, and a little more the steeper that is.
        Wide<float, TWidth> radius = (gap * map.Spread).Clamp(Math.Min(20 * map.Spread, 1), ShadowMap.MostRadius);
        Wide<float, TWidth> steepness = 1 / facing.Max(0.15f);
        Wide<float, TWidth> byX =
            f.Normal.Dot(map.AlongColumns) * steepness, byY = f.Normal.Dot(map.AlongRows) * steepness;
        Wide<float, TWidth> slope = byX.Abs() + byY.Abs();
        Blocking<TWidth> sum = default;
        foreach (Vector4 tap in Taps)
        {
            Wide<float, TWidth> rise = byX.MulAdd(tap.X, byY.MulAdd(tap.Y, slope * (0.3f * tap.Z)));
            Compare(
                level, map.Last, radius.MulAdd(tap.X, x), radius.MulAdd(tap.Y, y), rise.MulAdd(radius, height + slope),
                map.Range, 8, tap.W, ref sum);
        }

        Wide<float, TWidth> share = sum.Share & asked;
        Wide<float, TWidth> close = (1 - sum.Gap / sum.Share.MulAdd(map.Contact, 1e-6f)).Clamp(0, 1);
        f.Sunlit = 1 - share;
        f.Occlusion *= 1 - (share * close * close * (facing * 4).Min(1) * Contact & asked);
    }

    /// <summary>How dark a phantom is, as a share of the darkest shadow on the ground.</summary>
    [MethodImpl(Inline)]
    public static Wide<float, TWidth> OnPhantom<TWidth>(in Light light, in Fragment<TWidth> f)
        where TWidth : unmanaged => 1 - f.Occlusion
        * (1 - (1 - f.Sunlit) * (f.Normal.Dot(f.Towards(light)) * 4).Clamp(0, 1) * GroundShadow.Thrown);

    /// <summary>Makes a fragment clear as far as something real is before it.</summary>
    [MethodImpl(Kernel)]
    [SkipLocalsInit]
    public static void Hide<TWidth>(RealDepth real, ref Fragment<TWidth> f)
        where TWidth : unmanaged
    {
        TextureLevel level = real.Map.Texture.Levels[0];
        real.Lens.Locate(f.Ray, out Wide<float, TWidth> u, out Wide<float, TWidth> v);
        Wide<float, TWidth> nearness = 1 / (f.Ray.Z * f.Distance).Max(0).MulAdd(1 - RealDepth.Tolerance, 1);
        Blocking<TWidth> sum = default;
        for (int tap = 0; tap < 4; tap++)
        {
            Compare(
                level, new(level.Width - 2, level.Height - 2), u.MulAdd(level.Width, 1.2f * (tap & 1) - 0.6f),
                v.MulAdd(level.Height, 0.6f * (tap & 2) - 0.6f), nearness, 1, RealDepth.Steepness, 0.2505f, ref sum);
        }

        // Rounding must not leave a trace of what is wholly hidden, nor take from what is not.
        f.Opacity *= (1.001f - sum.Share).Clamp(0, 1);
    }

    private static Vector4[] Sunflower(int count)
    {
        var taps = new Vector4[count];
        for (int i = 0; i < count; i++)
        {
            (float area, (float sin, float cos)) = ((i + 0.5f) / count, MathF.SinCos(2.4f * i));
            taps[i] = new(new Vector3(cos, sin, 1) * MathF.Sqrt(area), (1.7f - 1.4f * area) / count);
        }

        return taps;
    }

    /// <summary>Adds how far the four texels around a place, whose values span a range, are above a height.</summary>
    [MethodImpl(Kernel)]
    [SkipLocalsInit]
    private static void Compare<TWidth>(
        TextureLevel level, Vector2 last, in Wide<float, TWidth> x, in Wide<float, TWidth> y,
        in Wide<float, TWidth> height, float range, float steepness, float weight, ref Blocking<TWidth> sum)
        where TWidth : unmanaged
    {
        int* places = stackalloc int[Wide<int, TWidth>.Count];
        Wide<float, TWidth> across = (x - 0.5f).Clamp(0, last.X + 1), down = (y - 0.5f).Clamp(0, last.Y + 1);
        Wide<int, TWidth> column = across.Truncate().Clamp(0, (int)last.X), row = down.Truncate().Clamp(0, (int)last.Y);
        (row * level.Stride + column).Store(places);
        (across, down) = (across - column.ToFloats(), down - row.ToFloats());
        (Blocking<TWidth> total, Wide<float, TWidth> below) = (sum, -height);
        fixed (uint* texels = level.Texels)
        {
            for (int i = 0; i < 2; i++)
            {
                Moves<TWidth>.LoadNeighbours(texels + i * level.Stride, places, out TWidth left, out TWidth right);
                Wide<float, TWidth> both = (i == 0 ? 1 - down : down) * (weight / 255), ofRight = both * across;
                total.Add(new(left), both - ofRight, below, range / 65535, steepness);
                total.Add(new(right), ofRight, below, range / 65535, steepness);
            }
        }

        sum = total;
    }

    private struct Blocking<TWidth>
        where TWidth : unmanaged
    {
        /// <summary>The sum of the blockers' weights, and that of their weighted heights above the fragment.</summary>
        public Wide<float, TWidth> Share, Gap;

        [MethodImpl(Inline)]
        public void Add(
            Wide<int, TWidth> texel, Wide<float, TWidth> weight, Wide<float, TWidth> below, float unit, float steepness)
        {
            Wide<float, TWidth> gap = (texel & 0xFFFF).ToFloats().MulAdd(unit, below);
            weight *= texel.Byte(3).ToFloats() * (gap * steepness).Clamp(0, 1);
            (Share, Gap) = (Share + weight, weight.MulAdd(gap, Gap));
        }
    }
}
