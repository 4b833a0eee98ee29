namespace Overlens.Simd;

/// <summary>
/// The untyped bits of one SIMD register, and the instructions on them. Kernels are generic over this and use it
/// through <see cref="Wide{T, TWidth}"/>, so each is written once and compiled for every width.
/// </summary>
internal unsafe interface IWidth<TSelf>
    where TSelf : unmanaged, IWidth<TSelf>
{
    static abstract TSelf Broadcast<T>(T value);
    static abstract TSelf Indices<T>();
    static abstract TSelf Add<T>(TSelf a, TSelf b);
    static abstract TSelf Subtract<T>(TSelf a, TSelf b);
    static abstract TSelf Multiply<T>(TSelf a, TSelf b);
    static abstract TSelf Divide<T>(TSelf a, TSelf b);
    static abstract TSelf AddSaturate<T>(TSelf a, TSelf b);
    static abstract TSelf SubtractSaturate<T>(TSelf a, TSelf b);
    static abstract TSelf Min<T>(TSelf a, TSelf b);
    static abstract TSelf Max<T>(TSelf a, TSelf b);
    static abstract TSelf Abs<T>(TSelf a);
    static abstract TSelf Equal<T>(TSelf a, TSelf b);
    static abstract TSelf Greater<T>(TSelf a, TSelf b);
    static abstract TSelf GreaterOrEqual<T>(TSelf a, TSelf b);
    static abstract TSelf And<T>(TSelf a, TSelf b);
    static abstract TSelf Or<T>(TSelf a, TSelf b);
    static abstract TSelf AndNot<T>(TSelf a, TSelf b);
    static abstract TSelf ShiftLeft<T>(TSelf a, int bits);
    static abstract TSelf ShiftRight<T>(TSelf a, int bits);
    static abstract TSelf Select<T>(TSelf mask, TSelf a, TSelf b);
    static abstract ulong MaskBits<T>(TSelf mask);
    static abstract T Sum<T>(TSelf a);

    /// <summary>a·b + c on floats, fused where the processor can.</summary>
    static abstract TSelf MultiplyAdd(TSelf a, TSelf b, TSelf c);
    static abstract TSelf Sqrt(TSelf floats);
    static abstract TSelf ToFloats(TSelf ints);
    static abstract TSelf Truncate(TSelf floats);

    /// <summary>Keeps the low byte of each 16-bit lane of both registers.</summary>
    static abstract TSelf NarrowWords(TSelf first, TSelf second);

    /// <summary>Interleaves 32-bit lanes: even[0], odd[0], even[1], and so on.</summary>
    static abstract void Zip(TSelf even, TSelf odd, out TSelf first, out TSelf second);
    static abstract void Unzip(TSelf first, TSelf second, out TSelf even, out TSelf odd);

    // Each 32-bit lane from or to one, two or three bytes. They touch no byte beyond their own.
    static abstract TSelf LoadBytes(byte* source);
    static abstract TSelf LoadWords(byte* source);
    static abstract TSelf LoadTriples(byte* source);
    static abstract void StoreBytes(TSelf lanes, byte* target);
    static abstract void StoreWords(TSelf lanes, byte* target);
    static abstract void StoreTriples(TSelf lanes, byte* target);

    // 32-bit lanes from or to as many rows of four as the register holds.
    static abstract TSelf LoadRowsOfFour(float* source, int stride);
    static abstract void StoreRowsOfFour(TSelf lanes, float* target, int stride);
}
