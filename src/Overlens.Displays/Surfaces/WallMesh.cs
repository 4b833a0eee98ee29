using Overlens.Geometry;
using Overlens.Scenes;

namespace Overlens.Displays;

/// <summary>
/// Cuts walls against each other, so that corners are sharp whether they point in or out. Each plane is divided by all
/// the others, and the pieces that hold points are kept. They reach beyond what was seen, so a projector is covered
/// where the cameras are not; but a piece that would hide other points is a free-standing screen, and ends where its
/// points do.
/// </summary>
internal static class WallMesh
{
    /// <summary>The walls reach this share of the cloud's size beyond it.</summary>
    private const double Beyond = 0.5;

    private const int FewestPoints = 4;

    /// <summary>Directions of the sides that bound a free-standing screen.</summary>
    private const int ScreenSides = 32;

    public static Mesh Build(List<(Wall Wall, CloudPoint[] Points)> walls, CloudPoint[] cloud)
    {
        Vec3 center = cloud.Aggregate(default(Vec3), (sum, point) => sum + point.Position) * (1.0 / cloud.Length);
        double reach = (1 + Beyond) * cloud.Max(point => (point.Position - center).Length);
        List<Vec3> corners = [];
        List<int> indices = [];
        foreach ((Wall wall, CloudPoint[] points) in walls)
        {
            Mat3 axes = Mat3.Facing(wall.Normal);
            Vec3 middle = center - wall.Normal * wall.HeightOf(center);
            List<Vec3[]> pieces =
            [
                [.. ((Vec2[])[new(-1, -1), new(1, -1), new(1, 1), new(-1, 1)])
                    .Select(c => middle + axes * new Vec3(c.X, c.Y, 0) * reach)],
            ];
            foreach (Wall other in walls.Select(entry => entry.Wall).Where(other => other != wall))
            {
                pieces = [.. pieces.SelectMany(piece =>
                    new[] { Cut(piece, other), Cut(piece, new(-other.Normal, -other.Distance)) })
                    .Where(piece =>
                        piece.Length >= 3
                            && points.Count(point => Contains(piece, wall, point.Position)) >= FewestPoints)];
            }

            foreach (Vec3[] whole in pieces)
            {
                Vec3[] piece = cloud.Count(point => Hides(whole, wall, point)) > FewestPoints + cloud.Length / 500
                    ? Shrink(whole, axes, points)
                    : whole;
                indices.AddRange(Enumerable.Range(2, Math.Max(piece.Length - 2, 0))
                    .SelectMany(i => new[] { corners.Count, corners.Count + i - 1, corners.Count + i }));
                corners.AddRange(piece);
            }
        }

        return new([.. corners.Select(corner => corner.ToSingle())], [.. indices]);
    }

    /// <summary>The part of a convex polygon that is above a plane.</summary>
    private static Vec3[] Cut(Vec3[] polygon, Wall plane)
    {
        List<Vec3> kept = [];
        for (int i = 0; i < polygon.Length; i++)
        {
            (Vec3 a, Vec3 b) = (polygon[i], polygon[(i + 1) % polygon.Length]);
            (double from, double to) = (plane.HeightOf(a), plane.HeightOf(b));
            if (from >= 0)
                kept.Add(a);
            if (from * to < 0)
                kept.Add(a + (b - a) * (from / (from - to)));
        }

        return [.. kept];
    }

    [MethodImpl(Kernel)]
    private static bool Contains(Vec3[] polygon, Wall wall, Vec3 point)
    {
        for (int i = 0; i < polygon.Length; i++)
        {
            if ((polygon[(i + 1) % polygon.Length] - polygon[i]).Cross(point - polygon[i]).Dot(wall.Normal) < 0)
                return false;
        }

        return true;
    }

    [MethodImpl(Kernel)]
    private static bool Hides(Vec3[] polygon, Wall wall, in CloudPoint point)
    {
        (double eye, double own) = (wall.HeightOf(point.Eye), wall.HeightOf(point.Position));
        return own < -3 * point.Tolerance
            && Contains(polygon, wall, point.Eye + (point.Position - point.Eye) * (eye / (eye - own)));
    }

    private static Vec3[] Shrink(Vec3[] polygon, Mat3 axes, CloudPoint[] points)
    {
        for (int side = 0; side < ScreenSides; side++)
        {
            Vec3 inwards =
                axes * new Vec3(double.CosPi(2.0 * side / ScreenSides), double.SinPi(2.0 * side / ScreenSides), 0);
            polygon = Cut(polygon, new(inwards, points.Min(point => inwards.Dot(point.Position) - point.Tolerance)));
        }

        return polygon;
    }
}
