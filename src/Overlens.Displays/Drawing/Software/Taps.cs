using Overlens.Imaging;
using Overlens.Simd;

namespace Overlens.Displays;

/// <summary>
/// Colours a row of pixels with the mean of the taps that <see cref="Footprints"/> has planned, times the gain.
/// </summary>
internal static unsafe class Taps
{
    private const int EvenBytes = 0x00FF00FF, Opaque = 0xFF << 24;

    /// <summary>Words for one number about each tap of a register's pixels.</summary>
    private const int Room = Footprints.MostTaps * Footprints.MostTaps * Dispatch.MaxBytes / sizeof(int);

    /// <summary>
    /// Fills <paramref name="count"/> pixels. There must be room for as many <paramref name="offsets"/>.
    /// </summary>
    [MethodImpl(Kernel)]
    [SkipLocalsInit]
    public static void Gather<TWidth>(ContentLevels levels, int* plan, int count, int* offsets, int* pixels)
        where TWidth : unmanaged
    {
        uint* texels = levels.Texels;
        int stride = levels.Stride;
        byte* room = stackalloc byte[2 * Room * sizeof(int) + Dispatch.MaxBytes];
        int* taps = (int*)((nint)(room + Dispatch.MaxBytes - 1) & -Dispatch.MaxBytes);

        // In a loop of their own, since reading a register's lanes right after it is stored stalls.
        for (nint x = 0; x < count; x += Wide<int, TWidth>.Count)
            ((Wide<int, TWidth>.Load(plan + count + x) >> 13) * stride + (Wide<int, TWidth>.Load(plan + x) >> 16))
                .Store(offsets + x);
        for (nint x = 0; x < count; x += Wide<int, TWidth>.Count)
        {
            Wide<int, TWidth> u = Wide<int, TWidth>.Load(plan + x), v = Wide<int, TWidth>.Load(plan + count + x);
            Wide<int, TWidth> gain = u & 0x1FF;
            PixelMix.PrefetchBelow(texels + offsets[x], stride);
            if ((gain > 0).MaskBits() == 0)
            {
                ((Wide<int, TWidth>)Opaque).Store(pixels + x);
            }
            else if (((v & 0x3F) > 0).MaskBits() == 0)
            {
                Wide<int, TWidth> color =
                    PixelMix.Bilinear(texels, stride, offsets + x, (u >> 8) & 0xFE, (v >> 5) & 0xFE);
                (PixelMix.Mix(default, color, PixelMix.Share(gain)) | Opaque).Store(pixels + x);
            }
            else
            {
                Several<TWidth>(texels, stride, plan + x, count, taps, pixels + x);
            }
        }
    }

    [MethodImpl(Kernel)]
    private static void Several<TWidth>(uint* texels, int stride, int* plan, int count, int* offsets, int* pixels)
        where TWidth : unmanaged
    {
        Wide<int, TWidth> first = Wide<int, TWidth>.Load(plan), second = Wide<int, TWidth>.Load(plan + count),
            steps = Wide<int, TWidth>.Load(plan + 2 * count);
        Wide<int, TWidth> moreAcross = (second >> 3) & 7, moreDown = second & 7, rowU = first >> 9, rowV = second >> 6;
        Wide<int, TWidth> acrossU =
            steps << 24 >> 24 << 1, acrossV = steps << 16 >> 24 << 1, downU = steps << 8 >> 24 << 1,
            downV = steps >> 24 << 1;
        int lanes = Wide<int, TWidth>.Count, end = 0;

        // A lane that has run out of taps stays where it is, and its sign bit says so.
        for (Wide<int, TWidth> rowsLeft = moreDown; (rowsLeft >= 0).MaskBits() != 0; rowsLeft -= 1)
        {
            Wide<int, TWidth> u = rowU, v = rowV;
            for (Wide<int, TWidth> left = moreAcross; (left >= 0).MaskBits() != 0; left -= 1, end += lanes)
            {
                ((v >> 7) * stride + (u >> 7)).Store(offsets + end);
                ((u & 0x7F) | ((v & 0x7F) << 8) | ((left | rowsLeft) & int.MinValue)).Store(offsets + Room + end);
                u += acrossU & (left > 0);
                v += acrossV & (left > 0);
            }

            rowU += downU & (rowsLeft > 0);
            rowV += downV & (rowsLeft > 0);
        }

        Wide<int, TWidth> even = default, green = default;
        for (int i = 0; i < end; i += lanes)
        {
            Wide<int, TWidth> shares = Wide<int, TWidth>.Load(offsets + Room + i);
            Wide<int, TWidth> color =
                PixelMix.Bilinear(texels, stride, offsets + i, (shares << 1) & 0xFE, (shares >> 7) & 0xFE)
                    .AndNot(shares >> 31);
            even += color & EvenBytes;
            green += color & 0xFF00;
        }

        Wide<float, TWidth> factor =
            (first & 0x1FF).ToFloats() / ((moreAcross + 1).ToFloats() * ((moreDown + 1) << 8).ToFloats());
        ((even & 0xFFFF).ToFloats().MulAdd(factor, 0.5f).Truncate()
            | ((green >> 8).ToFloats().MulAdd(factor, 0.5f).Truncate() << 8)
            | ((even >> 16).ToFloats().MulAdd(factor, 0.5f).Truncate() << 16) | Opaque).Store(pixels);
    }
}
