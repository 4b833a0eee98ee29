namespace Overlens.Simd;

/// <summary>../Dispatch.cs for the browser. It names one width, so that no other is compiled and downloaded.</summary>
internal static class Dispatch
{
    public const int MaxBytes = 64;

    public static int WidestBits => 128;

    [MethodImpl(Inline)]
    public static void Run<TKernel>(TKernel kernel)
        where TKernel : IKernel, allows ref struct => kernel.Run<Width128>();
}
