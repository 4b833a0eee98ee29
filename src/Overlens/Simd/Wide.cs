namespace Overlens.Simd;

/// <summary>
/// One register's worth of <typeparamref name="T"/>, with the operators of a single number. A comparison gives a
/// mask: all bits set in the lanes where it holds.
/// </summary>
internal readonly unsafe struct Wide<T, TWidth>(TWidth bits)
    where T : unmanaged
    where TWidth : unmanaged, IWidth<TWidth>
{
    public readonly TWidth Bits = bits;

    public static int Count => sizeof(TWidth) / sizeof(T);

    /// <summary>0, 1, 2, and so on.</summary>
    public static Wide<T, TWidth> Indices => new(TWidth.Indices<T>());

    [MethodImpl(Inline)]
    public static implicit operator Wide<T, TWidth>(T value) =>
        new(TWidth.Broadcast(value));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator +(Wide<T, TWidth> a, Wide<T, TWidth> b) =>
        new(TWidth.Add<T>(a.Bits, b.Bits));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator -(Wide<T, TWidth> a, Wide<T, TWidth> b) =>
        new(TWidth.Subtract<T>(a.Bits, b.Bits));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator *(Wide<T, TWidth> a, Wide<T, TWidth> b) =>
        new(TWidth.Multiply<T>(a.Bits, b.Bits));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator /(Wide<T, TWidth> a, Wide<T, TWidth> b) =>
        new(TWidth.Divide<T>(a.Bits, b.Bits));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator &(Wide<T, TWidth> a, Wide<T, TWidth> b) =>
        new(TWidth.And<T>(a.Bits, b.Bits));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator |(Wide<T, TWidth> a, Wide<T, TWidth> b) =>
        new(TWidth.Or<T>(a.Bits, b.Bits));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator -(Wide<T, TWidth> a) =>
        new(TWidth.Subtract<T>(default, a.Bits));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator <<(Wide<T, TWidth> a, int bits) =>
        new(TWidth.ShiftLeft<T>(a.Bits, bits));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator >>(Wide<T, TWidth> a, int bits) =>
        new(TWidth.ShiftRight<T>(a.Bits, bits));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator >(Wide<T, TWidth> a, Wide<T, TWidth> b) =>
        new(TWidth.Greater<T>(a.Bits, b.Bits));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator <(Wide<T, TWidth> a, Wide<T, TWidth> b) =>
        new(TWidth.Greater<T>(b.Bits, a.Bits));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator >=(Wide<T, TWidth> a, Wide<T, TWidth> b) =>
        new(TWidth.GreaterOrEqual<T>(a.Bits, b.Bits));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator <=(Wide<T, TWidth> a, Wide<T, TWidth> b) =>
        new(TWidth.GreaterOrEqual<T>(b.Bits, a.Bits));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> Load(T* source) => new(Unsafe.ReadUnaligned<TWidth>(source));

    [MethodImpl(Inline)]
    public void Store(T* target) => Unsafe.WriteUnaligned(target, Bits);

    /// <summary>The same bits as lanes of another type.</summary>
    [MethodImpl(Inline)]
    public Wide<TOther, TWidth> As<TOther>()
        where TOther : unmanaged => new(Bits);

    [MethodImpl(Inline)]
    public Wide<T, TWidth> Equal(Wide<T, TWidth> other) => new(TWidth.Equal<T>(Bits, other.Bits));

    [MethodImpl(Inline)]
    public Wide<T, TWidth> Min(Wide<T, TWidth> other) => new(TWidth.Min<T>(Bits, other.Bits));

    [MethodImpl(Inline)]
    public Wide<T, TWidth> Max(Wide<T, TWidth> other) => new(TWidth.Max<T>(Bits, other.Bits));

    [MethodImpl(Inline)]
    public Wide<T, TWidth> AndNot(Wide<T, TWidth> other) => new(TWidth.AndNot<T>(Bits, other.Bits));

    [MethodImpl(Inline)]
    public Wide<T, TWidth> AddSaturate(Wide<T, TWidth> other) => new(TWidth.AddSaturate<T>(Bits, other.Bits));

    [MethodImpl(Inline)]
    public Wide<T, TWidth> SubtractSaturate(Wide<T, TWidth> other) =>
        new(TWidth.SubtractSaturate<T>(Bits, other.Bits));

    [MethodImpl(Inline)]
    public Wide<T, TWidth> Clamp(Wide<T, TWidth> low, Wide<T, TWidth> high) => Max(low).Min(high);

    [MethodImpl(Inline)]
    public Wide<T, TWidth> Abs() => new(TWidth.Abs<T>(Bits));

    [MethodImpl(Inline)]
    public T Sum() => TWidth.Sum<T>(Bits);

    /// <summary>Of a mask: picks each lane from one of two values.</summary>
    [MethodImpl(Inline)]
    public Wide<T, TWidth> Select(Wide<T, TWidth> whereSet, Wide<T, TWidth> whereClear) =>
        new(TWidth.Select<T>(Bits, whereSet.Bits, whereClear.Bits));

    /// <summary>Of a mask: one bit a lane, the first lane lowest.</summary>
    [MethodImpl(Inline)]
    public ulong MaskBits() => TWidth.MaskBits<T>(Bits);
}
