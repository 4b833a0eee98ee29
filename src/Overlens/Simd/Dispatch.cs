using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Overlens.Simd;

/// <summary>Runs kernels at the widest registers that the processor has.</summary>
internal static class Dispatch
{
    /// <summary>Buffers that kernels overrun are padded by this many bytes: the widest register.</summary>
    public const int MaxBytes = 64;

    [ThreadStatic]
    private static int _limit;

    public static int WidestBits =>
        Vector512.IsHardwareAccelerated && Avx512F.IsSupported ? 512 : Avx2.IsSupported ? 256 : 128;

    public static void Run<TKernel>(TKernel kernel)
        where TKernel : IKernel, allows ref struct
    {
        int limit = _limit;
        if (WidestBits == 512 && limit is 0 or 512)
            kernel.Run<Width512>();
        else if (WidestBits >= 256 && limit != 128)
            kernel.Run<Width256>();
        else
            kernel.Run<Width128>();
    }

    /// <summary>Calls <paramref name="work"/> with this thread's kernels held to a width, to compare widths.</summary>
    public static T AtWidth<T>(int bits, Func<T> work)
    {
        _limit = bits;
        try
        {
            return work();
        }
        finally
        {
            _limit = 0;
        }
    }
}
