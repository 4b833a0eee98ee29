using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.Unsafe;

namespace Overlens.Simd;

/// <summary>The operations on lanes of any type that have no operator.</summary>
internal static unsafe class WideLanes
{
    [MethodImpl(Inline)]
    public static Wide<T, TWidth> Equal<T, TWidth>(this Wide<T, TWidth> a, Wide<T, TWidth> b)
        where T : unmanaged
        where TWidth : unmanaged => new(
        sizeof(TWidth) == 64 ? BitCast<Vector512<T>, TWidth>(
            Vector512.Equals(BitCast<TWidth, Vector512<T>>(a.Bits), BitCast<TWidth, Vector512<T>>(b.Bits)))
        : sizeof(TWidth) == 32 ? BitCast<Vector256<T>, TWidth>(
            Vector256.Equals(BitCast<TWidth, Vector256<T>>(a.Bits), BitCast<TWidth, Vector256<T>>(b.Bits)))
        : BitCast<Vector128<T>, TWidth>(
            Vector128.Equals(BitCast<TWidth, Vector128<T>>(a.Bits), BitCast<TWidth, Vector128<T>>(b.Bits))));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> Min<T, TWidth>(this Wide<T, TWidth> a, Wide<T, TWidth> b)
        where T : unmanaged
        where TWidth : unmanaged => new(
        sizeof(TWidth) == 64 ? BitCast<Vector512<T>, TWidth>(
            Vector512.MinNative(BitCast<TWidth, Vector512<T>>(a.Bits), BitCast<TWidth, Vector512<T>>(b.Bits)))
        : sizeof(TWidth) == 32 ? BitCast<Vector256<T>, TWidth>(
            Vector256.MinNative(BitCast<TWidth, Vector256<T>>(a.Bits), BitCast<TWidth, Vector256<T>>(b.Bits)))
        : BitCast<Vector128<T>, TWidth>(
            Least(BitCast<TWidth, Vector128<T>>(a.Bits), BitCast<TWidth, Vector128<T>>(b.Bits))));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> Max<T, TWidth>(this Wide<T, TWidth> a, Wide<T, TWidth> b)
        where T : unmanaged
        where TWidth : unmanaged => new(
        sizeof(TWidth) == 64 ? BitCast<Vector512<T>, TWidth>(
            Vector512.MaxNative(BitCast<TWidth, Vector512<T>>(a.Bits), BitCast<TWidth, Vector512<T>>(b.Bits)))
        : sizeof(TWidth) == 32 ? BitCast<Vector256<T>, TWidth>(
            Vector256.MaxNative(BitCast<TWidth, Vector256<T>>(a.Bits), BitCast<TWidth, Vector256<T>>(b.Bits)))
        : BitCast<Vector128<T>, TWidth>(
            Greatest(BitCast<TWidth, Vector128<T>>(a.Bits), BitCast<TWidth, Vector128<T>>(b.Bits))));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> AndNot<T, TWidth>(this Wide<T, TWidth> a, Wide<T, TWidth> b)
        where T : unmanaged
        where TWidth : unmanaged => new(
        sizeof(TWidth) == 64 ? BitCast<Vector512<T>, TWidth>(
            Vector512.AndNot(BitCast<TWidth, Vector512<T>>(a.Bits), BitCast<TWidth, Vector512<T>>(b.Bits)))
        : sizeof(TWidth) == 32 ? BitCast<Vector256<T>, TWidth>(
            Vector256.AndNot(BitCast<TWidth, Vector256<T>>(a.Bits), BitCast<TWidth, Vector256<T>>(b.Bits)))
        : BitCast<Vector128<T>, TWidth>(
            Vector128.AndNot(BitCast<TWidth, Vector128<T>>(a.Bits), BitCast<TWidth, Vector128<T>>(b.Bits))));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> AddSaturate<T, TWidth>(this Wide<T, TWidth> a, Wide<T, TWidth> b)
        where T : unmanaged
        where TWidth : unmanaged => new(
        sizeof(TWidth) == 64 ? BitCast<Vector512<T>, TWidth>(
            Vector512.AddSaturate(BitCast<TWidth, Vector512<T>>(a.Bits), BitCast<TWidth, Vector512<T>>(b.Bits)))
        : sizeof(TWidth) == 32 ? BitCast<Vector256<T>, TWidth>(
            Vector256.AddSaturate(BitCast<TWidth, Vector256<T>>(a.Bits), BitCast<TWidth, Vector256<T>>(b.Bits)))
        : BitCast<Vector128<T>, TWidth>(
            Vector128.AddSaturate(BitCast<TWidth, Vector128<T>>(a.Bits), BitCast<TWidth, Vector128<T>>(b.Bits))));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> SubtractSaturate<T, TWidth>(this Wide<T, TWidth> a, Wide<T, TWidth> b)
        where T : unmanaged
        where TWidth : unmanaged => new(
        sizeof(TWidth) == 64 ? BitCast<Vector512<T>, TWidth>(
            Vector512.SubtractSaturate(BitCast<TWidth, Vector512<T>>(a.Bits),
                BitCast<TWidth, Vector512<T>>(b.Bits)))
        : sizeof(TWidth) == 32 ? BitCast<Vector256<T>, TWidth>(
            Vector256.SubtractSaturate(BitCast<TWidth, Vector256<T>>(a.Bits),
                BitCast<TWidth, Vector256<T>>(b.Bits)))
        : BitCast<Vector128<T>, TWidth>(
            Vector128.SubtractSaturate(BitCast<TWidth, Vector128<T>>(a.Bits),
                BitCast<TWidth, Vector128<T>>(b.Bits))));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> Abs<T, TWidth>(this Wide<T, TWidth> a)
        where T : unmanaged
        where TWidth : unmanaged => new(
        sizeof(TWidth) == 64 ? BitCast<Vector512<T>, TWidth>(
            Vector512.Abs(BitCast<TWidth, Vector512<T>>(a.Bits)))
        : sizeof(TWidth) == 32 ? BitCast<Vector256<T>, TWidth>(
            Vector256.Abs(BitCast<TWidth, Vector256<T>>(a.Bits)))
        : BitCast<Vector128<T>, TWidth>(Vector128.Abs(BitCast<TWidth, Vector128<T>>(a.Bits))));

    [MethodImpl(Inline)]
    public static T Sum<T, TWidth>(this Wide<T, TWidth> a)
        where T : unmanaged
        where TWidth : unmanaged =>
        sizeof(TWidth) == 64 ? Vector512.Sum(BitCast<TWidth, Vector512<T>>(a.Bits))
        : sizeof(TWidth) == 32 ? Vector256.Sum(BitCast<TWidth, Vector256<T>>(a.Bits))
        : Vector128.Sum(BitCast<TWidth, Vector128<T>>(a.Bits));

    [MethodImpl(Inline)]
    public static void Store<T, TWidth>(this Wide<T, TWidth> a, T* target)
        where T : unmanaged
        where TWidth : unmanaged => WriteUnaligned(target, a.Bits);

    /// <summary>Picks each lane from one of two values.</summary>
    [MethodImpl(Inline)]
    public static Wide<T, TWidth> Select<T, TWidth>(
        this Wide<T, TWidth> mask, Wide<T, TWidth> whereSet, Wide<T, TWidth> whereClear)
        where T : unmanaged
        where TWidth : unmanaged => new(
        sizeof(TWidth) == 64 ? BitCast<Vector512<T>, TWidth>(
            Vector512.ConditionalSelect(BitCast<TWidth, Vector512<T>>(mask.Bits),
                BitCast<TWidth, Vector512<T>>(whereSet.Bits),
                BitCast<TWidth, Vector512<T>>(whereClear.Bits)))
        : sizeof(TWidth) == 32 ? BitCast<Vector256<T>, TWidth>(
            Vector256.ConditionalSelect(BitCast<TWidth, Vector256<T>>(mask.Bits),
                BitCast<TWidth, Vector256<T>>(whereSet.Bits),
                BitCast<TWidth, Vector256<T>>(whereClear.Bits)))
        : BitCast<Vector128<T>, TWidth>(
            Vector128.ConditionalSelect(BitCast<TWidth, Vector128<T>>(mask.Bits),
                BitCast<TWidth, Vector128<T>>(whereSet.Bits),
                BitCast<TWidth, Vector128<T>>(whereClear.Bits))));

    /// <summary>One bit a lane, the first lane lowest.</summary>
    [MethodImpl(Inline)]
    public static ulong MaskBits<T, TWidth>(this Wide<T, TWidth> mask)
        where T : unmanaged
        where TWidth : unmanaged =>
        sizeof(TWidth) == 64 ? BitCast<TWidth, Vector512<T>>(mask.Bits).ExtractMostSignificantBits()
        : sizeof(TWidth) == 32 ? BitCast<TWidth, Vector256<T>>(mask.Bits).ExtractMostSignificantBits()
        : BitCast<TWidth, Vector128<T>>(mask.Bits).ExtractMostSignificantBits();

    /// <summary>The largest of all lanes, which are 32 bits wide.</summary>
    [MethodImpl(Inline)]
    public static T Largest<T, TWidth>(this Wide<T, TWidth> a)
        where T : unmanaged
        where TWidth : unmanaged
    {
        Vector256<T> half = sizeof(TWidth) == 64
            ? Vector256.MaxNative(
                BitCast<TWidth, Vector512<T>>(a.Bits).GetLower(), BitCast<TWidth, Vector512<T>>(a.Bits).GetUpper())
            : sizeof(TWidth) == 32 ? BitCast<TWidth, Vector256<T>>(a.Bits) : default;
        Vector128<T> four = sizeof(TWidth) == 16
            ? BitCast<TWidth, Vector128<T>>(a.Bits)
            : Vector128.MaxNative(half.GetLower(), half.GetUpper());
        four = Vector128.MaxNative(four, Vector128.Shuffle(four.AsInt32(), Vector128.Create(2, 3, 0, 1)).As<int, T>());
        return Vector128.MaxNative(
            four, Vector128.Shuffle(four.AsInt32(), Vector128.Create(1, 0, 3, 2)).As<int, T>()).ToScalar();
    }

    /// <summary>A NaN gives <paramref name="b"/>, as on x86. ARM's own instruction would pass the NaN on.</summary>
    [MethodImpl(Inline)]
    private static Vector128<T> Least<T>(Vector128<T> a, Vector128<T> b) =>
        typeof(T) != typeof(float) || Sse.IsSupported
            ? Vector128.MinNative(a, b)
            : Vector128.ConditionalSelect(Vector128.LessThan(a, b), a, b);

    /// <inheritdoc cref="Least"/>
    [MethodImpl(Inline)]
    private static Vector128<T> Greatest<T>(Vector128<T> a, Vector128<T> b) =>
        typeof(T) != typeof(float) || Sse.IsSupported
            ? Vector128.MaxNative(a, b)
            : Vector128.ConditionalSelect(Vector128.GreaterThan(a, b), a, b);
}
