namespace Overlens.Geometry;

/// <summary>A 3×3 matrix, held as its columns: where it takes the x, y and z axes.</summary>
internal readonly record struct Mat3(Vec3 X, Vec3 Y, Vec3 Z)
{
    public static Mat3 Identity => new(new(1, 0, 0), new(0, 1, 0), new(0, 0, 1));

    public double Determinant => X.Dot(Y.Cross(Z));

    [MethodImpl(Inline)]
    public static Vec3 operator *(in Mat3 m, Vec3 v) => m.X * v.X + m.Y * v.Y + m.Z * v.Z;

    public static Mat3 operator *(in Mat3 a, in Mat3 b) => new(a * b.X, a * b.Y, a * b.Z);

    /// <summary>The turn about <paramref name="axisAngle"/> by its length in radians (Rodrigues).</summary>
    public static Mat3 Rotation(Vec3 axisAngle)
    {
        double angle = axisAngle.Length;
        if (angle == 0)
            return Identity;
        Vec3 k = axisAngle * (1 / angle);
        (double sin, double cos) = Math.SinCos(angle);
        Vec3 along = k * (1 - cos), across = k * sin;
        return new(
            along * k.X + new Vec3(cos, across.Z, -across.Y),
            along * k.Y + new Vec3(-across.Z, cos, across.X),
            along * k.Z + new Vec3(across.Y, -across.X, cos));
    }

    /// <summary>A rotation that takes the z axis to <paramref name="direction"/>, a unit vector.</summary>
    public static Mat3 Facing(Vec3 direction)
    {
        Vec3 reference = Math.Abs(direction.Y) < 0.9 ? new(0, 1, 0) : new(0, 0, -direction.Y);
        Vec3 x = reference.Cross(direction).Normalized();
        return new(x, direction.Cross(x), direction);
    }

    /// <summary>The matrix with this one's columns as rows, times <paramref name="v"/>: a rotation undone.</summary>
    [MethodImpl(Inline)]
    public Vec3 TransposedTimes(Vec3 v) => new(X.Dot(v), Y.Dot(v), Z.Dot(v));

    public Mat3 Transposed() => new(new(X.X, Y.X, Z.X), new(X.Y, Y.Y, Z.Y), new(X.Z, Y.Z, Z.Z));

    public Mat3 Inverse()
    {
        double scale = 1 / Determinant;
        return new Mat3(Y.Cross(Z) * scale, Z.Cross(X) * scale, X.Cross(Y) * scale).Transposed();
    }

    /// <summary>Of a rotation: its axis times its angle, at most π.</summary>
    public Vec3 ToAxisAngle()
    {
        // By way of the quaternion, from its largest part: markers face the camera, so angles near π are the rule.
        double trace = X.X + Y.Y + Z.Z;
        (double w, Vec3 v) =
            trace > 0 ? (1 + trace, new Vec3(Y.Z - Z.Y, Z.X - X.Z, X.Y - Y.X))
            : X.X >= Y.Y && X.X >= Z.Z ? (Y.Z - Z.Y, new Vec3(1 + 2 * X.X - trace, X.Y + Y.X, Z.X + X.Z))
            : Y.Y >= Z.Z ? (Z.X - X.Z, new Vec3(X.Y + Y.X, 1 + 2 * Y.Y - trace, Y.Z + Z.Y))
            : (X.Y - Y.X, new Vec3(Z.X + X.Z, Y.Z + Z.Y, 1 + 2 * Z.Z - trace));
        double sine = v.Length;
        return sine == 0 ? default : v * (Math.CopySign(2 * Math.Atan2(sine, Math.Abs(w)), w) / sine);
    }
}
