using System.Numerics;
using Overlens.Geometry;
using Overlens.Scenes;

namespace Overlens.Displays;

/// <summary>
/// Any other surface: each projector's grid of points, with small holes filled, carried on past its rim, and joined
/// into triangles.
/// </summary>
internal static class FreeMesh
{
    /// <summary>
    /// Nodes by which a grid is continued, which covers the projector's border and the cells that a shadow's edge
    /// spoilt.
    /// </summary>
    private const int Rim = 2;

    /// <summary>
    /// A triangle whose normal has a lower cosine than this to the line of sight spans a gap between two things.
    /// </summary>
    private const double Grazing = 0.1;

    public static Mesh Build(IEnumerable<Cloud> clouds)
    {
        List<Vector3> positions = [];
        List<int> indices = [];
        foreach (Cloud cloud in clouds)
        {
            int columns = cloud.Columns + 2 * Rim, rows = cloud.Points.Length / cloud.Columns + 2 * Rim;
            Vec3 eye = cloud.Measured.First().Eye;
            Vec3[] grid = [.. Enumerable.Repeat(Vec3.None, columns * rows)];
            foreach ((int i, CloudPoint point) in cloud.Points.Index())
                grid[(i / cloud.Columns + Rim) * columns + i % cloud.Columns + Rim] = point.Position;
            for (int round = 0; round < Rim + 1; round++)
                grid = Continued(grid, columns);

            for (int i = 0; i < grid.Length - columns; i++)
            {
                foreach ((int b, int c) in i % columns == columns - 1
                    ? []
                    : new[] { (i + columns, i + columns + 1), (i + columns + 1, i + 1) })
                {
                    if (Math.Abs(
                        (grid[b] - grid[i]).Cross(grid[c] - grid[i]).Normalized().Dot((eye - grid[i]).Normalized()))
                        > Grazing)
                        indices.AddRange(positions.Count + i, positions.Count + b, positions.Count + c);
                }
            }

            positions.AddRange(grid.Select(point => point.IsFinite ? point.ToSingle() : default));
        }

        int[] used = [.. indices.Distinct().Order()];
        return used.Length > 0
            ? new([.. used.Select(i => positions[i])], [.. indices.Select(i => Array.BinarySearch(used, i))])
            : throw new InputException(
                "The measured points are too scattered to make a surface. Check the rig's calibration.");
    }

    /// <summary>Gives each missing node the mean of where the rows and columns beside it lead.</summary>
    private static Vec3[] Continued(Vec3[] grid, int columns)
    {
        Vec3 At(int x, int y) =>
            x >= 0 && x < columns && y >= 0 && y * columns < grid.Length ? grid[y * columns + x] : Vec3.None;
        return [.. grid.Select((known, i) =>
        {
            Vec3[] guesses = known.IsFinite ? [known] :
            [
                .. from step in ((int X, int Y)[])[(1, 0), (-1, 0), (0, 1), (0, -1)]
                   let guess = At(i % columns + step.X, i / columns + step.Y) * 2
                       - At(i % columns + 2 * step.X, i / columns + 2 * step.Y)
                   where guess.IsFinite
                   select guess,
            ];
            return guesses.Length > 0 ? guesses.Aggregate((a, b) => a + b) * (1.0 / guesses.Length) : known;
        })];
    }
}
