using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.Unsafe;

namespace Overlens.Simd;

/// <summary>The instructions that exist for float lanes only.</summary>
internal static unsafe class WideFloats
{
    /// <summary>a·b + c, fused where the processor can.</summary>
    [MethodImpl(Inline)]
    public static Wide<float, TWidth> MulAdd<TWidth>(
        this Wide<float, TWidth> a, Wide<float, TWidth> b, Wide<float, TWidth> c)
        where TWidth : unmanaged => new(
        sizeof(TWidth) == 64 ? BitCast<Vector512<float>, TWidth>(
            Vector512.MultiplyAddEstimate(BitCast<TWidth, Vector512<float>>(a.Bits),
                BitCast<TWidth, Vector512<float>>(b.Bits),
                BitCast<TWidth, Vector512<float>>(c.Bits)))
        : sizeof(TWidth) == 32 ? BitCast<Vector256<float>, TWidth>(
            Vector256.MultiplyAddEstimate(BitCast<TWidth, Vector256<float>>(a.Bits),
                BitCast<TWidth, Vector256<float>>(b.Bits),
                BitCast<TWidth, Vector256<float>>(c.Bits)))
        : BitCast<Vector128<float>, TWidth>(
            Vector128.MultiplyAddEstimate(BitCast<TWidth, Vector128<float>>(a.Bits),
                BitCast<TWidth, Vector128<float>>(b.Bits),
                BitCast<TWidth, Vector128<float>>(c.Bits))));

    [MethodImpl(Inline)]
    public static Wide<float, TWidth> Sqrt<TWidth>(this Wide<float, TWidth> a)
        where TWidth : unmanaged => new(
        sizeof(TWidth) == 64 ? BitCast<Vector512<float>, TWidth>(
            Vector512.Sqrt(BitCast<TWidth, Vector512<float>>(a.Bits)))
        : sizeof(TWidth) == 32 ? BitCast<Vector256<float>, TWidth>(
            Vector256.Sqrt(BitCast<TWidth, Vector256<float>>(a.Bits)))
        : BitCast<Vector128<float>, TWidth>(
            Vector128.Sqrt(BitCast<TWidth, Vector128<float>>(a.Bits))));

    [MethodImpl(Inline)]
    public static Wide<float, TWidth> Floor<TWidth>(this Wide<float, TWidth> a)
        where TWidth : unmanaged => new(
        sizeof(TWidth) == 64 ? BitCast<Vector512<float>, TWidth>(
            Vector512.Floor(BitCast<TWidth, Vector512<float>>(a.Bits)))
        : sizeof(TWidth) == 32 ? BitCast<Vector256<float>, TWidth>(
            Vector256.Floor(BitCast<TWidth, Vector256<float>>(a.Bits)))
        : BitCast<Vector128<float>, TWidth>(
            Vector128.Floor(BitCast<TWidth, Vector128<float>>(a.Bits))));

    [MethodImpl(Inline)]
    public static Wide<int, TWidth> Truncate<TWidth>(this Wide<float, TWidth> a)
        where TWidth : unmanaged => new(
        sizeof(TWidth) == 64 ? BitCast<Vector512<int>, TWidth>(
            Vector512.ConvertToInt32Native(BitCast<TWidth, Vector512<float>>(a.Bits)))
        : sizeof(TWidth) == 32 ? BitCast<Vector256<int>, TWidth>(
            Vector256.ConvertToInt32Native(BitCast<TWidth, Vector256<float>>(a.Bits)))
        : BitCast<Vector128<int>, TWidth>(
            Vector128.ConvertToInt32Native(BitCast<TWidth, Vector128<float>>(a.Bits))));

    [MethodImpl(Inline)]
    public static Wide<float, TWidth> ToFloats<TWidth>(this Wide<int, TWidth> a)
        where TWidth : unmanaged => new(
        sizeof(TWidth) == 64 ? BitCast<Vector512<float>, TWidth>(
            Vector512.ConvertToSingle(BitCast<TWidth, Vector512<int>>(a.Bits)))
        : sizeof(TWidth) == 32 ? BitCast<Vector256<float>, TWidth>(
            Vector256.ConvertToSingle(BitCast<TWidth, Vector256<int>>(a.Bits)))
        : BitCast<Vector128<float>, TWidth>(
            Vector128.ConvertToSingle(BitCast<TWidth, Vector128<int>>(a.Bits))));
}
