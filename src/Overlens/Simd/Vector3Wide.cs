using System.Numerics;

namespace Overlens.Simd;

/// <summary>One three-dimensional vector, or one colour, in each lane.</summary>
[method: MethodImpl(Inline)]
internal readonly unsafe struct Vector3Wide<TWidth>(Wide<float, TWidth> x, Wide<float, TWidth> y, Wide<float, TWidth> z)
    where TWidth : unmanaged
{
    public readonly Wide<float, TWidth> X = x;
    public readonly Wide<float, TWidth> Y = y;
    public readonly Wide<float, TWidth> Z = z;

    [MethodImpl(Inline)]
    public static implicit operator Vector3Wide<TWidth>(in Vector3 v) => new(v.X, v.Y, v.Z);

    [MethodImpl(Inline)]
    public static Vector3Wide<TWidth> operator +(in Vector3Wide<TWidth> a, in Vector3Wide<TWidth> b) =>
        new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    [MethodImpl(Inline)]
    public static Vector3Wide<TWidth> operator -(in Vector3Wide<TWidth> a, in Vector3Wide<TWidth> b) =>
        new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    [MethodImpl(Inline)]
    public static Vector3Wide<TWidth> operator *(in Vector3Wide<TWidth> a, Wide<float, TWidth> factor) =>
        new(a.X * factor, a.Y * factor, a.Z * factor);

    /// <summary>Part by part, as colours multiply.</summary>
    [MethodImpl(Inline)]
    public static Vector3Wide<TWidth> operator *(in Vector3Wide<TWidth> a, in Vector3Wide<TWidth> b) =>
        new(a.X * b.X, a.Y * b.Y, a.Z * b.Z);

    /// <summary>Reads from three arrays that lie <paramref name="spacing"/> floats apart.</summary>
    [MethodImpl(Inline)]
    public static Vector3Wide<TWidth> Load(float* x, int spacing) => new(
        Wide<float, TWidth>.Load(x), Wide<float, TWidth>.Load(x + spacing), Wide<float, TWidth>.Load(x + 2 * spacing));

    [MethodImpl(Inline)]
    public static Vector3Wide<TWidth> Select(
        Wide<float, TWidth> mask, in Vector3Wide<TWidth> whereSet, in Vector3Wide<TWidth> whereClear) => new(
        mask.Select(whereSet.X, whereClear.X),
        mask.Select(whereSet.Y, whereClear.Y),
        mask.Select(whereSet.Z, whereClear.Z));

    [MethodImpl(Inline)]
    public void Store(float* x, int spacing)
    {
        X.Store(x);
        Y.Store(x + spacing);
        Z.Store(x + 2 * spacing);
    }

    [MethodImpl(Inline)]
    public Wide<float, TWidth> Dot(in Vector3Wide<TWidth> other) => X.MulAdd(other.X, Y.MulAdd(other.Y, Z * other.Z));

    /// <summary>this·factor + addend.</summary>
    [MethodImpl(Inline)]
    public Vector3Wide<TWidth> MulAdd(Wide<float, TWidth> factor, in Vector3Wide<TWidth> addend) =>
        new(X.MulAdd(factor, addend.X), Y.MulAdd(factor, addend.Y), Z.MulAdd(factor, addend.Z));

    [MethodImpl(Inline)]
    public Vector3Wide<TWidth> Min(in Vector3Wide<TWidth> other) => new(X.Min(other.X), Y.Min(other.Y), Z.Min(other.Z));

    /// <summary>As <see cref="Vector3.TransformNormal"/> does.</summary>
    [MethodImpl(Inline)]
    public Vector3Wide<TWidth> Turned(in Matrix4x4 m) => new(
        X.MulAdd(m.M11, Y.MulAdd(m.M21, Z * m.M31)), X.MulAdd(m.M12, Y.MulAdd(m.M22, Z * m.M32)),
        X.MulAdd(m.M13, Y.MulAdd(m.M23, Z * m.M33)));

    [MethodImpl(Inline)]
    public Vector3Wide<TWidth> Normalized() => this * (1f / Dot(this).Sqrt());
}
