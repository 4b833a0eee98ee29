using System.Numerics;

namespace Overlens.Geometry;

/// <summary>A point or direction in space. A camera has x right, y down and z forward; lengths are metres.</summary>
/// <param name="X">The first coordinate.</param>
/// <param name="Y">The second coordinate.</param>
/// <param name="Z">The third coordinate.</param>
public readonly record struct Vec3(double X, double Y, double Z)
{
    /// <summary>The distance from the origin.</summary>
    public double Length => Math.Sqrt(Dot(this));

    /// <summary>False for the answer "there is no such ray".</summary>
    public bool IsFinite => double.IsFinite(X + Y + Z);

    internal static Vec3 None => new(double.NaN, double.NaN, double.NaN);

    /// <summary>The sum.</summary>
    [MethodImpl(Inline)]
    public static Vec3 operator +(Vec3 a, Vec3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    /// <summary>The difference.</summary>
    [MethodImpl(Inline)]
    public static Vec3 operator -(Vec3 a, Vec3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    /// <summary>The opposite direction.</summary>
    [MethodImpl(Inline)]
    public static Vec3 operator -(Vec3 a) => new(-a.X, -a.Y, -a.Z);

    /// <summary>Scales the vector.</summary>
    [MethodImpl(Inline)]
    public static Vec3 operator *(Vec3 a, double factor) => new(a.X * factor, a.Y * factor, a.Z * factor);

    /// <summary>The dot product.</summary>
    [MethodImpl(Inline)]
    public double Dot(Vec3 other) => X * other.X + Y * other.Y + Z * other.Z;

    /// <summary>The cross product.</summary>
    [MethodImpl(Inline)]
    public Vec3 Cross(Vec3 other) =>
        new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);

    /// <summary>The same direction with length 1.</summary>
    [MethodImpl(Inline)]
    public Vec3 Normalized() => this * (1 / Length);

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"({X}, {Y}, {Z})");

    internal static Vec3 From(Vector3 v) => new(v.X, v.Y, v.Z);

    [MethodImpl(Inline)]
    internal Vector3 ToSingle() => new((float)X, (float)Y, (float)Z);

    internal double AngleTo(Vec3 other) => Math.Atan2(Cross(other).Length, Dot(other));
}
