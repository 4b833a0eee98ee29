using Overlens.Simd;

namespace Overlens.Calibration.Targets;

/// <summary>By how much a pixel is darker than something two to four pixels away in every direction.</summary>
internal readonly struct Spot : IResponse
{
    /// <summary>Pixels of a level: the usual radius of the discs that respond.</summary>
    public const double Radius = 2.5;

    [MethodImpl(Kernel)]
    public static unsafe void Measure<TWidth>(byte* pixels, nint stride, byte* response)
        where TWidth : unmanaged
    {
        // Diagonal steps are longer, so those rays start and end a step sooner.
        Wide<byte, TWidth> straight = BothWays<TWidth>(pixels, 1, 2).Min(BothWays<TWidth>(pixels, stride, 2));
        Wide<byte, TWidth> diagonal =
            BothWays<TWidth>(pixels, stride + 1, 1).Min(BothWays<TWidth>(pixels, stride - 1, 1));
        straight.Min(diagonal).SubtractSaturate(Wide<byte, TWidth>.Load(pixels)).Store(response);
    }

    [MethodImpl(Inline)]
    private static unsafe Wide<byte, TWidth> BothWays<TWidth>(byte* at, nint step, int first)
        where TWidth : unmanaged =>
        Lightest<TWidth>(at + first * step, step).Min(Lightest<TWidth>(at - first * step, -step));

    [MethodImpl(Inline)]
    private static unsafe Wide<byte, TWidth> Lightest<TWidth>(byte* at, nint step)
        where TWidth : unmanaged =>
        Wide<byte, TWidth>.Load(at).Max(Wide<byte, TWidth>.Load(at + step)).Max(Wide<byte, TWidth>.Load(at + 2 * step));
}
