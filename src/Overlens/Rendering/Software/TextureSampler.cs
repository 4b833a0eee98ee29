using Overlens.Scenes;
using Overlens.Simd;

namespace Overlens.Rendering.Software;

/// <summary>Texture coordinates in each lane, and how they change from one pixel to the next.</summary>
internal struct TexturePoint<TWidth>
    where TWidth : unmanaged
{
    public Wide<float, TWidth> U, V, UByX, VByX, UByY, VByY;
}

/// <summary>Red, green, blue and opacity from 0 to 1 in each lane.</summary>
internal struct Texel<TWidth>
    where TWidth : unmanaged
{
    public Vector3Wide<TWidth> Color;
    public Wide<float, TWidth> Opacity;
}

/// <summary>Trilinear filtering, as OpenGL defines it.</summary>
internal static unsafe class TextureSampler
{
    /// <summary>Samples the lanes that are set in <paramref name="lanes"/>; the others may hold anything.</summary>
    [MethodImpl(Kernel)]
    public static void Sample<TWidth>(
        TextureMap map, in TexturePoint<TWidth> at, Wide<float, TWidth> lanes, out Texel<TWidth> texel)
        where TWidth : unmanaged
    {
        TextureLevel[] levels = map.Texture.Levels;
        Wide<float, TWidth> width = levels[0].Width * (float)levels[0].Width;
        Wide<float, TWidth> height = levels[0].Height * (float)levels[0].Height;
        Wide<float, TWidth> footprint = (at.UByX * at.UByX).MulAdd(width, at.VByX * at.VByX * height)
            .Max((at.UByY * at.UByY).MulAdd(width, at.VByY * at.VByY * height));
        Wide<float, TWidth> u = Fold(at.U, map.WrapU), v = Fold(at.V, map.WrapV);
        if (map.Blocky)
        {
            Wide<float, TWidth> magnified = footprint <= 1;
            u = magnified.Select(Centred(u, levels[0].Width), u);
            v = magnified.Select(Centred(v, levels[0].Height), v);
        }

        SampleAt(map, u, v, footprint.Log2() * 0.5f, lanes, out texel);
    }

    /// <summary>Samples at a level of detail, mixing the two levels around it.</summary>
    [MethodImpl(Kernel)]
    public static void SampleAt<TWidth>(
        TextureMap map, in Wide<float, TWidth> u, in Wide<float, TWidth> v, in Wide<float, TWidth> level,
        in Wide<float, TWidth> lanes, out Texel<TWidth> texel)
        where TWidth : unmanaged
    {
        TextureLevel[] levels = map.Texture.Levels;
        Wide<float, TWidth> detail = level.Clamp(0, levels.Length - 1);
        texel = default;
        float finest = -lanes.Select(-detail, -levels.Length).Largest(), coarsest = (detail & lanes).Largest();
        for (int i = (int)finest; i < coarsest + 1 && i < levels.Length; i++)
            Add(levels[i], map, u, v, ShareOf(i, detail), ref texel);
    }

    [MethodImpl(Inline)]
    public static Wide<float, TWidth> ShareOf<TWidth>(int level, Wide<float, TWidth> detail)
        where TWidth : unmanaged => (1 - (detail - level).Abs()).Max(0);

    [MethodImpl(Inline)]
    private static Wide<float, TWidth> Fold<TWidth>(Wide<float, TWidth> t, Wrap wrap)
        where TWidth : unmanaged => wrap == Wrap.Mirror ? 1 - ((t * 0.5f).Floor().MulAdd(-2, t) - 1).Abs() : t;

    /// <summary>The middle of the texel that a point is in, where filtering mixes in no other.</summary>
    [MethodImpl(Inline)]
    private static Wide<float, TWidth> Centred<TWidth>(Wide<float, TWidth> t, int size)
        where TWidth : unmanaged => ((t * size).Floor() + 0.5f) * (1f / size);

    /// <summary>
    /// The texel before a point, which is inside the level whatever the point is, and the share of the next.
    /// </summary>
    [MethodImpl(Inline)]
    private static Wide<int, TWidth> Locate<TWidth>(
        Wide<float, TWidth> t, int size, Wrap wrap, out Wide<float, TWidth> share)
        where TWidth : unmanaged
    {
        t -= 0.5f / size;
        Wide<float, TWidth> place = wrap == Wrap.Repeat ? (t - t.Floor()) * size : (t * size).Clamp(0, size - 1);
        Wide<int, TWidth> texel = place.Truncate().Clamp(0, size - 1);
        share = (place - texel.ToFloats()).Max(0);
        return texel;
    }

    /// <summary>Adds a bilinear sample of one level, times a weight.</summary>
    [MethodImpl(Kernel)]
    [SkipLocalsInit]
    public static void Add<TWidth>(
        TextureLevel level, TextureMap map, in Wide<float, TWidth> u, in Wide<float, TWidth> v,
        in Wide<float, TWidth> weight, ref Texel<TWidth> sum)
        where TWidth : unmanaged
    {
        int* places = stackalloc int[Wide<int, TWidth>.Count];
        int stride = level.Stride;
        (Locate(v, level.Height, map.WrapV, out Wide<float, TWidth> down) * stride
            + Locate(u, level.Width, map.WrapU, out Wide<float, TWidth> across))
            .Store(places);
        Texel<TWidth> total = sum;
        Wide<float, TWidth> all = weight * (1 / 255f), lower = all * down;
        fixed (uint* texels = level.Texels)
        {
            AddRow(texels, places, all - lower, across, ref total);
            AddRow(texels + stride, places, lower, across, ref total);
        }

        sum = total;
    }

    /// <summary>
    /// A level of detail that mixes two levels only in the middle third between them, which spares most second samples.
    /// </summary>
    [MethodImpl(Inline)]
    public static Wide<float, TWidth> Favoured<TWidth>(Wide<float, TWidth> detail)
        where TWidth : unmanaged => detail.Floor() + (detail - detail.Floor()).MulAdd(3, -1).Clamp(0, 1);

    [MethodImpl(Inline)]
    private static void AddRow<TWidth>(
        uint* texels, int* places, Wide<float, TWidth> weight, Wide<float, TWidth> across, ref Texel<TWidth> sum)
        where TWidth : unmanaged
    {
        Moves<TWidth>.LoadNeighbours(texels, places, out TWidth left, out TWidth right);
        Wide<float, TWidth> ofRight = weight * across;
        Add(new(left), weight - ofRight, ref sum);
        Add(new(right), ofRight, ref sum);
    }

    [MethodImpl(Inline)]
    private static void Add<TWidth>(Wide<int, TWidth> texel, Wide<float, TWidth> weight, ref Texel<TWidth> sum)
        where TWidth : unmanaged
    {
        sum.Color = new Vector3Wide<TWidth>(
            texel.Byte(0).ToFloats(), texel.Byte(1).ToFloats(), texel.Byte(2).ToFloats()).MulAdd(weight, sum.Color);
        sum.Opacity = texel.Byte(3).ToFloats().MulAdd(weight, sum.Opacity);
    }
}
