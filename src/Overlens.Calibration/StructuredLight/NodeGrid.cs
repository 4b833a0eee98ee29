using Overlens.Geometry;

namespace Overlens.Calibration;

/// <summary>
/// A projector's picture in square cells, whose middles are the points that the cameras are matched by.
/// </summary>
internal sealed record NodeGrid(int Step, int Columns, int Rows)
{
    /// <summary>Camera pixels that a cell should have, for its middle to be known to a twentieth of one.</summary>
    private const int WantedPixels = 40;

    /// <summary>Cells along the longer side, at most.</summary>
    private const int MostCells = 128;

    /// <summary>
    /// A cell's pixels must be centred on its middle within this share of a step, or it is cut by a shadow or a rim.
    /// </summary>
    private const double MostLopsided = 0.15;

    public int Count => Columns * Rows;

    /// <summary>
    /// The finest grid that the coarsest of the cameras can serve. Steps are powers of two, as the stripes are.
    /// </summary>
    public static NodeGrid For(GrayCode code, IEnumerable<CodeMap> cameras)
    {
        int step = 8;
        while (step * MostCells < Math.Max(code.Width, code.Height)
            || (step < 128 && cameras.Any(map => TypicalPixels(map, Of(code, step)) < WantedPixels)))
            step *= 2;
        return Of(code, step);
    }

    public Vec2 Middle(int node) => new((node % Columns + 0.5) * Step - 0.5, (node / Columns + 0.5) * Step - 0.5);

    public int Nearest(Vec2 pixel) => Math.Clamp((int)((pixel.Y + 0.5) / Step), 0, Rows - 1) * Columns
        + Math.Clamp((int)((pixel.X + 0.5) / Step), 0, Columns - 1);

    /// <summary>The nodes within so many steps along each side, the node itself among them.</summary>
    public IEnumerable<int> Around(int node, int reach)
    {
        (int row, int column) = Math.DivRem(node, Columns);
        for (int y = Math.Max(row - reach, 0); y <= Math.Min(row + reach, Rows - 1); y++)
        {
            for (int x = Math.Max(column - reach, 0); x <= Math.Min(column + reach, Columns - 1); x++)
                yield return y * Columns + x;
        }
    }

    /// <summary>Where a camera sees each cell's middle; NaN where it doesn't, or not clearly.</summary>
    [MethodImpl(Kernel)]
    public Vec2[] Locate(CodeMap map)
    {
        int[] ends = CountPixels(map);
        for (int node = 0, total = 0; node < Count; node++)
            (ends[node], total) = (total, total + ends[node]);
        int[] pixels = new int[map.Columns.Length];
        for (int i = 0; i < pixels.Length; i++)
        {
            if (NodeOf(map, i) is >= 0 and var node)
                pixels[ends[node]++] = i;
        }

        var places = new Vec2[Count];
        for (int node = 0; node < Count; node++)
        {
            places[node] = LocalMap.Fit(map, pixels.AsSpan((node == 0 ? 0 : ends[node - 1])..ends[node])) is { } fit
                && (fit.Projector - Middle(node)).Length < MostLopsided * Step ? fit.ToCamera(Middle(node)) : Vec2.None;
        }

        return places;
    }

    private static NodeGrid Of(GrayCode code, int step) =>
        new(step, Math.Max(code.Width / step, 1), Math.Max(code.Height / step, 1));

    private static int TypicalPixels(CodeMap map, NodeGrid grid) =>
        grid.CountPixels(map).Where(count => count > 1).Order().ToArray() is { Length: > 0 } counts
            ? counts[counts.Length / 4]
            : 0;

    [MethodImpl(Kernel)]
    private int[] CountPixels(CodeMap map)
    {
        int[] counts = new int[Count];
        for (int i = 0; i < map.Columns.Length; i++)
        {
            if (NodeOf(map, i) is >= 0 and var node)
                counts[node]++;
        }

        return counts;
    }

    [MethodImpl(Inline)]
    private int NodeOf(CodeMap map, int pixel)
    {
        (float column, float row) = ((map.Columns[pixel] + 0.5f) / Step, (map.Rows[pixel] + 0.5f) / Step);
        return column < Columns && row < Rows ? (int)row * Columns + (int)column : -1;
    }
}
