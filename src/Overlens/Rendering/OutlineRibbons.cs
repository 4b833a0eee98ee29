using System.Numerics;
using Overlens.Geometry;
using Overlens.Lenses;
using Overlens.Scenes;
using Overlens.Styles;

namespace Overlens.Rendering;

/// <summary>
/// Turns a mesh's silhouettes and creases into ribbons that face the eye, as wide in the final picture as was asked.
/// They are drawn like any other triangles, so on every renderer they are anti-aliased, bent by the lens and hidden
/// by what is in front. One for each outlined draw of a frame.
/// </summary>
internal sealed class OutlineRibbons
{
    /// <summary>
    /// A ribbon is brought towards the eye by this many of its widths, to clear the surface that it runs along.
    /// </summary>
    private const float Clearance = 2.5f;

    private readonly Surface _surface = new() { Kind = SurfaceKind.Unlit };
    private Vector3[] _points = [];
    private Mesh _mesh = Room(64);
    private int _count;

    /// <summary>The ribbons, in the camera's frame; null if there are none.</summary>
    /// <param name="draw">What to outline.</param>
    /// <param name="outline">How.</param>
    /// <param name="scale">A factor for the widths.</param>
    /// <param name="lens">The lens whose pixels they are in.</param>
    [MethodImpl(Kernel)]
    public (Mesh Mesh, Surface Surface)? Build(in Draw draw, Outline outline, float scale, Lens lens)
    {
        Vector3[] positions = draw.Mesh.Positions;
        if (_points.Length < positions.Length)
            _points = new Vector3[positions.Length];
        for (int i = 0; i < positions.Length; i++)
            _points[i] = Vector3.Transform(positions[i], draw.CameraFromMesh);

        _count = 0;
        float flat = float.CosPi(outline.CreaseAngle / 180);
        foreach ((int from, int to, int left, int right) in MeshEdges.Of(draw.Mesh))
        {
            Vector3 a = _points[from], along = _points[to] - a;
            bool ends = true, creased = false;
            if (right >= 0)
            {
                // Both normals point to the same side of the surface, however its triangles are wound.
                Vector3 one = Vector3.Cross(along, _points[left] - a), other = Vector3.Cross(_points[right] - a, along);
                float cosine = Vector3.Dot(one, other);
                creased =
                    cosine * Math.Abs(cosine) < flat * Math.Abs(flat) * one.LengthSquared() * other.LengthSquared();
                ends = Vector3.Dot(one, a) > 0 != Vector3.Dot(other, a) > 0;
            }

            // A silhouette lies wholly beside its surface, which would bulge over any part of it that lay within.
            if (ends && outline.Silhouette > 0)
                Add(a, _points[to], outline.Silhouette * scale, -MathF.CopySign(
                    1, Vector3.Dot(Vector3.Cross(a, along), _points[left] - a)), lens);
            else if (creased && outline.Crease > 0)
                Add(a, _points[to], outline.Crease * scale, 0, lens);
        }

        if (_count == 0)
            return null;
        _mesh.Positions.AsSpan(4 * _count).Fill(_mesh.Positions[0]);
        _mesh.Moved();
        _surface.Color = new(outline.Color.ToVector(), 1);
        return (_mesh, _surface);
    }

    private static Mesh Room(int ribbons) => new Mesh(
        new Vector3[4 * ribbons],
        [.. from ribbon in Enumerable.Range(0, ribbons) from corner in (int[])[0, 1, 2, 2, 1,
            3] select 4 * ribbon + corner]).Deformable();

    /// <summary>
    /// Radians across a line and along it for each pixel of the picture, at a point; NaN where the lens doesn't see it.
    /// </summary>
    private static (float Across, float Along) PixelSize(Vector3 ray, Vector3 across, Vector3 along, Lens lens)
    {
        const double Nudge = 1e-5;
        Vec3 center = Vec3.From(ray);
        Vec2 pixel = lens.Project(center);
        Vec2 byAcross = lens.Project(center + Vec3.From(across) * Nudge) - pixel;
        Vec2 byAlong = lens.Project(center + Vec3.From(along) * Nudge) - pixel;
        return ((float)(Nudge * byAlong.Length / Math.Abs(byAcross.Cross(byAlong))), (float)(Nudge / byAlong.Length));
    }

    /// <summary>Adds a ribbon along a line, on it if <paramref name="side"/> is 0, and for 1 or -1 beside it.</summary>
    private void Add(Vector3 a, Vector3 b, float width, float side, Lens lens)
    {
        Vector3 across = Vector3.Normalize(Vector3.Cross(a, b - a));
        if (!float.IsFinite(across.X))
            return;
        if (4 * _count == _mesh.Positions.Length)
        {
            Mesh larger = Room(2 * _count);
            _mesh.Positions.CopyTo(larger.Positions, 0);
            _mesh = larger;
        }

        Span<Vector3> corners = _mesh.Positions.AsSpan(4 * _count++, 4);
        for (int end = 0; end < 2; end++)
        {
            Vector3 point = end == 0 ? a : b, ray = Vector3.Normalize(point), along = Vector3.Cross(across, ray);
            (float sideways, float onwards) = PixelSize(ray, across, along, lens);
            if (!(sideways * width < 0.2f && onwards * width < 0.2f))
                sideways = onwards = (float)(1 / lens.Intrinsics.Fx);

            // Each end reaches a little beyond its vertex, to close the joint.
            float distance = point.Length() * Math.Max(0.5f, 1 - Clearance * sideways * Math.Max(width, 1));
            Vector3 half = across * (sideways * width / 2);
            Vector3 middle = ray + half * side + along * (onwards * width * (end - 0.5f) * (side == 0 ? 0.6f : 1.2f));
            (corners[2 * end], corners[2 * end + 1]) = ((middle - half) * distance, (middle + half) * distance);
        }
    }
}
