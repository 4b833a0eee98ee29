using Overlens.Calibration;
using Overlens.Geometry;

namespace Overlens.Displays;

/// <summary>The part of a projector's picture that the cameras measured, with small gaps in it.</summary>
internal sealed class SeenNodes
{
    /// <summary>Nodes to each side. A gap of up to twice as many is closed.</summary>
    private const int Gap = 2;

    private readonly NodeGrid _grid;
    private readonly bool[] _near;

    /// <param name="grid">The nodes.</param>
    /// <param name="points">Their points; NaN where unknown.</param>
    public SeenNodes(NodeGrid grid, Vec3[] points)
    {
        bool[] Grown(bool[] nodes, int reach, bool value) => [.. nodes.Select((_, node) =>
            grid.Around(node, reach).Any(other => nodes[other] == value) == value)];

        // A cell on the rim of what is lit or seen is cut and gives no point, so one more is taken in.
        bool[] closed = Grown(Grown(Array.ConvertAll(points, point => point.IsFinite), Gap, true), Gap, false);
        (_grid, _near) = (grid, Grown(closed, 1, true));
    }

    public bool IsNear(int node) => _near[node];

    public bool Contains(Vec2 pixel) => _near[_grid.Nearest(pixel)];
}
