namespace Overlens.Geometry;

/// <summary>
/// A flat square as the eye sees it: the homography from the square, whose top left corner is (0, 0) and bottom right
/// (1, 1), to rays. It knows no lens, and the rays may point anywhere.
/// </summary>
/// <param name="Matrix">Takes (u, v, 1) to a ray.</param>
internal readonly record struct SquareView(Mat3 Matrix)
{
    /// <summary>
    /// From the rays to the corners, clockwise from the top left; null unless they make a convex figure.
    /// </summary>
    public static SquareView? FromCorners(ReadOnlySpan<Vec3> rays)
    {
        // Stretch the rays until their ends form a parallelogram.
        Vec3 lengths = new Mat3(-rays[0], rays[1], rays[3]).Inverse() * rays[2];
        Vec3 origin = rays[0] * lengths.X;
        return lengths is { X: > 0, Y: > 0, Z: > 0, IsFinite: true }
            ? new SquareView(new Mat3(rays[1] * lengths.Y - origin, rays[3] * lengths.Z - origin, origin))
            : null;
    }

    /// <summary>Where corner 0, 1, 2 or 3 is on the square.</summary>
    public static Vec2 CornerOfSquare(int corner) => new((corner + 1) >> 1 & 1, corner >> 1 & 1);

    /// <summary>The same corner in the frame of a marker of a given side.</summary>
    public static Vec3 CornerOfMarker(int corner, double size) =>
        new((CornerOfSquare(corner).X - 0.5) * size, (0.5 - CornerOfSquare(corner).Y) * size, 0);

    /// <summary>
    /// The logarithm of its width over its height in space, and the cosine of its corners: both 0 for a true square
    /// through the true lens.
    /// </summary>
    public Vec2 Proportions => new(
        Math.Log(Matrix.X.Length / Matrix.Y.Length), Matrix.X.Dot(Matrix.Y) / (Matrix.X.Length * Matrix.Y.Length));

    [MethodImpl(Inline)]
    public Vec3 Ray(double u, double v) => Matrix.X * u + Matrix.Y * v + Matrix.Z;

    public Vec3 Corner(int corner) => Ray(CornerOfSquare(corner).X, CornerOfSquare(corner).Y);

    /// <summary>The square that reaches farther on every side by a share of this one's.</summary>
    public SquareView Grown(double share) =>
        new(new Mat3(Matrix.X * (1 + 2 * share), Matrix.Y * (1 + 2 * share), Ray(-share, -share)));

    /// <summary>The same square with this view's corner <paramref name="turns"/> as its top left.</summary>
    public SquareView Turned(int turns)
    {
        Vec3 origin = Corner(turns);
        return new(new Mat3(Corner(turns + 1) - origin, Corner(turns + 3) - origin, origin));
    }
}
