using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Overlens.Simd;

/// <summary><see cref="Moves{TWidth}"/> on 256-bit registers. Needs AVX2.</summary>
internal static unsafe class Moves256
{
    [MethodImpl(Inline)]
    private static Vector256<byte> Of<T>(Vector256<T> a) => a.AsByte();

    [MethodImpl(Inline)]
    public static Width256 NarrowWords(Width256 first, Width256 second) =>
        Of(Vector256.Narrow(first.AsUInt16(), second.AsUInt16()));

    [MethodImpl(Inline)]
    public static Width256 LoadBytes(byte* source) => Of(Avx2.ConvertToVector256Int32(source));

    [MethodImpl(Inline)]
    public static Width256 LoadWords(byte* source) => Of(Avx2.ConvertToVector256Int32((ushort*)source));

    [MethodImpl(Inline)]
    public static void StoreBytes(Width256 lanes, byte* target)
    {
        Vector128<ushort> words = Vector128.Narrow(lanes.AsUInt32().GetLower(), lanes.AsUInt32().GetUpper());
        *(ulong*)target = Vector128.Narrow(words, words).AsUInt64().ToScalar();
    }

    [MethodImpl(Inline)]
    public static void StoreWords(Width256 lanes, byte* target) =>
        Vector128.Narrow(lanes.AsUInt32().GetLower(), lanes.AsUInt32().GetUpper()).Store((ushort*)target);

    [MethodImpl(Inline)]
    public static void Zip(Width256 even, Width256 odd, out Width256 first, out Width256 second)
    {
        first = Of(Vector256.WidenLower(even.AsUInt32()) | (Vector256.WidenLower(odd.AsUInt32()) << 32));
        second = Of(Vector256.WidenUpper(even.AsUInt32()) | (Vector256.WidenUpper(odd.AsUInt32()) << 32));
    }

    [MethodImpl(Inline)]
    public static void Unzip(Width256 first, Width256 second, out Width256 even, out Width256 odd)
    {
        even = Of(Vector256.Narrow(first.AsUInt64(), second.AsUInt64()));
        odd = Of(Vector256.Narrow(first.AsUInt64() >> 32, second.AsUInt64() >> 32));
    }

    [MethodImpl(Inline)]
    public static Width256 LoadTriples(byte* source) =>
        Vector256.Create(Moves128.LoadTriples(source), Moves128.LoadTriples(source + 12));

    [MethodImpl(Inline)]
    public static void StoreTriples(Width256 lanes, byte* target)
    {
        Moves128.StoreTriples(lanes.GetLower(), target);
        Moves128.StoreTriples(lanes.GetUpper(), target + 12);
    }

    [MethodImpl(Inline)]
    public static Width256 LoadPairs(uint* source, int* places) =>
        Vector256.Create(Moves128.LoadPairs(source, places), Moves128.LoadPairs(source, places + 2));

    [MethodImpl(Inline)]
    public static Width256 LoadRowsOfFour(float* source, int stride) =>
        Vector256.Create(Moves128.LoadFour(source), Moves128.LoadFour(source + stride));

    [MethodImpl(Inline)]
    public static void StoreRowsOfFour(Width256 lanes, float* target, int stride)
    {
        Moves128.StoreFour(lanes.GetLower(), target);
        Moves128.StoreFour(lanes.GetUpper(), target + stride);
    }
}
