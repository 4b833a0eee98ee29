using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Overlens.Simd;

namespace Overlens.Tests.Simd;

public class DispatchTests
{
    /// <summary>
    /// The runtime ignores a switch that it doesn't know, and test.sh would then test the same code three times.
    /// </summary>
    [Fact]
    public void KernelsRunAtTheWidestRegistersThatAreLeftOn()
    {
        int widest = Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;
        int[] ran = [0];
        Dispatch.Run(new Measure(ran));
        Assert.Equal(widest, ran[0]);
        if (Environment.GetEnvironmentVariable("DOTNET_EnableAVX512") == "0")
            Assert.False(ran[0] > 256 || Avx512F.IsSupported);
        if (Environment.GetEnvironmentVariable("DOTNET_EnableAVX2") == "0")
            Assert.False(ran[0] > 128 || Avx2.IsSupported || Fma.IsSupported);
    }

    /// <summary>Kernels clamp the NaN of a pixel that has no ray, and go on to use the result.</summary>
    [Fact]
    public void ClampingMakesANumberOfNaN()
    {
        Wide<float, Width128> nothing = float.NaN;
        Assert.Equal(Vector128.Create(2f), nothing.Clamp(2, 3).Bits.AsSingle());
        Assert.Equal(Vector128.Create(3f), nothing.Min(3).Bits.AsSingle());
    }

    private readonly struct Measure(int[] bits) : IKernel
    {
        public unsafe void Run<TWidth>()
            where TWidth : unmanaged => bits[0] = 8 * sizeof(TWidth);
    }
}
