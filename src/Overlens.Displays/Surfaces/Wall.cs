using Overlens.Calibration;
using Overlens.Geometry;

namespace Overlens.Displays;

/// <summary>The plane of the points x with normal·x = distance.</summary>
internal readonly record struct Wall(Vec3 Normal, double Distance)
{
    /// <summary>The least cosine between a point's rough normal and its wall's.</summary>
    private const double Aligned = 0.8;

    private const int MostWalls = 16, Trials = 60, Refits = 3;

    /// <summary>Share of all points that a wall has at least.</summary>
    private const double SmallestShare = 0.004;

    [MethodImpl(Inline)]
    public double HeightOf(Vec3 point) => Normal.Dot(point) - Distance;

    [MethodImpl(Kernel)]
    public bool Holds(in CloudPoint point) => Math.Abs(HeightOf(point.Position)) < point.Tolerance;

    /// <summary>
    /// Finds the planes in a cloud one after another by RANSAC, then fits each to the points that are on it alone.
    /// </summary>
    public static List<(Wall Wall, CloudPoint[] Points)> FindAll(CloudPoint[] cloud)
    {
        var random = new Random(1);
        List<Wall> walls = [];
        int fewest = Math.Max(12, (int)(SmallestShare * cloud.Length));
        for (CloudPoint[] rest = [.. cloud.Where(point => point.Normal.IsFinite)]; rest.Length >= fewest
            && walls.Count < MostWalls;)
        {
            CloudPoint[] sample = random.GetItems(rest, 500);
            Wall best = Enumerable.Range(0, Trials).Select(i => Grow(sample[i], sample))
                .MaxBy(wall => sample.Count(point => wall.Faces(point)));
            for (int i = 0; i < Refits && Array.FindAll(rest, point => best.Faces(point)) is { Length: >= 3 } on; i++)
                best = Fit(on);
            if (rest.Count(point => best.Faces(point)) < fewest)
                break;
            walls.Add(best);
            rest = Array.FindAll(rest, point => !best.Holds(point));
        }

        // A point in a corner is the mean of a patch that bends round it, and belongs to neither wall.
        return
        [
            .. from wall in walls
               let own = Array.FindAll(cloud, point =>
                   wall.Holds(point)
                       && walls.Count(other => Math.Abs(other.HeightOf(point.Position)) < 2 * point.Tolerance) == 1)
               where own.Length >= fewest
               select (Fit(own), own),
        ];
    }

    [MethodImpl(Kernel)]
    private bool Faces(in CloudPoint point) => Holds(point) && Math.Abs(Normal.Dot(point.Normal)) > Aligned;

    /// <summary>
    /// A point's own normal is rough, so its plane is fitted again to the points that it catches, a few times.
    /// </summary>
    private static Wall Grow(CloudPoint seed, CloudPoint[] sample)
    {
        var wall = new Wall(seed.Normal, seed.Normal.Dot(seed.Position));
        for (int i = 0; i < Refits && Array.FindAll(sample, point => wall.Faces(point)) is { Length: >= 6 } on; i++)
            wall = Fit(on);
        return wall;
    }

    private static Wall Fit(CloudPoint[] points)
    {
        var spread = new PointSpread(Array.ConvertAll(points, point => point.Position));
        Vec3 normal = spread.Axes.Z * Math.CopySign(1, spread.Axes.Z.Dot(points[0].Eye - spread.Center));
        return new(normal, normal.Dot(spread.Center));
    }
}
