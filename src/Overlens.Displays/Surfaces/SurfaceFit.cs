using Overlens.Scenes;

namespace Overlens.Displays;

/// <summary>The shape that a surface is taken to have.</summary>
public enum SurfaceShape
{
    /// <summary>Planes if they explain the points, else a dome if that does, else a mesh.</summary>
    Auto,

    /// <summary>Flat walls with sharp corners.</summary>
    Planes,

    /// <summary>Part of a sphere.</summary>
    Dome,

    /// <summary>Triangles between the measured points, or the user's own model.</summary>
    Mesh,
}

/// <summary>A surface for some measured points.</summary>
/// <param name="Shape">What it is taken to be.</param>
/// <param name="Mesh">Its triangles.</param>
/// <param name="Description">A few words on it.</param>
internal sealed record SurfaceFit(SurfaceShape Shape, Mesh Mesh, string Description)
{
    /// <summary>
    /// A shape explains the points if this share lies on it. The rest are in corners, or are sockets and switches.
    /// </summary>
    private const double Explained = 0.95;

    /// <summary>Walls that meet at less than this many radians are the facets of something curved.</summary>
    private const double SharpestBend = 0.3;

    public static SurfaceFit Of(IReadOnlyList<Cloud> clouds, SurfaceShape shape)
    {
        CloudPoint[] cloud = [.. clouds.SelectMany(one => one.Measured)];
        var dome = Dome.Fit(cloud);
        bool round = cloud.Count(point => dome.Holds(point)) >= Explained * cloud.Length;
        if (shape is SurfaceShape.Auto or SurfaceShape.Planes)
        {
            List<(Wall Wall, CloudPoint[] Points)> walls = Wall.FindAll(cloud);
            bool flat = cloud.Count(point => walls.Any(entry => entry.Wall.Holds(point))) >= Explained * cloud.Length
                && (walls.Count == 1 || !(round || HasFacets(walls)));
            if (walls.Count > 0 && (flat || shape == SurfaceShape.Planes))
                return new(SurfaceShape.Planes, WallMesh.Build(walls, cloud), walls.Count == 1
                    ? "one plane"
                    : $"{walls.Count} planes");
        }

        if (shape == SurfaceShape.Dome ? double.IsFinite(dome.Radius) : shape == SurfaceShape.Auto && round)
            return new(
                SurfaceShape.Dome, dome.Cap(cloud),
                FormattableString.Invariant($"a dome of radius {dome.Radius:F3} m"));
        return shape is SurfaceShape.Auto or SurfaceShape.Mesh
            ? new(SurfaceShape.Mesh, FreeMesh.Build(clouds), "a free mesh")
            : throw new InputException(
                $"The measured points don't lie on {(shape == SurfaceShape.Dome ? "a dome" : "planes")}. "
                + "Let the shape be chosen automatically.");
    }

    /// <summary>Whether two walls are nearly parallel and yet run into each other.</summary>
    private static bool HasFacets(List<(Wall Wall, CloudPoint[] Points)> walls) => walls.Any(one => walls.Any(other =>
        one.Wall != other.Wall && one.Wall.Normal.AngleTo(other.Wall.Normal) < SharpestBend
        && other.Points.Any(point => Math.Abs(one.Wall.HeightOf(point.Position)) < 3 * point.Tolerance)));
}
