namespace Overlens.Geometry;

/// <summary>A 2×2 matrix, held as its columns: where it takes a step to the right, and one down.</summary>
internal readonly record struct Mat2(Vec2 X, Vec2 Y)
{
    public double Determinant => X.Cross(Y);

    [MethodImpl(Inline)]
    public static Vec2 operator *(in Mat2 m, Vec2 v) => m.X * v.X + m.Y * v.Y;

    [MethodImpl(Inline)]
    public static Mat2 operator *(in Mat2 a, in Mat2 b) => new(a * b.X, a * b.Y);

    [MethodImpl(Inline)]
    public static Mat2 operator *(in Mat2 m, double factor) => new(m.X * factor, m.Y * factor);

    /// <summary>The turn that takes a step to the right to a unit direction.</summary>
    [MethodImpl(Inline)]
    public static Mat2 Turn(Vec2 direction) => new(direction, new(-direction.Y, direction.X));

    /// <summary>Scales along a unit direction, and by another factor across it.</summary>
    public static Mat2 Stretch(Vec2 direction, double along, double across) =>
        Turn(direction) * new Mat2(new(along, 0), new(0, across)) * Turn(new(direction.X, -direction.Y));

    /// <summary>
    /// Of the symmetric matrix with these entries: its eigenvalues, and the larger one's unit vector.
    /// </summary>
    [MethodImpl(Inline)]
    public static (double Larger, double Smaller, Vec2 Direction) Eigen(double xx, double xy, double yy)
    {
        double half = (xx - yy) / 2, root = Math.Sqrt(half * half + xy * xy), mean = (xx + yy) / 2;
        Vec2 direction = half >= 0 ? new(half + root + 1e-30, xy) : new(xy, root - half);
        return (mean + root, mean - root, direction * (1 / direction.Length));
    }

    [MethodImpl(Inline)]
    public Vec2 TransposedTimes(Vec2 v) => new(X.Dot(v), Y.Dot(v));

    [MethodImpl(Inline)]
    public Mat2 Inverse() => new Mat2(new(Y.Y, -X.Y), new(-Y.X, X.X)) * (1 / Determinant);

    /// <summary>The most and the least that it stretches a step, and the step that it stretches most.</summary>
    [MethodImpl(Inline)]
    public (double Most, double Least, Vec2 Step) Stretches()
    {
        (double larger, double smaller, Vec2 step) = Eigen(X.Dot(X), X.Dot(Y), Y.Dot(Y));
        return (Math.Sqrt(larger), Math.Sqrt(Math.Max(smaller, 0)), step);
    }
}
