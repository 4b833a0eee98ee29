using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.Unsafe;

namespace Overlens.Simd;

/// <summary>
/// ../Wide.cs for the browser, where .NET interprets and there is one width. A constructor or a field would put each
/// value into memory there, while a cast of the whole costs nothing.
/// </summary>
internal readonly unsafe struct Wide<T, TWidth>(TWidth bits)
    where T : unmanaged
    where TWidth : unmanaged
{
    public readonly TWidth Bits = bits;

    public static int Count
    {
        [MethodImpl(Inline)]
        get => Vector128<T>.Count;
    }

    public static Wide<T, TWidth> Indices
    {
        [MethodImpl(Inline)]
        get => Of(Vector128<T>.Indices);
    }

    [MethodImpl(Inline)]
    public static implicit operator Wide<T, TWidth>(T value) => Of(Vector128.Create(value));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator +(Wide<T, TWidth> a, Wide<T, TWidth> b) => Of(Raw(a) + Raw(b));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator -(Wide<T, TWidth> a, Wide<T, TWidth> b) => Of(Raw(a) - Raw(b));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator *(Wide<T, TWidth> a, Wide<T, TWidth> b) => Of(Raw(a) * Raw(b));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator /(Wide<T, TWidth> a, Wide<T, TWidth> b) => Of(Raw(a) / Raw(b));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator &(Wide<T, TWidth> a, Wide<T, TWidth> b) => Of(Raw(a) & Raw(b));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator |(Wide<T, TWidth> a, Wide<T, TWidth> b) => Of(Raw(a) | Raw(b));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator -(Wide<T, TWidth> a) => Of(Vector128<T>.Zero - Raw(a));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator <<(Wide<T, TWidth> a, int bits) => Of(Raw(a) << bits);

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator >>(Wide<T, TWidth> a, int bits) => Of(Raw(a) >> bits);

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator >(Wide<T, TWidth> a, Wide<T, TWidth> b) =>
        Of(Vector128.GreaterThan(Raw(a), Raw(b)));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator <(Wide<T, TWidth> a, Wide<T, TWidth> b) =>
        Of(Vector128.LessThan(Raw(a), Raw(b)));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator >=(Wide<T, TWidth> a, Wide<T, TWidth> b) =>
        Of(Vector128.GreaterThanOrEqual(Raw(a), Raw(b)));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> operator <=(Wide<T, TWidth> a, Wide<T, TWidth> b) =>
        Of(Vector128.LessThanOrEqual(Raw(a), Raw(b)));

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> Load(T* source) => *(Wide<T, TWidth>*)source;

    [MethodImpl(Inline)]
    public static Wide<T, TWidth> Of(Vector128<T> lanes) => BitCast<Vector128<T>, Wide<T, TWidth>>(lanes);

    [MethodImpl(Inline)]
    public static Vector128<T> Raw(Wide<T, TWidth> a) => BitCast<Wide<T, TWidth>, Vector128<T>>(a);

    [MethodImpl(Inline)]
    public Wide<TOther, TWidth> As<TOther>()
        where TOther : unmanaged => BitCast<Wide<T, TWidth>, Wide<TOther, TWidth>>(this);
}
