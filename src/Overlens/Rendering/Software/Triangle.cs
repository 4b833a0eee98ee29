using System.Numerics;
using Overlens.Lenses;
using Overlens.Simd;

namespace Overlens.Rendering.Software;

/// <summary>
/// A triangle as the eye sees it: three planes through the eye, and its own plane. A ray is tested against these
/// directly, so there is no near plane, no clipping and no resampling, under any lens.
/// </summary>
internal readonly unsafe struct Triangle
{
    // Each is the plane through the side opposite one vertex, facing inwards.
    private readonly Vector3 _edgeA, _edgeB, _edgeC;

    // The triangle's own plane, scaled to give one over a ray's distance.
    private readonly Vector3 _plane;

    /// <summary>From vertices relative to the eye.</summary>
    [MethodImpl(Inline)]
    public Triangle(Vector3 a, Vector3 b, Vector3 c)
    {
        Vector3 normal = Vector3.Cross(b - a, c - a);
        float volume = Vector3.Dot(normal, a), inwards = MathF.CopySign(1, volume);
        (_edgeA, _edgeB, _edgeC) = (Edge(b, c) * inwards, Edge(c, a) * inwards, Edge(a, b) * inwards);
        (_plane, IsClockwise) = (normal / volume, volume > 0);
    }

    /// <summary>Whether its corners run clockwise in the picture.</summary>
    public bool IsClockwise { get; }

    /// <summary>
    /// Writes the three sides' planes, whose values on a ray are in proportion to the vertices' weights, and its own.
    /// </summary>
    [MethodImpl(Inline)]
    public void CopyTo(float* twelve)
    {
        var vectors = (Vector3*)twelve;
        (vectors[0], vectors[1], vectors[2], vectors[3]) = (_edgeA, _edgeB, _edgeC, _plane);
    }

    /// <summary>
    /// p×(q−p) keeps its precision for tiny triangles. With the ends in a fixed order, the two triangles at a shared
    /// side get planes that are opposite to the last bit, so no ray slips between them.
    /// </summary>
    [MethodImpl(Inline)]
    private static Vector3 Edge(Vector3 p, Vector3 q) =>
        (p.X != q.X ? p.X < q.X : p.Y != q.Y ? p.Y < q.Y : p.Z < q.Z)
            ? Vector3.Cross(p, q - p)
            : -Vector3.Cross(q, p - q);

    /// <summary>A triangle in every lane.</summary>
    [method: MethodImpl(Inline)]
    internal readonly struct Spread<TWidth>(in Triangle triangle)
        where TWidth : unmanaged
    {
        private readonly Vector3Wide<TWidth> _edgeA = triangle._edgeA, _edgeB = triangle._edgeB,
            _edgeC = triangle._edgeC, _plane = triangle._plane;

        /// <summary>Which lanes' rays pass through the triangle. Holds for any central lens.</summary>
        [MethodImpl(Inline)]
        public Wide<float, TWidth> Covers(in Vector3Wide<TWidth> ray) =>
            ray.Dot(_edgeA).Min(ray.Dot(_edgeB)).Min(ray.Dot(_edgeC)) >= 0;

        /// <summary>One over the distance at which unit rays meet the triangle's plane.</summary>
        [MethodImpl(Inline)]
        public Wide<float, TWidth> Nearness(in Vector3Wide<TWidth> ray) => ray.Dot(_plane);
    }

    /// <summary>Finds the cones of rays that may touch a triangle, without projecting it.</summary>
    internal readonly struct Reach
    {
        private readonly Vector3 _edgeA, _edgeB, _edgeC;
        private readonly Vector4 _cone;

        [MethodImpl(Kernel)]
        public Reach(Vector3 a, Vector3 b, Vector3 c)
        {
            var triangle = new Triangle(a, b, c);
            _edgeA = Vector3.Normalize(triangle._edgeA);
            _edgeB = Vector3.Normalize(triangle._edgeB);
            _edgeC = Vector3.Normalize(triangle._edgeC);
            _cone = Cones.Around(
                [new(Vector3.Normalize(a), 0), new(Vector3.Normalize(b), 0), new(Vector3.Normalize(c), 0)]);

            // Only a cone narrower than a half space holds all that lies between its rays.
            if (_cone.W > 1.4f)
                _cone.W = 2;
        }

        /// <summary>One bit for each of up to 64 cones from <paramref name="first"/> on; a multiple of 16.</summary>
        [MethodImpl(Kernel)]
        public ulong Among<TWidth>(Cones cones, int first, int count)
            where TWidth : unmanaged
        {
            ulong touched = 0;
            for (int i = 0; i < count; i += Wide<float, TWidth>.Count)
            {
                var axis = Vector3Wide<TWidth>.Load(cones.Rows + first + i, cones.Pitch);
                var radius = Wide<float, TWidth>.Load(cones.Rows + 3 * cones.Pitch + first + i);
                Vector3Wide<TWidth> apart = axis - _cone.AsVector3();
                Wide<float, TWidth> inside = axis.Dot(_edgeA).Min(axis.Dot(_edgeB)).Min(axis.Dot(_edgeC));
                touched |= ((inside >= -radius) & (apart.Dot(apart).Sqrt() <= radius + _cone.W)).MaskBits() << i;
            }

            return touched;
        }
    }
}
