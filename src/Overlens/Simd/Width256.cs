using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Overlens.Simd;

/// <summary>256-bit registers. Needs AVX2.</summary>
internal readonly unsafe struct Width256(Vector256<byte> bits) : IWidth<Width256>
{
    private readonly Vector256<byte> _bits = bits;

    [MethodImpl(Inline)] public static Vector256<T> As<T>(Width256 a) => a._bits.As<byte, T>();
    [MethodImpl(Inline)] public static Width256 Of<T>(Vector256<T> a) => new(a.AsByte());

    [MethodImpl(Inline)] public static Width256 Broadcast<T>(T value) => Of(Vector256.Create(value));
    [MethodImpl(Inline)] public static Width256 Indices<T>() => Of(Vector256<T>.Indices);
    [MethodImpl(Inline)] public static Width256 Add<T>(Width256 a, Width256 b) => Of(As<T>(a) + As<T>(b));
    [MethodImpl(Inline)] public static Width256 Subtract<T>(Width256 a, Width256 b) => Of(As<T>(a) - As<T>(b));
    [MethodImpl(Inline)] public static Width256 Multiply<T>(Width256 a, Width256 b) => Of(As<T>(a) * As<T>(b));
    [MethodImpl(Inline)] public static Width256 Divide<T>(Width256 a, Width256 b) => Of(As<T>(a) / As<T>(b));
    [MethodImpl(Inline)] public static Width256 And<T>(Width256 a, Width256 b) => Of(As<T>(a) & As<T>(b));
    [MethodImpl(Inline)] public static Width256 Or<T>(Width256 a, Width256 b) => Of(As<T>(a) | As<T>(b));
    [MethodImpl(Inline)] public static Width256 Abs<T>(Width256 a) => Of(Vector256.Abs(As<T>(a)));
    [MethodImpl(Inline)] public static Width256 ShiftLeft<T>(Width256 a, int bits) => Of(As<T>(a) << bits);
    [MethodImpl(Inline)] public static Width256 ShiftRight<T>(Width256 a, int bits) => Of(As<T>(a) >> bits);
    [MethodImpl(Inline)] public static ulong MaskBits<T>(Width256 mask) => As<T>(mask).ExtractMostSignificantBits();
    [MethodImpl(Inline)] public static T Sum<T>(Width256 a) => Vector256.Sum(As<T>(a));
    [MethodImpl(Inline)] public static Width256 Sqrt(Width256 a) => Of(Vector256.Sqrt(As<float>(a)));
    [MethodImpl(Inline)] public static Width256 ToFloats(Width256 a) => Of(Vector256.ConvertToSingle(As<int>(a)));

    [MethodImpl(Inline)]
    public static Width256 AddSaturate<T>(Width256 a, Width256 b) =>
        Of(Vector256.AddSaturate(As<T>(a), As<T>(b)));

    [MethodImpl(Inline)]
    public static Width256 SubtractSaturate<T>(Width256 a, Width256 b) =>
        Of(Vector256.SubtractSaturate(As<T>(a), As<T>(b)));

    [MethodImpl(Inline)]
    public static Width256 Min<T>(Width256 a, Width256 b) =>
        Of(Vector256.MinNative(As<T>(a), As<T>(b)));

    [MethodImpl(Inline)]
    public static Width256 Max<T>(Width256 a, Width256 b) =>
        Of(Vector256.MaxNative(As<T>(a), As<T>(b)));

    [MethodImpl(Inline)]
    public static Width256 Equal<T>(Width256 a, Width256 b) =>
        Of(Vector256.Equals(As<T>(a), As<T>(b)));

    [MethodImpl(Inline)]
    public static Width256 Greater<T>(Width256 a, Width256 b) =>
        Of(Vector256.GreaterThan(As<T>(a), As<T>(b)));

    [MethodImpl(Inline)]
    public static Width256 GreaterOrEqual<T>(Width256 a, Width256 b) =>
        Of(Vector256.GreaterThanOrEqual(As<T>(a), As<T>(b)));

    [MethodImpl(Inline)]
    public static Width256 AndNot<T>(Width256 a, Width256 b) =>
        Of(Vector256.AndNot(As<T>(a), As<T>(b)));

    [MethodImpl(Inline)]
    public static Width256 Select<T>(Width256 mask, Width256 a, Width256 b) =>
        Of(Vector256.ConditionalSelect(As<T>(mask), As<T>(a), As<T>(b)));

    [MethodImpl(Inline)]
    public static Width256 MultiplyAdd(Width256 a, Width256 b, Width256 c) =>
        Of(Vector256.MultiplyAddEstimate(As<float>(a), As<float>(b), As<float>(c)));

    [MethodImpl(Inline)]
    public static Width256 NarrowWords(Width256 first, Width256 second) =>
        Of(Vector256.Narrow(As<ushort>(first), As<ushort>(second)));

    [MethodImpl(Inline)]
    public static Width256 Truncate(Width256 floats) =>
        Of(Vector256.ConvertToInt32Native(As<float>(floats)));

    [MethodImpl(Inline)]
    public static Width256 LoadBytes(byte* source) => Of(Avx2.ConvertToVector256Int32(source));

    [MethodImpl(Inline)]
    public static Width256 LoadWords(byte* source) => Of(Avx2.ConvertToVector256Int32((ushort*)source));

    [MethodImpl(Inline)]
    public static void StoreBytes(Width256 lanes, byte* target)
    {
        Vector128<ushort> words = Vector128.Narrow(As<uint>(lanes).GetLower(), As<uint>(lanes).GetUpper());
        *(ulong*)target = Vector128.Narrow(words, words).AsUInt64().ToScalar();
    }

    [MethodImpl(Inline)]
    public static void StoreWords(Width256 lanes, byte* target) =>
        Vector128.Narrow(As<uint>(lanes).GetLower(), As<uint>(lanes).GetUpper()).Store((ushort*)target);

    [MethodImpl(Inline)]
    public static void Zip(Width256 even, Width256 odd, out Width256 first, out Width256 second)
    {
        first = Of(Vector256.WidenLower(As<uint>(even)) | (Vector256.WidenLower(As<uint>(odd)) << 32));
        second = Of(Vector256.WidenUpper(As<uint>(even)) | (Vector256.WidenUpper(As<uint>(odd)) << 32));
    }

    [MethodImpl(Inline)]
    public static void Unzip(Width256 first, Width256 second, out Width256 even, out Width256 odd)
    {
        even = Of(Vector256.Narrow(As<ulong>(first), As<ulong>(second)));
        odd = Of(Vector256.Narrow(As<ulong>(first) >> 32, As<ulong>(second) >> 32));
    }

    [MethodImpl(Inline)]
    public static Width256 LoadTriples(byte* source) =>
        Join(Width128.LoadTriples(source), Width128.LoadTriples(source + 12));

    [MethodImpl(Inline)]
    public static void StoreTriples(Width256 lanes, byte* target)
    {
        Width128.StoreTriples(new(lanes._bits.GetLower()), target);
        Width128.StoreTriples(new(lanes._bits.GetUpper()), target + 12);
    }

    [MethodImpl(Inline)]
    public static Width256 LoadRowsOfFour(float* source, int stride) =>
        Join(Width128.LoadRowsOfFour(source, stride), Width128.LoadRowsOfFour(source + stride, stride));

    [MethodImpl(Inline)]
    public static void StoreRowsOfFour(Width256 lanes, float* target, int stride)
    {
        Width128.StoreRowsOfFour(new(lanes._bits.GetLower()), target, stride);
        Width128.StoreRowsOfFour(new(lanes._bits.GetUpper()), target + stride, stride);
    }

    [MethodImpl(Inline)]
    private static Width256 Join(Width128 lower, Width128 upper) =>
        new(Vector256.Create(Width128.As<byte>(lower), Width128.As<byte>(upper)));
}
