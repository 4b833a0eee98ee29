using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Overlens.Simd;

/// <summary>512-bit registers. Needs AVX-512.</summary>
internal readonly unsafe struct Width512(Vector512<byte> bits) : IWidth<Width512>
{
    private readonly Vector512<byte> _bits = bits;

    [MethodImpl(Inline)] public static Vector512<T> As<T>(Width512 a) => a._bits.As<byte, T>();
    [MethodImpl(Inline)] public static Width512 Of<T>(Vector512<T> a) => new(a.AsByte());

    [MethodImpl(Inline)] public static Width512 Broadcast<T>(T value) => Of(Vector512.Create(value));
    [MethodImpl(Inline)] public static Width512 Indices<T>() => Of(Vector512<T>.Indices);
    [MethodImpl(Inline)] public static Width512 Add<T>(Width512 a, Width512 b) => Of(As<T>(a) + As<T>(b));
    [MethodImpl(Inline)] public static Width512 Subtract<T>(Width512 a, Width512 b) => Of(As<T>(a) - As<T>(b));
    [MethodImpl(Inline)] public static Width512 Multiply<T>(Width512 a, Width512 b) => Of(As<T>(a) * As<T>(b));
    [MethodImpl(Inline)] public static Width512 Divide<T>(Width512 a, Width512 b) => Of(As<T>(a) / As<T>(b));
    [MethodImpl(Inline)] public static Width512 And<T>(Width512 a, Width512 b) => Of(As<T>(a) & As<T>(b));
    [MethodImpl(Inline)] public static Width512 Or<T>(Width512 a, Width512 b) => Of(As<T>(a) | As<T>(b));
    [MethodImpl(Inline)] public static Width512 Abs<T>(Width512 a) => Of(Vector512.Abs(As<T>(a)));
    [MethodImpl(Inline)] public static Width512 ShiftLeft<T>(Width512 a, int bits) => Of(As<T>(a) << bits);
    [MethodImpl(Inline)] public static Width512 ShiftRight<T>(Width512 a, int bits) => Of(As<T>(a) >> bits);
    [MethodImpl(Inline)] public static ulong MaskBits<T>(Width512 mask) => As<T>(mask).ExtractMostSignificantBits();
    [MethodImpl(Inline)] public static T Sum<T>(Width512 a) => Vector512.Sum(As<T>(a));
    [MethodImpl(Inline)] public static Width512 Sqrt(Width512 a) => Of(Vector512.Sqrt(As<float>(a)));
    [MethodImpl(Inline)] public static Width512 ToFloats(Width512 a) => Of(Vector512.ConvertToSingle(As<int>(a)));

    [MethodImpl(Inline)]
    public static Width512 AddSaturate<T>(Width512 a, Width512 b) =>
        Of(Vector512.AddSaturate(As<T>(a), As<T>(b)));

    [MethodImpl(Inline)]
    public static Width512 SubtractSaturate<T>(Width512 a, Width512 b) =>
        Of(Vector512.SubtractSaturate(As<T>(a), As<T>(b)));

    [MethodImpl(Inline)]
    public static Width512 Min<T>(Width512 a, Width512 b) =>
        Of(Vector512.MinNative(As<T>(a), As<T>(b)));

    [MethodImpl(Inline)]
    public static Width512 Max<T>(Width512 a, Width512 b) =>
        Of(Vector512.MaxNative(As<T>(a), As<T>(b)));

    [MethodImpl(Inline)]
    public static Width512 Equal<T>(Width512 a, Width512 b) =>
        Of(Vector512.Equals(As<T>(a), As<T>(b)));

    [MethodImpl(Inline)]
    public static Width512 Greater<T>(Width512 a, Width512 b) =>
        Of(Vector512.GreaterThan(As<T>(a), As<T>(b)));

    [MethodImpl(Inline)]
    public static Width512 GreaterOrEqual<T>(Width512 a, Width512 b) =>
        Of(Vector512.GreaterThanOrEqual(As<T>(a), As<T>(b)));

    [MethodImpl(Inline)]
    public static Width512 AndNot<T>(Width512 a, Width512 b) =>
        Of(Vector512.AndNot(As<T>(a), As<T>(b)));

    [MethodImpl(Inline)]
    public static Width512 Select<T>(Width512 mask, Width512 a, Width512 b) =>
        Of(Vector512.ConditionalSelect(As<T>(mask), As<T>(a), As<T>(b)));

    [MethodImpl(Inline)]
    public static Width512 MultiplyAdd(Width512 a, Width512 b, Width512 c) =>
        Of(Vector512.MultiplyAddEstimate(As<float>(a), As<float>(b), As<float>(c)));

    [MethodImpl(Inline)]
    public static Width512 NarrowWords(Width512 first, Width512 second) =>
        Of(Vector512.Narrow(As<ushort>(first), As<ushort>(second)));

    [MethodImpl(Inline)]
    public static Width512 Truncate(Width512 floats) =>
        Of(Vector512.ConvertToInt32Native(As<float>(floats)));

    [MethodImpl(Inline)]
    public static Width512 LoadBytes(byte* source) => Of(Avx512F.ConvertToVector512Int32(Vector128.Load(source)));

    [MethodImpl(Inline)]
    public static Width512 LoadWords(byte* source) =>
        Of(Avx512F.ConvertToVector512Int32(Vector256.Load((ushort*)source)));

    [MethodImpl(Inline)]
    public static void StoreBytes(Width512 lanes, byte* target) =>
        Avx512F.ConvertToVector128Byte(As<uint>(lanes)).Store(target);

    [MethodImpl(Inline)]
    public static void StoreWords(Width512 lanes, byte* target) =>
        Avx512F.ConvertToVector256UInt16(As<uint>(lanes)).Store((ushort*)target);

    [MethodImpl(Inline)]
    public static void Zip(Width512 even, Width512 odd, out Width512 first, out Width512 second)
    {
        first = Of(Vector512.WidenLower(As<uint>(even)) | (Vector512.WidenLower(As<uint>(odd)) << 32));
        second = Of(Vector512.WidenUpper(As<uint>(even)) | (Vector512.WidenUpper(As<uint>(odd)) << 32));
    }

    [MethodImpl(Inline)]
    public static void Unzip(Width512 first, Width512 second, out Width512 even, out Width512 odd)
    {
        even = Of(Vector512.Narrow(As<ulong>(first), As<ulong>(second)));
        odd = Of(Vector512.Narrow(As<ulong>(first) >> 32, As<ulong>(second) >> 32));
    }

    [MethodImpl(Inline)]
    public static Width512 LoadTriples(byte* source) =>
        Join(Width256.LoadTriples(source), Width256.LoadTriples(source + 24));

    [MethodImpl(Inline)]
    public static void StoreTriples(Width512 lanes, byte* target)
    {
        Width256.StoreTriples(new(lanes._bits.GetLower()), target);
        Width256.StoreTriples(new(lanes._bits.GetUpper()), target + 24);
    }

    [MethodImpl(Inline)]
    public static Width512 LoadRowsOfFour(float* source, int stride) =>
        Join(Width256.LoadRowsOfFour(source, stride), Width256.LoadRowsOfFour(source + 2 * stride, stride));

    [MethodImpl(Inline)]
    public static void StoreRowsOfFour(Width512 lanes, float* target, int stride)
    {
        Width256.StoreRowsOfFour(new(lanes._bits.GetLower()), target, stride);
        Width256.StoreRowsOfFour(new(lanes._bits.GetUpper()), target + 2 * stride, stride);
    }

    [MethodImpl(Inline)]
    private static Width512 Join(Width256 lower, Width256 upper) =>
        new(Vector512.Create(Width256.As<byte>(lower), Width256.As<byte>(upper)));
}
