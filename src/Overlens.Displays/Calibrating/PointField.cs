using Overlens.Calibration;
using Overlens.Geometry;

namespace Overlens.Displays;

/// <summary>
/// The surface point of each projector pixel with no lens behind it: a small polynomial around each node of the grid,
/// fitted to the nodes near it, and blended from node to node.
/// </summary>
internal sealed class PointField
{
    /// <summary>Nodes to each side. The widest patch evens out most noise; narrower ones go round corners.</summary>
    private const int WidestReach = 3;

    /// <summary>A patch is bent if its points scatter by this many times the usual, and by these pixels.</summary>
    private const double BentRatio = 2.5, LeastBent = 0.1;

    /// <summary>A node is wrongly matched at this many times the usual miss, and at these pixels.</summary>
    private const double OutlierRatio = 8, LeastOutlier = 1;

    /// <summary>Pixels: a patch that scatters by more lies across the edge of a shadow.</summary>
    private const double Broken = 2;

    private readonly NodeGrid _grid;
    private readonly Patch?[] _patches;

    /// <param name="grid">The nodes.</param>
    /// <param name="measured">Their points; NaN where unknown.</param>
    public PointField(NodeGrid grid, Vec3[] measured)
    {
        _grid = grid;
        int[] nodes = [.. Enumerable.Range(0, grid.Count)];
        Patch?[] first = Array.ConvertAll(nodes, node => measured[node].IsFinite ? Fit(measured, node, 2) : null);
        double usual = first.OfType<Patch>().Select(patch => patch.Scatter).DefaultIfEmpty().Order()
            .ElementAt(first.Count(patch => patch is not null) / 2);
        Vec3[] kept = Array.ConvertAll(nodes, node =>
            first[node]?.Miss(measured[node], default).Length < Math.Max(OutlierRatio * usual, LeastOutlier)
                ? measured[node]
                : Vec3.None);
        Seen = new(grid, kept);
        double bent = Math.Max(BentRatio * usual, LeastBent);
        _patches = Array.ConvertAll(nodes, node => Seen.IsNear(node) ? Smoothest(kept, node, bent) : null);
        Residuals =
        [
            .. from node in nodes
               where kept[node].IsFinite && _patches[node] is not null
               select (grid.Middle(node), _patches[node]!.Miss(kept[node], default)),
        ];
    }

    public SeenNodes Seen { get; }

    /// <summary>Each used node's pixel, and the step in pixels by which smoothing moved it.</summary>
    public (Vec2 Pixel, Vec2 Miss)[] Residuals { get; }

    /// <summary>NaN where nothing near was measured.</summary>
    [MethodImpl(Kernel)]
    public Vec3 At(Vec2 pixel)
    {
        if (_patches[_grid.Nearest(pixel)] is null)
            return Vec3.None;
        Vec2 place = (pixel - _grid.Middle(0)) * (1.0 / _grid.Step);
        (Vec3 sum, double total) = (default, 0);
        for (int corner = 0; corner < 4; corner++)
        {
            int x = Math.Clamp((int)Math.Floor(place.X) + corner % 2, 0, _grid.Columns - 1);
            int y = Math.Clamp((int)Math.Floor(place.Y) + corner / 2, 0, _grid.Rows - 1);
            if (_patches[y * _grid.Columns + x] is not { } patch)
                continue;

            // Past the last node the weights stay positive.
            Vec2 step = place - new Vec2(x, y);
            double weight = Math.Max(1 - Math.Abs(step.X), 1e-3) * Math.Max(1 - Math.Abs(step.Y), 1e-3);
            (sum, total) = (sum + patch.At(step * _grid.Step) * weight, total + weight);
        }

        return sum * (1 / total);
    }

    private Patch? Smoothest(Vec3[] points, int node, double bent)
    {
        Patch? best = null;
        for (int reach = WidestReach; reach > 0 && !(best?.Scatter <= bent); reach--)
        {
            if (Fit(points, node, reach) is { } patch && !(best?.Scatter <= patch.Scatter))
                best = patch;
        }

        return best?.Scatter < Broken ? best : null;
    }

    /// <summary>Null if the known nodes are too few to fix a quadratic, and to check it.</summary>
    [MethodImpl(Kernel)]
    private Patch? Fit(Vec3[] points, int node, int reach)
    {
        const int Terms = 6;
        (Vec2 Step, Vec3 Point)[] near = [.. _grid.Around(node, reach).Where(other => points[other].IsFinite)
            .Select(other => (_grid.Middle(other) - _grid.Middle(node), points[other]))];
        if (near.Length <= Terms + reach)
            return null;
        double[][] axes = [new double[Terms], new double[Terms], new double[Terms]];
        Span<double> matrix = stackalloc double[Terms * Terms];
        for (int axis = 0; axis < axes.Length; axis++)
        {
            matrix.Clear();
            foreach (((double u, double v), Vec3 p) in near)
                NormalEquations.Add(
                    matrix, axes[axis], [1, u, v, u * u, u * v, v * v], axis switch { 0 => p.X, 1 => p.Y, _ => p.Z });

            // Two rows alone leave their curve open, which then stays flat.
            for (int term = 3; term < Terms; term++)
                matrix[term * Terms + term] += 1e-3 * Math.Pow(_grid.Step, 4);
            if (!NormalEquations.Solve(matrix, axes[axis]))
                return null;
        }

        var patch =
            new Patch([.. Enumerable.Range(0, Terms).Select(i => new Vec3(axes[0][i], axes[1][i], axes[2][i]))]);
        double squares = near.Sum(one => Math.Pow(patch.Miss(one.Point, one.Step).Length, 2));
        return double.IsFinite(squares) ? patch with { Scatter = Math.Sqrt(squares / (near.Length - Terms)) } : null;
    }

    /// <summary>
    /// A point as a quadratic of the step in pixels from a node, and how far in pixels its own points are.
    /// </summary>
    private sealed record Patch(Vec3[] Terms, double Scatter = 0)
    {
        [MethodImpl(Inline)]
        public Vec3 At(Vec2 s) =>
            Terms[0] + (Terms[1] + Terms[3] * s.X + Terms[4] * s.Y) * s.X + (Terms[2] + Terms[5] * s.Y) * s.Y;

        public Vec2 Miss(Vec3 point, Vec2 step) => PixelFinder.Step(Terms[1], Terms[2], At(step) - point);
    }
}
