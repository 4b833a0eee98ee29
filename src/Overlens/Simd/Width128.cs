using System.Runtime.Intrinsics;

namespace Overlens.Simd;

/// <summary>128-bit registers: NEON, WebAssembly and SSE. Only portable operations, so it runs anywhere.</summary>
internal readonly unsafe struct Width128(Vector128<byte> bits) : IWidth<Width128>
{
    private readonly Vector128<byte> _bits = bits;

    [MethodImpl(Inline)] public static Vector128<T> As<T>(Width128 a) => a._bits.As<byte, T>();
    [MethodImpl(Inline)] public static Width128 Of<T>(Vector128<T> a) => new(a.AsByte());

    [MethodImpl(Inline)] public static Width128 Broadcast<T>(T value) => Of(Vector128.Create(value));
    [MethodImpl(Inline)] public static Width128 Indices<T>() => Of(Vector128<T>.Indices);
    [MethodImpl(Inline)] public static Width128 Add<T>(Width128 a, Width128 b) => Of(As<T>(a) + As<T>(b));
    [MethodImpl(Inline)] public static Width128 Subtract<T>(Width128 a, Width128 b) => Of(As<T>(a) - As<T>(b));
    [MethodImpl(Inline)] public static Width128 Multiply<T>(Width128 a, Width128 b) => Of(As<T>(a) * As<T>(b));
    [MethodImpl(Inline)] public static Width128 Divide<T>(Width128 a, Width128 b) => Of(As<T>(a) / As<T>(b));
    [MethodImpl(Inline)] public static Width128 And<T>(Width128 a, Width128 b) => Of(As<T>(a) & As<T>(b));
    [MethodImpl(Inline)] public static Width128 Or<T>(Width128 a, Width128 b) => Of(As<T>(a) | As<T>(b));
    [MethodImpl(Inline)] public static Width128 Abs<T>(Width128 a) => Of(Vector128.Abs(As<T>(a)));
    [MethodImpl(Inline)] public static Width128 ShiftLeft<T>(Width128 a, int bits) => Of(As<T>(a) << bits);
    [MethodImpl(Inline)] public static Width128 ShiftRight<T>(Width128 a, int bits) => Of(As<T>(a) >> bits);
    [MethodImpl(Inline)] public static ulong MaskBits<T>(Width128 mask) => As<T>(mask).ExtractMostSignificantBits();
    [MethodImpl(Inline)] public static T Sum<T>(Width128 a) => Vector128.Sum(As<T>(a));
    [MethodImpl(Inline)] public static Width128 Sqrt(Width128 a) => Of(Vector128.Sqrt(As<float>(a)));
    [MethodImpl(Inline)] public static Width128 ToFloats(Width128 a) => Of(Vector128.ConvertToSingle(As<int>(a)));

    [MethodImpl(Inline)]
    public static Width128 AddSaturate<T>(Width128 a, Width128 b) =>
        Of(Vector128.AddSaturate(As<T>(a), As<T>(b)));

    [MethodImpl(Inline)]
    public static Width128 SubtractSaturate<T>(Width128 a, Width128 b) =>
        Of(Vector128.SubtractSaturate(As<T>(a), As<T>(b)));

    [MethodImpl(Inline)]
    public static Width128 Min<T>(Width128 a, Width128 b) =>
        Of(Vector128.MinNative(As<T>(a), As<T>(b)));

    [MethodImpl(Inline)]
    public static Width128 Max<T>(Width128 a, Width128 b) =>
        Of(Vector128.MaxNative(As<T>(a), As<T>(b)));

    [MethodImpl(Inline)]
    public static Width128 Equal<T>(Width128 a, Width128 b) =>
        Of(Vector128.Equals(As<T>(a), As<T>(b)));

    [MethodImpl(Inline)]
    public static Width128 Greater<T>(Width128 a, Width128 b) =>
        Of(Vector128.GreaterThan(As<T>(a), As<T>(b)));

    [MethodImpl(Inline)]
    public static Width128 GreaterOrEqual<T>(Width128 a, Width128 b) =>
        Of(Vector128.GreaterThanOrEqual(As<T>(a), As<T>(b)));

    [MethodImpl(Inline)]
    public static Width128 AndNot<T>(Width128 a, Width128 b) =>
        Of(Vector128.AndNot(As<T>(a), As<T>(b)));

    [MethodImpl(Inline)]
    public static Width128 Select<T>(Width128 mask, Width128 a, Width128 b) =>
        Of(Vector128.ConditionalSelect(As<T>(mask), As<T>(a), As<T>(b)));

    [MethodImpl(Inline)]
    public static Width128 MultiplyAdd(Width128 a, Width128 b, Width128 c) =>
        Of(Vector128.MultiplyAddEstimate(As<float>(a), As<float>(b), As<float>(c)));

    [MethodImpl(Inline)]
    public static Width128 NarrowWords(Width128 first, Width128 second) =>
        Of(Vector128.Narrow(As<ushort>(first), As<ushort>(second)));

    [MethodImpl(Inline)]
    public static Width128 Truncate(Width128 floats) =>
        Of(Vector128.ConvertToInt32Native(As<float>(floats)));

    [MethodImpl(Inline)]
    public static void Zip(Width128 even, Width128 odd, out Width128 first, out Width128 second)
    {
        first = Of(Vector128.WidenLower(As<uint>(even)) | (Vector128.WidenLower(As<uint>(odd)) << 32));
        second = Of(Vector128.WidenUpper(As<uint>(even)) | (Vector128.WidenUpper(As<uint>(odd)) << 32));
    }

    [MethodImpl(Inline)]
    public static void Unzip(Width128 first, Width128 second, out Width128 even, out Width128 odd)
    {
        even = Of(Vector128.Narrow(As<ulong>(first), As<ulong>(second)));
        odd = Of(Vector128.Narrow(As<ulong>(first) >> 32, As<ulong>(second) >> 32));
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
        lanes._bits, Vector128.Create(0, 4, 8, 12, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, (byte)0)).AsUInt32().ToScalar();

    [MethodImpl(Inline)]
    public static void StoreWords(Width128 lanes, byte* target) =>
        *(ulong*)target = Vector128.Narrow(As<uint>(lanes), As<uint>(lanes)).AsUInt64().ToScalar();

    [MethodImpl(Inline)]
    public static void StoreTriples(Width128 lanes, byte* target)
    {
        Vector128<byte> packed = Vector128.Shuffle(
            lanes._bits, Vector128.Create(0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 0, 0, 0, (byte)0));
        *(ulong*)target = packed.AsUInt64().ToScalar();
        *(uint*)(target + 8) = packed.AsUInt32().GetElement(2);
    }

    [MethodImpl(Inline)]
    public static Width128 LoadRowsOfFour(float* source, int stride) => Of(Vector128.Load(source));

    [MethodImpl(Inline)]
    public static void StoreRowsOfFour(Width128 lanes, float* target, int stride) => As<float>(lanes).Store(target);
}
