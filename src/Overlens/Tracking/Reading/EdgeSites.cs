using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Markers;
using Overlens.Simd;

namespace Overlens.Tracking.Reading;

/// <summary>
/// Small patches of a frame, each astride one black and white edge of a known marker, with all that is needed to
/// predict their pixels. Every property is a row with one float a site, so that a lane is a site.
/// A site has its own coordinates, in cells: n across its edge, 0 on it; t along it, 0 at the middle of the cell.
/// </summary>
internal sealed unsafe class EdgeSites
{
    public const int Capacity = 320;

    /// <summary>A patch is this many short lines of pixels across the edge.</summary>
    public const int Lines = 3, PixelsPerLine = 6;

    /// <summary>
    /// Large cells get several sites an edge, up to about this many in all. More would not be more exact.
    /// </summary>
    private const int EnoughSites = 176;

    private readonly PinnedBuffer<float> _rows = new((int)Row.Count * Capacity);

    public enum Row
    {
        /// <summary>Where the site is on the square, -1 to 1.</summary>
        U,
        V,

        /// <summary>1 if n runs along u, 0 if along v.</summary>
        AcrossU,

        /// <summary>1 on the square's outline, else 0.</summary>
        OnOutline,
        PixelsPerN,
        PixelsPerT,

        /// <summary>From one pixel of a line to the next.</summary>
        StepN,
        StepT,

        /// <summary>The first pixel of each line.</summary>
        FirstN,
        FirstT = FirstN + Lines,

        /// <summary>
        /// Three rows of four cells around the site, 1 for white: the first of each, then the three differences.
        /// </summary>
        Cells = FirstT + Lines,
        Pixels = Cells + 12,

        /// <summary>Pixels that the edge lies towards lower n than the fit has it, as last measured.</summary>
        Miss = Pixels + Lines * PixelsPerLine,

        /// <summary>One over the variance of the miss, or 0 if the site doesn't look like its edge.</summary>
        Certainty,

        /// <summary>By how much, as a logarithm, the site would change the blur, times the next row.</summary>
        BlurPull,
        BlurCertainty,
        Count,
    }

    public int Count { get; private set; }

    public float* this[Row row] => _rows.Start + (int)row * Capacity;

    /// <summary>Places the sites on a marker and copies their pixels.</summary>
    /// <param name="marker">The marker, upright.</param>
    /// <param name="layout">Its layout.</param>
    /// <param name="white">Its cells as they appear.</param>
    /// <param name="spacing">Pixels between the samples of a line, for edges across u and across v.</param>
    [MethodImpl(Kernel)]
    public void Gather(in Candidate marker, CellLayout layout, ReadOnlySpan<bool> white, (int U, int V) spacing)
    {
        int total = layout.Total, edges = 0;
        for (int row = 0; row < total; row++)
        {
            for (int i = 1; i < total; i++)
            {
                edges += white[row * total + i] != white[row * total + i - 1] ? 1 : 0;
                edges += white[i * total + row] != white[(i - 1) * total + row] ? 1 : 0;
            }
        }

        Count = 0;
        for (int axis = 0; axis < 2; axis++)
        {
            bool acrossU = axis == 0;
            (int nStride, int tStride) = acrossU ? (1, total) : (total, 1);
            double edgePixels = (acrossU ? marker.PixelsDown : marker.PixelsAcross) / layout.Span;
            int perEdge = Math.Clamp((int)(edgePixels / Lines), 1, Math.Max(1, EnoughSites / edges));
            for (int t = 0; t < total; t++)
            {
                for (int n = 1; n < total; n++)
                {
                    int after = t * tStride + n * nStride, before = after - nStride;
                    if (white[before] == white[after] || !layout.Defined[before] || !layout.Defined[after])
                        continue;
                    for (int part = 0; part < perEdge && Count < Capacity; part++)
                    {
                        double along = (part + 0.5) / perEdge;
                        var cell = new Vec2(n - layout.Margin, t - layout.Margin + along);
                        if (!Place(marker, layout, acrossU, cell, along - 0.5, acrossU ? spacing.U : spacing.V))
                            continue;
                        NoteCells(white, total, n, t, nStride, tStride);
                        Count++;
                    }
                }
            }
        }

        // Fill the last register with sites that show nothing.
        for (Row row = 0; row < Row.Count; row++)
            new Span<float>(this[row] + Count, -Count & 15).Fill(row is Row.PixelsPerN or Row.PixelsPerT ? 1 : 0);
    }

    [MethodImpl(Inline)]
    private void Set(Row row, double value) => this[row][Count] = (float)value;

    [MethodImpl(Inline)]
    private void NoteCells(ReadOnlySpan<bool> white, int total, int n, int t, int nStride, int tStride)
    {
        for (int row = 0; row < 3; row++)
        {
            int start = Math.Clamp(t + row - 1, 0, total - 1) * tStride, previous = 0;
            for (int i = 0; i < 4; i++)
            {
                int value = white[start + Math.Clamp(n + i - 2, 0, total - 1) * nStride] ? 1 : 0;
                this[Row.Cells + 4 * row + i][Count] = value - previous;
                previous = value;
            }
        }
    }

    /// <summary>
    /// Over a patch's few pixels, lens and perspective together are affine to a few thousandths of a pixel.
    /// </summary>
    [MethodImpl(Kernel)]
    private bool Place(in Candidate marker, CellLayout layout, bool acrossU, Vec2 cell, double t, int spacing)
    {
        const double Nudge = 1.0 / 256;
        double span = layout.CellsPerSide;
        Vec2 square = new(layout.Position(cell.X), layout.Position(cell.Y));
        square = acrossU ? square : Swap(square);
        Vec2 center = marker.Pixel(square.X, square.Y);
        Vec2 byU = marker.Pixel(square.X + Nudge / span, square.Y) - center;
        Vec2 byV = marker.Pixel(square.X, square.Y + Nudge / span) - center;
        (Vec2 byN, Vec2 byT) = acrossU ? (byU, byV) : (byV, byU);
        double inverse = Nudge / byN.Cross(byT);
        Vec2 nPerPixel = new Vec2(byT.Y, -byT.X) * inverse, tPerPixel = new Vec2(-byN.Y, byN.X) * inverse;

        // Lines run along the pixel axis that is nearer to the edge's normal. From here on, x is that axis.
        LumaView picture = marker.Picture;
        (nint xStride, nint yStride, int width, int height) = (1, picture.Stride, picture.Width, picture.Height);
        if (Math.Abs(nPerPixel.X) < Math.Abs(nPerPixel.Y))
        {
            (xStride, yStride, width, height) = (yStride, xStride, height, width);
            (center, nPerPixel, tPerPixel) = (Swap(center), Swap(nPerPixel), Swap(tPerPixel));
        }

        double slant = -nPerPixel.Y / nPerPixel.X;
        for (int line = 0; line < Lines; line++)
        {
            double y = Math.Round(center.Y) + line - Lines / 2;
            double x = Math.Round(center.X + slant * (y - center.Y) - spacing * (PixelsPerLine - 1) / 2.0);
            if (!(x >= 0 && y >= 0 && x + spacing * (PixelsPerLine - 1) < width && y < height))
                return false;
            Vec2 offset = new Vec2(x, y) - center;
            Set(Row.FirstN + line, nPerPixel.Dot(offset));
            Set(Row.FirstT + line, tPerPixel.Dot(offset) + t);
            byte* pixel = picture.Start + double.ConvertToIntegerNative<int>(x) * xStride
                + double.ConvertToIntegerNative<int>(y) * yStride;
            float* target = this[Row.Pixels + line * PixelsPerLine] + Count;
            for (int i = 0; i < PixelsPerLine; i++, pixel += spacing * xStride)
                target[i * Capacity] = *pixel;
        }

        Set(Row.U, 2 * square.X - 1);
        Set(Row.V, 2 * square.Y - 1);
        Set(Row.AcrossU, acrossU ? 1 : 0);
        Set(Row.OnOutline, cell.X == 0 || cell.X == layout.Span ? 1 : 0);
        Set(Row.PixelsPerN, 1 / nPerPixel.Length);
        Set(Row.PixelsPerT, 1 / tPerPixel.Length);
        Set(Row.StepN, nPerPixel.X * spacing);
        Set(Row.StepT, tPerPixel.X * spacing);
        return true;
    }

    private static Vec2 Swap(Vec2 v) => new(v.Y, v.X);
}
