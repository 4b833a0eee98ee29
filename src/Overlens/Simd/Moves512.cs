using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Overlens.Simd;

/// <summary><see cref="Moves{TWidth}"/> on 512-bit registers. Needs AVX-512.</summary>
internal static unsafe class Moves512
{
    [MethodImpl(Inline)]
    private static Vector512<byte> Of<T>(Vector512<T> a) => a.AsByte();

    [MethodImpl(Inline)]
    public static Width512 NarrowWords(Width512 first, Width512 second) =>
        Of(Vector512.Narrow(first.AsUInt16(), second.AsUInt16()));

    [MethodImpl(Inline)]
    public static Width512 LoadBytes(byte* source) => Of(Avx512F.ConvertToVector512Int32(Vector128.Load(source)));

    [MethodImpl(Inline)]
    public static Width512 LoadWords(byte* source) =>
        Of(Avx512F.ConvertToVector512Int32(Vector256.Load((ushort*)source)));

    [MethodImpl(Inline)]
    public static void StoreBytes(Width512 lanes, byte* target) =>
        Avx512F.ConvertToVector128Byte(lanes.AsUInt32()).Store(target);

    [MethodImpl(Inline)]
    public static void StoreWords(Width512 lanes, byte* target) =>
        Avx512F.ConvertToVector256UInt16(lanes.AsUInt32()).Store((ushort*)target);

    [MethodImpl(Inline)]
    public static void Zip(Width512 even, Width512 odd, out Width512 first, out Width512 second)
    {
        Vector512<uint> lower = Vector512.Create(0u, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
        first = Of(Avx512F.PermuteVar16x32x2(even.AsUInt32(), lower, odd.AsUInt32()));
        second = Of(Avx512F.PermuteVar16x32x2(even.AsUInt32(), lower + Vector512.Create(8u), odd.AsUInt32()));
    }

    [MethodImpl(Inline)]
    public static void Unzip(Width512 first, Width512 second, out Width512 even, out Width512 odd)
    {
        even = Of(Avx512F.PermuteVar16x32x2(first.AsUInt32(), Vector512.CreateSequence(0u, 2u), second.AsUInt32()));
        odd = Of(Avx512F.PermuteVar16x32x2(first.AsUInt32(), Vector512.CreateSequence(1u, 2u), second.AsUInt32()));
    }

    [MethodImpl(Inline)]
    public static Width512 LoadTriples(byte* source) =>
        Vector512.Create(Moves256.LoadTriples(source), Moves256.LoadTriples(source + 24));

    [MethodImpl(Inline)]
    public static void StoreTriples(Width512 lanes, byte* target)
    {
        Moves256.StoreTriples(lanes.GetLower(), target);
        Moves256.StoreTriples(lanes.GetUpper(), target + 24);
    }

    [MethodImpl(Inline)]
    public static Width512 LoadPairs(uint* source, int* places) =>
        Vector512.Create(Moves256.LoadPairs(source, places), Moves256.LoadPairs(source, places + 4));

    [MethodImpl(Inline)]
    public static Width512 LoadRowsOfFour(float* source, int stride) =>
        Vector512.Create(Moves256.LoadRowsOfFour(source, stride), Moves256.LoadRowsOfFour(source + 2 * stride, stride));

    [MethodImpl(Inline)]
    public static void StoreRowsOfFour(Width512 lanes, float* target, int stride)
    {
        Moves256.StoreRowsOfFour(lanes.GetLower(), target, stride);
        Moves256.StoreRowsOfFour(lanes.GetUpper(), target + 2 * stride, stride);
    }
}
