using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.Unsafe;

namespace Overlens.Simd;

/// <summary>The operations that exist for float or integer lanes only.</summary>
internal static unsafe class WideMath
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

    /// <summary>Byte <paramref name="index"/> of each lane, the lowest being 0.</summary>
    [MethodImpl(Inline)]
    public static Wide<int, TWidth> Byte<TWidth>(this Wide<int, TWidth> a, int index)
        where TWidth : unmanaged => (a >> (8 * index)) & 0xFF;

    /// <summary>0 up to 0, 1 from 1 on, and smooth between.</summary>
    [MethodImpl(Inline)]
    public static Wide<float, TWidth> Ease<TWidth>(this Wide<float, TWidth> a)
        where TWidth : unmanaged
    {
        a = a.Clamp(0, 1);
        return a * a * a.MulAdd(-2, 3);
    }

    /// <summary>0 at whole numbers, 1 halfway between them, and straight from one to the other.</summary>
    [MethodImpl(Inline)]
    public static Wide<float, TWidth> Zigzag<TWidth>(this Wide<float, TWidth> a)
        where TWidth : unmanaged => (a - (a + 0.5f).Floor()).Abs() * 2;

    /// <summary>To within 0.05, which will do to choose a level of detail: a float's bits are nearly its logarithm.</summary>
    [MethodImpl(Inline)]
    public static Wide<float, TWidth> Log2<TWidth>(this Wide<float, TWidth> a)
        where TWidth : unmanaged => a.As<int>().ToFloats().MulAdd(1f / (1 << 23), -126.96f);

    /// <summary>For a from 0 to 1 and small powers, roughly; exact for a = 1 and for the power 1.</summary>
    [MethodImpl(Inline)]
    public static Wide<float, TWidth> Power<TWidth>(this Wide<float, TWidth> a, Wide<float, TWidth> power)
        where TWidth : unmanaged
    {
        // Schlick's rational stand-in is close for the fourth root, which is near 1.
        Wide<float, TWidth> root = a.Sqrt().Sqrt(), part = root / (1 - root).MulAdd(power, root + 1e-9f);
        return part * part * (part * part);
    }

    /// <summary>The angle of the point (x, y), to within 0.0001 radians.</summary>
    [MethodImpl(Inline)]
    public static Wide<float, TWidth> Atan2<TWidth>(this Wide<float, TWidth> y, Wide<float, TWidth> x)
        where TWidth : unmanaged
    {
        Wide<float, TWidth> t = x.Abs().Min(y.Abs()) / x.Abs().Max(y.Abs()).Max(1e-30f), t2 = t * t;
        Wide<float, TWidth> angle = t2.MulAdd(t2.MulAdd(t2.MulAdd(t2.MulAdd(0.0208351f, -0.085133f), 0.180141f), -0.3302995f), 0.999866f) * t;
        angle = (y.Abs() > x.Abs()).Select(MathF.PI / 2 - angle, angle);
        return (x < 0).Select(MathF.PI - angle, angle) | (y & -0f);
    }
}
