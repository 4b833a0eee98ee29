using System.Numerics;

namespace Overlens.Lenses;

/// <summary>
/// Bundles of unit rays, each as an axis and the farthest that a ray is from it in a straight line. They lie as four
/// rows of floats (x, y, z, radius), so that a lane is a cone.
/// </summary>
internal readonly unsafe struct Cones(float* rows, int pitch)
{
    /// <summary>The radius of a cone without rays; nothing overlaps it.</summary>
    public const float Empty = -4;

    public readonly float* Rows = rows;
    public readonly int Pitch = pitch;

    public Vector4 this[int i]
    {
        get => new(Rows[i], Rows[Pitch + i], Rows[2 * Pitch + i], Rows[3 * Pitch + i]);
        set => (Rows[i], Rows[Pitch + i], Rows[2 * Pitch + i], Rows[3 * Pitch + i]) =
            (value.X, value.Y, value.Z, value.W);
    }

    /// <summary>
    /// A cone around others. A single ray is a cone of radius 0; NaN rays and empty cones are passed over.
    /// </summary>
    [MethodImpl(Kernel)]
    public static Vector4 Around(ReadOnlySpan<Vector4> cones)
    {
        Vector3 sum = default;
        foreach (Vector4 cone in cones)
            sum += Exists(cone) ? cone.AsVector3() : default;
        Vector3 axis = sum == default ? Vector3.UnitZ : Vector3.Normalize(sum);
        float radius = Empty;
        foreach (Vector4 cone in cones)
            radius = Exists(cone) ? Math.Max(radius, Vector3.Distance(cone.AsVector3(), axis) + cone.W) : radius;
        return new(axis, radius);
    }

    private static bool Exists(Vector4 cone) => cone.W >= 0 && !float.IsNaN(cone.X);
}
