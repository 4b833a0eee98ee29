using System.Numerics;
using Overlens.Rendering;

namespace Overlens.OpenGL.Views;

/// <summary>Where on a face a draw can show, and between which depths.</summary>
internal readonly record struct Reach(Region Region, float Near, float Far)
{
    /// <summary>What is nearer than this share of a draw's far end is lost in the rounding of its vertices.</summary>
    private const float NearestShare = 1e-6f;

    /// <summary>A quad that four planes have cut has eight corners at most, and rounding may double them.</summary>
    private const int MaxCorners = 64;

    public static Reach None => new(Region.Empty, float.MaxValue, 0);

    private static ReadOnlySpan<byte> BoxSides =>
        [0, 1, 3, 2, 4, 5, 7, 6, 0, 1, 5, 4, 2, 3, 7, 6, 0, 2, 6, 4, 1, 3, 7, 5];

    /// <summary>
    /// Cuts the box around a draw to the pyramid through a region, so that it may reach behind the eye.
    /// </summary>
    public static Reach Of(in Draw draw, in Matrix4x4 planeFromCamera, Region within)
    {
        Matrix4x4 planeFromMesh = draw.CameraFromMesh * planeFromCamera;
        Span<Vector3> polygon = stackalloc Vector3[MaxCorners], spare = stackalloc Vector3[MaxCorners];
        Reach reach = None;
        for (int side = 0; side < BoxSides.Length; side += 4)
        {
            for (int i = 0; i < 4; i++)
                polygon[i] = Vector3.Transform(draw.Mesh.Corner(BoxSides[side + i]), planeFromMesh);
            int count = Cut(polygon[..4], new(1, 0, -within.Low.X), spare);
            count = Cut(spare[..count], new(-1, 0, within.High.X), polygon);
            count = Cut(polygon[..count], new(0, 1, -within.Low.Y), spare);
            count = Cut(spare[..count], new(0, -1, within.High.Y), polygon);
            foreach (Vector3 corner in polygon[..count])
                reach = reach.Union(
                    new(corner.Z > 0
                        ? new(corner.AsVector2() / corner.Z, corner.AsVector2() / corner.Z)
                        : within, corner.Z, corner.Z));
        }

        if (!(reach.Far > 0 && float.IsFinite(reach.Far)))
            return None;
        Vector3 eye = Matrix4x4.Transpose(draw.NormalMatrix).Translation;
        bool atTheEye = Vector3.Clamp(eye, draw.Mesh.Low, draw.Mesh.High) == eye
            || reach.Near < reach.Far * NearestShare;
        return atTheEye ? new(within, reach.Far * NearestShare, reach.Far) : reach;
    }

    public Reach Union(in Reach other) =>
        new(Region.Union(other.Region), Math.Min(Near, other.Near), Math.Max(Far, other.Far));

    /// <summary>Keeps what is on the positive side of a plane through the eye (Sutherland and Hodgman).</summary>
    private static int Cut(ReadOnlySpan<Vector3> polygon, Vector3 plane, Span<Vector3> kept)
    {
        int count = 0;
        for (int i = 0; i < polygon.Length; i++)
        {
            (Vector3 from, Vector3 to) = (polygon[i], polygon[(i + 1) % polygon.Length]);
            (float a, float b) = (Vector3.Dot(from, plane), Vector3.Dot(to, plane));
            if (a >= 0)
                kept[count++] = from;
            if (a >= 0 != b >= 0)
                kept[count++] = Vector3.Lerp(from, to, a / (a - b));
        }

        return count;
    }
}
