namespace Overlens.Geometry;

/// <summary>A point or step in a plane. In a picture, a pixel's centre is a whole number and y points down.</summary>
/// <param name="X">The first coordinate.</param>
/// <param name="Y">The second coordinate.</param>
public readonly record struct Vec2(double X, double Y)
{
    /// <summary>The distance from the origin.</summary>
    public double Length => Math.Sqrt(X * X + Y * Y);

    /// <summary>False for the answer "there is no such point".</summary>
    public bool IsFinite => double.IsFinite(X + Y);

    internal static Vec2 None => new(double.NaN, double.NaN);

    /// <summary>The sum.</summary>
    public static Vec2 operator +(Vec2 a, Vec2 b) => new(a.X + b.X, a.Y + b.Y);

    /// <summary>The difference.</summary>
    public static Vec2 operator -(Vec2 a, Vec2 b) => new(a.X - b.X, a.Y - b.Y);

    /// <summary>Scales the vector.</summary>
    public static Vec2 operator *(Vec2 a, double factor) => new(a.X * factor, a.Y * factor);

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"({X}, {Y})");

    internal double Dot(Vec2 other) => X * other.X + Y * other.Y;

    internal double Cross(Vec2 other) => X * other.Y - Y * other.X;
}
