using System.Runtime.Intrinsics.X86;
using Overlens.Simd;

namespace Overlens.Imaging;

/// <summary>Filtering of whole pixels in integers, two channels to each 32-bit lane.</summary>
internal static unsafe class PixelMix
{
    private const int EvenBytes = 0x00FF00FF;

    /// <summary>A share in 256ths for both halves of each lane, as <see cref="Mix"/> takes it.</summary>
    [MethodImpl(Inline)]
    public static Wide<ushort, TWidth> Share<TWidth>(Wide<int, TWidth> share)
        where TWidth : unmanaged => (share | (share << 16)).As<ushort>();

    /// <summary>From <paramref name="a"/> to <paramref name="b"/> by a share of 0 to 256, rounded.</summary>
    [MethodImpl(Inline)]
    public static Wide<int, TWidth> Mix<TWidth>(Wide<int, TWidth> a, Wide<int, TWidth> b, Wide<ushort, TWidth> share)
        where TWidth : unmanaged
    {
        Wide<ushort, TWidth> rest = 256 - share;
        Wide<ushort, TWidth> even = (a & EvenBytes).As<ushort>() * rest + (b & EvenBytes).As<ushort>() * share + 128;
        Wide<ushort, TWidth> odd = (a.As<ushort>() >> 8) * rest + (b.As<ushort>() >> 8) * share + 128;
        return (even >> 8).As<int>() | odd.As<int>().AndNot(EvenBytes);
    }

    /// <summary>
    /// A curved path through a picture is more than the processor can foresee, so it is told a few rows early.
    /// </summary>
    [MethodImpl(Inline)]
    public static void PrefetchBelow(uint* pixel, nint stride)
    {
        const int RowsAhead = 4;
        if (Sse.IsSupported)
            Sse.Prefetch1(pixel + RowsAhead * stride);
    }

    /// <summary>Mixes the pixel at each place with its neighbours to the right and below.</summary>
    [MethodImpl(Inline)]
    public static Wide<int, TWidth> Bilinear<TWidth>(
        uint* pixels, nint stride, int* places, Wide<int, TWidth> across, Wide<int, TWidth> down)
        where TWidth : unmanaged =>
        Mix(Row(pixels, places, Share(across)), Row(pixels + stride, places, Share(across)), Share(down));

    [MethodImpl(Inline)]
    private static Wide<int, TWidth> Row<TWidth>(uint* pixels, int* places, Wide<ushort, TWidth> across)
        where TWidth : unmanaged
    {
        Moves<TWidth>.LoadNeighbours(pixels, places, out TWidth left, out TWidth right);
        return Mix<TWidth>(new(left), new(right), across);
    }
}
