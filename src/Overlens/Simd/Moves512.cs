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
        first = Of(Vector512.WidenLower(even.AsUInt32()) | (Vector512.WidenLower(odd.AsUInt32()) << 32));
        second = Of(Vector512.WidenUpper(even.AsUInt32()) | (Vector512.WidenUpper(odd.AsUInt32()) << 32));
    }

    [MethodImpl(Inline)]
    public static void Unzip(Width512 first, Width512 second, out Width512 even, out Width512 odd)
    {
        even = Of(Vector512.Narrow(first.AsUInt64(), second.AsUInt64()));
        odd = Of(Vector512.Narrow(first.AsUInt64() >> 32, second.AsUInt64() >> 32));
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
    public static Width512 LoadRowsOfFour(float* source, int stride) =>
        Vector512.Create(Moves256.LoadRowsOfFour(source, stride), Moves256.LoadRowsOfFour(source + 2 * stride, stride));

    [MethodImpl(Inline)]
    public static void StoreRowsOfFour(Width512 lanes, float* target, int stride)
    {
        Moves256.StoreRowsOfFour(lanes.GetLower(), target, stride);
        Moves256.StoreRowsOfFour(lanes.GetUpper(), target + 2 * stride, stride);
    }
}
