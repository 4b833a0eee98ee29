using System.Runtime.Intrinsics;

namespace Overlens.Simd;

/// <summary>
/// <see cref="Moves{TWidth}"/> on 128-bit registers: NEON, WebAssembly and SSE. Only portable operations, so it runs
/// anywhere.
/// </summary>
internal static unsafe class Moves128
{
    [MethodImpl(Inline)]
    private static Vector128<byte> Of<T>(Vector128<T> a) => a.AsByte();

    [MethodImpl(Inline)]
    public static Width128 NarrowWords(Width128 first, Width128 second) =>
        Of(Vector128.Narrow(first.AsUInt16(), second.AsUInt16()));

    [MethodImpl(Inline)]
    public static void Zip(Width128 even, Width128 odd, out Width128 first, out Width128 second)
    {
        first = Of(Vector128.WidenLower(even.AsUInt32()) | (Vector128.WidenLower(odd.AsUInt32()) << 32));
        second = Of(Vector128.WidenUpper(even.AsUInt32()) | (Vector128.WidenUpper(odd.AsUInt32()) << 32));
    }

    [MethodImpl(Inline)]
    public static void Unzip(Width128 first, Width128 second, out Width128 even, out Width128 odd)
    {
        even = Of(Vector128.Narrow(first.AsUInt64(), second.AsUInt64()));
        odd = Of(Vector128.Narrow(first.AsUInt64() >> 32, second.AsUInt64() >> 32));
    }

    [MethodImpl(Inline)]
    public static Width128 LoadBytes(byte* source) =>
        Of(Vector128.WidenLower(Vector128.WidenLower(Vector128.CreateScalarUnsafe(*(uint*)source).AsByte())));

    [MethodImpl(Inline)]
    public static Width128 LoadWords(byte* source) =>
        Of(Vector128.WidenLower(Vector128.CreateScalarUnsafe(*(ulong*)source).AsUInt16()));

    [MethodImpl(Inline)]
    public static Width128 LoadTriples(byte* source) => Of(Vector128.Shuffle(
        Vector128.Create(*(ulong*)source, *(uint*)(source + 8)).AsByte(),
        Vector128.Create(0, 1, 2, 255, 3, 4, 5, 255, 6, 7, 8, 255, 9, 10, 11, (byte)255)));

    [MethodImpl(Inline)]
    public static void StoreBytes(Width128 lanes, byte* target) => *(uint*)target = Vector128.Shuffle(
        lanes, Vector128.Create(0, 4, 8, 12, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, (byte)0)).AsUInt32().ToScalar();

    [MethodImpl(Inline)]
    public static void StoreWords(Width128 lanes, byte* target) =>
        *(ulong*)target = Vector128.Narrow(lanes.AsUInt32(), lanes.AsUInt32()).AsUInt64().ToScalar();

    [MethodImpl(Inline)]
    public static void StoreTriples(Width128 lanes, byte* target)
    {
        Vector128<byte> packed = Vector128.Shuffle(
            lanes, Vector128.Create(0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 0, 0, 0, (byte)0));
        *(ulong*)target = packed.AsUInt64().ToScalar();
        *(uint*)(target + 8) = packed.AsUInt32().GetElement(2);
    }

    [MethodImpl(Inline)]
    public static Width128 LoadPairs(uint* source, int* places) =>
        Vector128.Create(*(double*)(source + places[0]), *(double*)(source + places[1])).AsByte();

    [MethodImpl(Inline)]
    public static Width128 LoadFour(float* source) => Of(Vector128.Load(source));

    [MethodImpl(Inline)]
    public static void StoreFour(Width128 lanes, float* target) => lanes.AsSingle().Store(target);
}
