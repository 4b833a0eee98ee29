using Overlens.Markers;

namespace Overlens.Tracking.Reading;

/// <summary>Reads the cells of a candidate and looks the code up in all four turns.</summary>
internal static class CodeReader
{
    /// <summary>Pixels: cells closer together than this can't be told apart.</summary>
    private const double MinCellPixels = 0.9;

    /// <summary>Pixels: cells of this size are read as they are; smaller ones also sharpened.</summary>
    private const double SharpCellPixels = 5;

    /// <summary>How much of each neighbour is taken out of a cell, in the order tried.</summary>
    private static ReadOnlySpan<float> Sharpenings => [0, 0.25f, 0.7f];

    public static bool IsLargeEnough(in Candidate candidate, CellLayout layout, int scale) =>
        CellPixels(candidate, layout) >= MinCellPixels * scale;

    /// <param name="candidate">The square.</param>
    /// <param name="family">The family to try.</param>
    /// <param name="levels">The square's black and white.</param>
    /// <param name="scale">The frame's pixels to each of the picture in which the square was found.</param>
    [MethodImpl(Kernel)]
    public static Identity? Read(in Candidate candidate, CodeFamily family, in BorderLevels levels, int scale)
    {
        CellLayout layout = family.Layout;

        // Brightness above the middle grey. The rings that hold no bits are taken as printed.
        Span<float> raw = stackalloc float[layout.Total * layout.Total], cells = stackalloc float[raw.Length];
        for (int i = 0; i < cells.Length; i++)
            cells[i] = layout.Blank[i] == candidate.LightInside == layout.LightInside
                ? levels.Contrast / 2
                : -levels.Contrast / 2;
        foreach ((int x, int y) in layout.Bits)
        {
            (double u, double v) = (layout.Position(x + 0.5), layout.Position(y + 0.5));
            int index = layout.Index(x, y);
            cells[index] = (raw[index] = candidate.Sample(u, v)) - levels.Middle(u, v);
        }

        bool negative = candidate.LightInside != layout.LightInside;
        Identity? best = null;
        foreach (float sharpening in
            Sharpenings[..(CellPixels(candidate, layout) < SharpCellPixels * scale ? Sharpenings.Length : 1)])
        {
            if (LookUp(cells, sharpening, negative, family, ref best))
                return best;
        }

        if (!float.IsNaN(levels.ShadowLevel))
        {
            foreach ((int x, int y) in layout.Bits)
                cells[layout.Index(x, y)] = raw[layout.Index(x, y)] - levels.ShadowLevel;
            LookUp(cells, 0, negative, family, ref best);
        }

        return best;
    }

    private static double CellPixels(in Candidate candidate, CellLayout layout) =>
        Math.Min(candidate.PixelsAcross, candidate.PixelsDown) / layout.CellsPerSide;

    /// <summary>Keeps the best match in <paramref name="best"/>, and tells whether it is perfect.</summary>
    [MethodImpl(Kernel)]
    private static bool LookUp(
        ReadOnlySpan<float> cells, float sharpening, bool negative, CodeFamily family, ref Identity? best)
    {
        CellLayout layout = family.Layout;
        int total = layout.Total, whites = 0;
        Span<bool> white = stackalloc bool[cells.Length];
        foreach ((int x, int y) in layout.Bits)
        {
            int i = layout.Index(x, y);
            float value = cells[i];
            if (sharpening > 0 && Math.Min(x, y) > -layout.Margin && Math.Max(x, y) < layout.Span + layout.Margin - 1)
                value += sharpening * (4 * value - cells[i - 1] - cells[i + 1] - cells[i - total] - cells[i + total]);
            whites += (white[i] = value > 0 != negative) ? 1 : 0;
        }

        // Correction must not make a marker out of a plain square with a speck on it. ARToolKit's codes do look so.
        int allowed = family.FixedBits != 0
            ? family.CorrectedBits
            : Math.Min(family.CorrectedBits, Math.Min(whites, layout.Bits.Length - whites) / 3);
        for (int turns = 0; turns < 4; turns++)
        {
            UInt128 code = 0;
            foreach (int index in layout.BitIndices(turns))
                code = code << 1 | (white[index] ? 1u : 0u);
            (int id, int errors) = family.Nearest(code);
            if (errors <= allowed && !(best?.Doubt <= family.Doubt(errors)))
                best = new(family, id, turns, family.Doubt(errors)) { IsExact = errors == 0 };
            if (errors == 0)
                return true;
        }

        return false;
    }
}
