using System.Numerics;
using Overlens.Geometry;
using Overlens.Scenes;

namespace Overlens.Displays;

/// <summary>
/// Finds where rays first meet a mesh, from either side, through a tree of boxes. Threads can share one.
/// </summary>
internal sealed class RayCaster
{
    private const int LeafTriangles = 4;

    /// <summary>
    /// A ray counts as inside a triangle this far beyond its sides, in its own coordinates, so none slips between two.
    /// </summary>
    private const double Overlap = 1e-5;

    private readonly (Vec3 Corner, Vec3 First, Vec3 Second)[] _triangles;
    private readonly List<Box> _boxes = [];

    public RayCaster(Mesh mesh)
    {
        Vec3 At(int index) => Vec3.From(mesh.Positions[mesh.Indices[index]]);
        _triangles = [.. Enumerable.Range(0, mesh.Indices.Length / 3)
            .Select(i => (At(3 * i), At(3 * i + 1) - At(3 * i), At(3 * i + 2) - At(3 * i)))];
        Build(0, _triangles.Length, new float[_triangles.Length]);
    }

    /// <summary>The multiple of the ray at which it first meets the mesh, or NaN.</summary>
    /// <param name="origin">Where it starts.</param>
    /// <param name="ray">Its direction.</param>
    /// <param name="triangle">
    /// The triangle that was met, or -1. Given that of a ray nearby, the search is shorter.
    /// </param>
    [MethodImpl(Kernel)]
    public double Cast(Vec3 origin, Vec3 ray, ref int triangle)
    {
        if (!ray.IsFinite)
            return double.NaN;
        double nearest = triangle >= 0 ? Meet(triangle, origin, ray) : double.PositiveInfinity;
        Vector3 from = origin.ToSingle(), inverse = Vector3.One / (ray.ToSingle() + new Vector3(1e-30f));
        ReadOnlySpan<Box> boxes = System.Runtime.InteropServices.CollectionsMarshal.AsSpan(_boxes);
        for (int i = 0; i < boxes.Length;)
        {
            ref readonly Box box = ref boxes[i];
            Vector3 a = (box.Low - from) * inverse, b = (box.High - from) * inverse, enter = Vector3.MinNative(a, b);
            Vector3 leave = Vector3.MaxNative(a, b);
            bool missed = float.MaxNative(float.MaxNative(enter.X, enter.Y), float.MaxNative(enter.Z, 0))
                > float.MinNative(float.MinNative(leave.X, leave.Y), float.MinNative(leave.Z, (float)nearest));
            i = missed ? box.After : i + 1;
            for (int k = box.First; k < box.First + box.Count && !missed; k++)
            {
                if (Meet(k, origin, ray) is var distance && distance < nearest)
                    (nearest, triangle) = (distance, k);
            }
        }

        if (double.IsFinite(nearest))
            return nearest;
        triangle = -1;
        return double.NaN;
    }

    /// <summary>The unit normal of a triangle that was met, to either side.</summary>
    public Vec3 NormalOf(int triangle) => _triangles[triangle].First.Cross(_triangles[triangle].Second).Normalized();

    /// <summary>Möller and Trumbore's test.</summary>
    [MethodImpl(Inline)]
    private double Meet(int triangle, Vec3 origin, Vec3 ray)
    {
        (Vec3 corner, Vec3 first, Vec3 second) = _triangles[triangle];
        Vec3 across = ray.Cross(second), offset = origin - corner, up = offset.Cross(first);
        double scale = 1 / first.Dot(across), u = offset.Dot(across) * scale, v = ray.Dot(up) * scale;
        double distance = second.Dot(up) * scale;
        return u >= -Overlap && v >= -Overlap && u + v <= 1 + Overlap && distance > 0
            ? distance
            : double.PositiveInfinity;
    }

    /// <summary>Halves the triangles along their box's longest side. Each box is followed by those inside it.</summary>
    private void Build(int first, int count, float[] keys)
    {
        (Vector3 low, Vector3 high) = (new(float.MaxValue), new(float.MinValue));
        foreach ((Vec3 corner, Vec3 a, Vec3 b) in _triangles.AsSpan(first, count))
        {
            (Vector3 p, Vector3 q, Vector3 r) = (corner.ToSingle(), (corner + a).ToSingle(), (corner + b).ToSingle());
            (low, high) = (Vector3.Min(Vector3.Min(low, p), Vector3.Min(q, r)),
                Vector3.Max(Vector3.Max(high, p), Vector3.Max(q, r)));
        }

        Vector3 sides = high - low, slack = new(1e-4f * Math.Max(high.Length(), low.Length()));
        int own = _boxes.Count, axis = sides.X >= Math.Max(sides.Y, sides.Z) ? 0 : sides.Y >= sides.Z ? 1 : 2;
        _boxes.Add(default);
        if (count > LeafTriangles)
        {
            for (int i = first; i < first + count; i++)
                keys[i] = (_triangles[i].Corner * 3 + _triangles[i].First + _triangles[i].Second).ToSingle()[axis];
            Array.Sort(keys, _triangles, first, count);
            Build(first, count / 2, keys);
            Build(first + count / 2, count - count / 2, keys);
        }

        _boxes[own] = new(low - slack, high + slack, first, count > LeafTriangles ? 0 : count, _boxes.Count);
    }

    private readonly record struct Box(Vector3 Low, Vector3 High, int First, int Count, int After);
}
