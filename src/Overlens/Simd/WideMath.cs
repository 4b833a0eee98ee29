namespace Overlens.Simd;

/// <summary>The operations that exist for float or integer lanes only.</summary>
internal static class WideMath
{
    extension<TWidth>(Wide<float, TWidth> value)
        where TWidth : unmanaged, IWidth<TWidth>
    {
        /// <summary>value·factor + addend.</summary>
        [MethodImpl(Inline)]
        public Wide<float, TWidth> MulAdd(Wide<float, TWidth> factor, Wide<float, TWidth> addend) =>
            new(TWidth.MultiplyAdd(value.Bits, factor.Bits, addend.Bits));

        [MethodImpl(Inline)]
        public Wide<float, TWidth> Sqrt() => new(TWidth.Sqrt(value.Bits));

        [MethodImpl(Inline)]
        public Wide<int, TWidth> Truncate() => new(TWidth.Truncate(value.Bits));
    }

    extension<TWidth>(Wide<int, TWidth> value)
        where TWidth : unmanaged, IWidth<TWidth>
    {
        [MethodImpl(Inline)]
        public Wide<float, TWidth> ToFloats() => new(TWidth.ToFloats(value.Bits));

        /// <summary>Byte <paramref name="index"/> of each lane, the lowest being 0.</summary>
        [MethodImpl(Inline)]
        public Wide<int, TWidth> Byte(int index) => (value >> (8 * index)) & 0xFF;
    }
}
