using System.Numerics;
using Overlens.Simd;

namespace Overlens.Displays;

/// <summary>
/// Finds where in the content's picture a row of surface points lies, in texels from its upper left corner.
/// </summary>
internal static unsafe class ContentPlaces
{
    /// <summary>
    /// Stands for the place of a point that has none. Unlike NaN, it loses every contest for the nearer neighbour.
    /// </summary>
    public const float Nowhere = 1e9f;

    /// <summary>False for NaN, and for what is so far off that the arithmetic would overflow.</summary>
    public static bool IsPoint(Vector3 point) => point.Length() < Nowhere;

    /// <summary>
    /// Reads all x, all y and all z, <paramref name="count"/> of each, and writes to both lists of places.
    /// </summary>
    [MethodImpl(Kernel)]
    public static void Find<TWidth>(in ContentView view, float* points, int count, float* us, float* vs)
        where TWidth : unmanaged
    {
        (Projection projection, Matrix4x4 turn, float width, float height, float focal) =
            (view.Projection, view.Turn, view.Width, view.Height, view.Focal);
        Vector3Wide<TWidth> eye = view.Eye;
        for (nint x = 0; x < count; x += Wide<float, TWidth>.Count)
        {
            Vector3Wide<TWidth> ray = (Vector3Wide<TWidth>.Load(points + x, count) - eye).Turned(turn);
            Wide<float, TWidth> u, v, seen = ray.X.Equal(ray.X);
            if (projection == Projection.Panorama)
            {
                u = ray.X.Atan2(ray.Z).MulAdd(width / MathF.Tau, width / 2);
                v = ray.Y.Atan2(ray.X.MulAdd(ray.X, ray.Z * ray.Z).Sqrt()).MulAdd(focal, height / 2);
            }
            else if (projection == Projection.Dome)
            {
                Wide<float, TWidth> level = ray.X.MulAdd(ray.X, ray.Z * ray.Z).Sqrt().Max(1e-20f),
                    scale = level.Atan2(-ray.Y) * focal / level;
                (u, v) = (ray.X.MulAdd(scale, width / 2), ray.Z.MulAdd(scale, height / 2));
            }
            else if (projection == Projection.Flat)
            {
                Wide<float, TWidth> scale = focal / ray.Z;
                (u, v, seen) = (ray.X.MulAdd(scale, width / 2), ray.Y.MulAdd(scale, height / 2), ray.Z > 1e-6f);
            }
            else
            {
                OnCube(ray, height / 2, focal, us + x, vs + x);
                (u, v) = (Wide<float, TWidth>.Load(us + x), Wide<float, TWidth>.Load(vs + x));
            }

            seen.Select(u, Nowhere).Store(us + x);
            seen.Select(v, Nowhere).Store(vs + x);
        }
    }

    [MethodImpl(Kernel)]
    private static void OnCube<TWidth>(in Vector3Wide<TWidth> ray, float side, float focal, float* u, float* v)
        where TWidth : unmanaged
    {
        Wide<float, TWidth> isX = ray.X.Abs() >= ray.Y.Abs().Max(ray.Z.Abs()), isY = ray.Y.Abs() >= ray.Z.Abs();
        Wide<float, TWidth> forward = isX.Select(ray.X, isY.Select(ray.Y, ray.Z));
        Wide<float, TWidth> scale = focal / (forward.Abs().Max(1e-20f) | (forward & -0f));
        isX.Select(ray.Y, isY.Select(ray.Z, ray.X))
            .MulAdd(scale, isX.Select(0.5f, isY.Select(1.5f, 2.5f)) * side).Store(u);
        isX.Select(ray.Z, isY.Select(ray.X, ray.Y))
            .MulAdd(scale.Abs(), (forward < 0).Select(1.5f, 0.5f) * side).Store(v);
    }
}
