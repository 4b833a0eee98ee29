using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.Unsafe;

namespace Overlens.Simd;

/// <summary>
/// One register's worth of <typeparamref name="T"/>, with the operators of a single number. A comparison gives a
/// mask: all bits set in the lanes where it holds. <typeparamref name="TWidth"/> is <c>Width128</c>, <c>Width256</c> or
/// <c>Width512</c>; a kernel is generic over it, so it is written once and compiled for every width.
/// </summary>
/// <remarks>
/// Each operation spells out its three widths and calls nothing but intrinsics. The JIT stops inlining once a method
/// has about a thousand temporaries, and every layer of wrapping would cost several of them for each operation. The
/// widths are plain vectors for a like reason: a cast from a struct of our own would keep every value on the stack.
/// </remarks>
internal readonly unsafe struct Wide<T, TWidth>(TWidth bits)
    where T : unmanaged
    where TWidth : unmanaged
{
    public readonly TWidth Bits = bits;

    public static int Count => sizeof(TWidth) / sizeof(T);

    /// <summary>0, 1, 2, and so on.</summary>
    public static Wide<T, TWidth> Indices
    {
        [MethodImpl(Inline)]
        get => new(
            sizeof(TWidth) == 64 ? BitCast<Vector512<T>, TWidth>(Vector512<T>.Indices)
            : sizeof(TWidth) == 32 ? BitCast<Vector256<T>, TWidth>(Vector256<T>.Indices)
            : BitCast<Vector128<T>, TWidth>(Vector128<T>.Indices));
    }

    [MethodImpl(Inline)]
    public static implicit operator Wide<T, TWidth>(T value) => new(
        sizeof(TWidth) == 64 ? BitCast<Vector512<T>, TWidth>(Vector512.Create(value))
        : sizeof(TWidth) == 32 ? BitCast<Vector256<T>, TWidth>(Vector256.Create(value))
        : BitCast<Vector128<T>, TWidth>(Vector128.Create(value)));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator +(Wide<T, TWidth> a, Wide<T, TWidth> b) => new(
        sizeof(TWidth) == 64 ? BitCast<Vector512<T>, TWidth>(
            BitCast<TWidth, Vector512<T>>(a.Bits) + BitCast<TWidth, Vector512<T>>(b.Bits))
        : sizeof(TWidth) == 32 ? BitCast<Vector256<T>, TWidth>(
            BitCast<TWidth, Vector256<T>>(a.Bits) + BitCast<TWidth, Vector256<T>>(b.Bits))
        : BitCast<Vector128<T>, TWidth>(
            BitCast<TWidth, Vector128<T>>(a.Bits) + BitCast<TWidth, Vector128<T>>(b.Bits)));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator -(Wide<T, TWidth> a, Wide<T, TWidth> b) => new(
        sizeof(TWidth) == 64 ? BitCast<Vector512<T>, TWidth>(
            BitCast<TWidth, Vector512<T>>(a.Bits) - BitCast<TWidth, Vector512<T>>(b.Bits))
        : sizeof(TWidth) == 32 ? BitCast<Vector256<T>, TWidth>(
            BitCast<TWidth, Vector256<T>>(a.Bits) - BitCast<TWidth, Vector256<T>>(b.Bits))
        : BitCast<Vector128<T>, TWidth>(
            BitCast<TWidth, Vector128<T>>(a.Bits) - BitCast<TWidth, Vector128<T>>(b.Bits)));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator *(Wide<T, TWidth> a, Wide<T, TWidth> b) => new(
        sizeof(TWidth) == 64 ? BitCast<Vector512<T>, TWidth>(
            BitCast<TWidth, Vector512<T>>(a.Bits) * BitCast<TWidth, Vector512<T>>(b.Bits))
        : sizeof(TWidth) == 32 ? BitCast<Vector256<T>, TWidth>(
            BitCast<TWidth, Vector256<T>>(a.Bits) * BitCast<TWidth, Vector256<T>>(b.Bits))
        : BitCast<Vector128<T>, TWidth>(
            BitCast<TWidth, Vector128<T>>(a.Bits) * BitCast<TWidth, Vector128<T>>(b.Bits)));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator /(Wide<T, TWidth> a, Wide<T, TWidth> b) => new(
        sizeof(TWidth) == 64 ? BitCast<Vector512<T>, TWidth>(
            BitCast<TWidth, Vector512<T>>(a.Bits) / BitCast<TWidth, Vector512<T>>(b.Bits))
        : sizeof(TWidth) == 32 ? BitCast<Vector256<T>, TWidth>(
            BitCast<TWidth, Vector256<T>>(a.Bits) / BitCast<TWidth, Vector256<T>>(b.Bits))
        : BitCast<Vector128<T>, TWidth>(
            BitCast<TWidth, Vector128<T>>(a.Bits) / BitCast<TWidth, Vector128<T>>(b.Bits)));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator &(Wide<T, TWidth> a, Wide<T, TWidth> b) => new(
        sizeof(TWidth) == 64 ? BitCast<Vector512<T>, TWidth>(
            BitCast<TWidth, Vector512<T>>(a.Bits) & BitCast<TWidth, Vector512<T>>(b.Bits))
        : sizeof(TWidth) == 32 ? BitCast<Vector256<T>, TWidth>(
            BitCast<TWidth, Vector256<T>>(a.Bits) & BitCast<TWidth, Vector256<T>>(b.Bits))
        : BitCast<Vector128<T>, TWidth>(
            BitCast<TWidth, Vector128<T>>(a.Bits) & BitCast<TWidth, Vector128<T>>(b.Bits)));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator |(Wide<T, TWidth> a, Wide<T, TWidth> b) => new(
        sizeof(TWidth) == 64 ? BitCast<Vector512<T>, TWidth>(
            BitCast<TWidth, Vector512<T>>(a.Bits) | BitCast<TWidth, Vector512<T>>(b.Bits))
        : sizeof(TWidth) == 32 ? BitCast<Vector256<T>, TWidth>(
            BitCast<TWidth, Vector256<T>>(a.Bits) | BitCast<TWidth, Vector256<T>>(b.Bits))
        : BitCast<Vector128<T>, TWidth>(
            BitCast<TWidth, Vector128<T>>(a.Bits) | BitCast<TWidth, Vector128<T>>(b.Bits)));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator -(Wide<T, TWidth> a) => default(Wide<T, TWidth>) - a;

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator <<(Wide<T, TWidth> a, int bits) => new(
        sizeof(TWidth) == 64 ? BitCast<Vector512<T>, TWidth>(
            BitCast<TWidth, Vector512<T>>(a.Bits) << bits)
        : sizeof(TWidth) == 32 ? BitCast<Vector256<T>, TWidth>(
            BitCast<TWidth, Vector256<T>>(a.Bits) << bits)
        : BitCast<Vector128<T>, TWidth>(BitCast<TWidth, Vector128<T>>(a.Bits) << bits));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator >>(Wide<T, TWidth> a, int bits) => new(
        sizeof(TWidth) == 64 ? BitCast<Vector512<T>, TWidth>(
            BitCast<TWidth, Vector512<T>>(a.Bits) >> bits)
        : sizeof(TWidth) == 32 ? BitCast<Vector256<T>, TWidth>(
            BitCast<TWidth, Vector256<T>>(a.Bits) >> bits)
        : BitCast<Vector128<T>, TWidth>(BitCast<TWidth, Vector128<T>>(a.Bits) >> bits));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator >(Wide<T, TWidth> a, Wide<T, TWidth> b) => new(
        sizeof(TWidth) == 64 ? BitCast<Vector512<T>, TWidth>(
            Vector512.GreaterThan(BitCast<TWidth, Vector512<T>>(a.Bits), BitCast<TWidth, Vector512<T>>(b.Bits)))
        : sizeof(TWidth) == 32 ? BitCast<Vector256<T>, TWidth>(
            Vector256.GreaterThan(BitCast<TWidth, Vector256<T>>(a.Bits), BitCast<TWidth, Vector256<T>>(b.Bits)))
        : BitCast<Vector128<T>, TWidth>(
            Vector128.GreaterThan(BitCast<TWidth, Vector128<T>>(a.Bits), BitCast<TWidth, Vector128<T>>(b.Bits))));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator <(Wide<T, TWidth> a, Wide<T, TWidth> b) => b > a;

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator >=(Wide<T, TWidth> a, Wide<T, TWidth> b) => new(
        sizeof(TWidth) == 64 ? BitCast<Vector512<T>, TWidth>(
            Vector512.GreaterThanOrEqual(BitCast<TWidth, Vector512<T>>(a.Bits),
                BitCast<TWidth, Vector512<T>>(b.Bits)))
        : sizeof(TWidth) == 32 ? BitCast<Vector256<T>, TWidth>(
            Vector256.GreaterThanOrEqual(BitCast<TWidth, Vector256<T>>(a.Bits),
                BitCast<TWidth, Vector256<T>>(b.Bits)))
        : BitCast<Vector128<T>, TWidth>(
            Vector128.GreaterThanOrEqual(BitCast<TWidth, Vector128<T>>(a.Bits),
                BitCast<TWidth, Vector128<T>>(b.Bits))));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator <=(Wide<T, TWidth> a, Wide<T, TWidth> b) => b >= a;

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> Load(T* source) => new(
        sizeof(TWidth) == 64 ? BitCast<Vector512<T>, TWidth>(Vector512.Load(source))
        : sizeof(TWidth) == 32 ? BitCast<Vector256<T>, TWidth>(Vector256.Load(source))
        : BitCast<Vector128<T>, TWidth>(Vector128.Load(source)));

    /// <summary>The same bits as lanes of another type.</summary>
    [MethodImpl(Inline)]
    public Wide<TOther, TWidth> As<TOther>()
        where TOther : unmanaged => new(Bits);
}
