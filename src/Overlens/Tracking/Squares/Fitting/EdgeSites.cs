using System.Runtime.InteropServices;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Markers;
using Overlens.Simd;

namespace Overlens.Tracking.Squares.Fitting;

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

        /// <summary>Where the site is in the frame, and the way from there to n = 1.</summary>
        X,
        Y,
        XPerN,
        YPerN,

        /// <summary>
        /// Pixels towards lower n that the bend and the offsets have moved the edge since it was gathered.
        /// </summary>
        Shift,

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

        /// <summary>The difference across the site's own edge: 1 if white lies towards higher n, else -1.</summary>
        Facing = Cells + 6,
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

    /// <summary>The count, rounded up to whole registers. The sites beyond show nothing.</summary>
    public int PaddedCount => (Count + 15) & -16;

    public float* this[Row row] => _rows.Start + (int)row * Capacity;

    /// <summary>Places the sites on a marker and copies their pixels.</summary>
    /// <param name="marker">The marker, upright.</param>
    /// <param name="layout">Its layout.</param>
    /// <param name="white">Its cells as they appear.</param>
    /// <param name="spacing">Pixels between the samples of a line, for edges across u and across v.</param>
    /// <param name="enough">Large cells get several sites on each edge, up to about this many in all.</param>
    [MethodImpl(Kernel)]
    public void Gather(
        in Candidate marker, CellLayout layout, ReadOnlySpan<bool> white, (int U, int V) spacing, int enough)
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
            int perEdge = Math.Clamp((int)(edgePixels / Lines), 1, Math.Max(1, enough / edges));
            int apart = acrossU ? spacing.U : spacing.V;
            double bloom = acrossU ? marker.Shape.Bloom.U : marker.Shape.Bloom.V;
            (bool Before, bool After) wide =
                (IsWide(marker, layout, acrossU ? 3 : 0), IsWide(marker, layout, acrossU ? 1 : 2));
            for (int t = 0; t < total; t++)
            {
                for (int n = 1; n < total; n++)
                {
                    int after = t * tStride + n * nStride, before = after - nStride;
                    if (white[before] == white[after] || !layout.Defined[before] || !layout.Defined[after])
                        continue;
                    int facing = white[after] ? 1 : -1, line = n - layout.Margin;

                    // The far edge of a wide border is out of a patch's reach.
                    int first = (line == 1 && wide.Before) || (line == layout.Span && wide.After) ? n - 1 : 0;
                    int last = (line == 0 && wide.Before) || (line == layout.Span - 1 && wide.After) ? n : total - 1;
                    var patch = Patch.At(marker, layout, acrossU, line, t - layout.Margin + 0.5, out Vec2 middle);
                    for (int part = 0; part < perEdge && Count < Capacity; part++)
                    {
                        double along = (part + 0.5) / perEdge, cell = t - layout.Margin + along;
                        Vec2 square = acrossU ? marker.Point(layout, line, cell) : marker.Point(layout, cell, line);
                        Vec2 center = 2 * part + 1 == perEdge ? middle : marker.Pixel(square.X, square.Y);
                        if (!Copy(marker.Picture, patch, center, along - 0.5, apart, facing * bloom))
                            continue;
                        float* site = _rows.Start + Count;
                        Set(site, Row.U, 2 * square.X - 1);
                        Set(site, Row.V, 2 * square.Y - 1);
                        Set(site, Row.AcrossU, acrossU ? 1 : 0);
                        Set(site, Row.OnOutline, line == 0 || line == layout.Span ? 1 : 0);
                        NoteCells(white, total, (n, first, last), t, nStride, tStride);
                        Count++;
                    }
                }
            }
        }

        new Span<float>(this[Row.Shift], Count).Clear();
        for (Row row = 0; row < Row.Count; row++)
            new Span<float>(this[row] + Count, -Count & 15).Fill(row is Row.PixelsPerT ? 1 : 0);
    }

    /// <summary>The side of the outline that a site is on, clockwise from the top, or -1.</summary>
    [MethodImpl(Inline)]
    public int SideOf(int site) => this[Row.OnOutline][site] == 0 ? -1
        : this[Row.AcrossU][site] > 0 ? (this[Row.U][site] > 0 ? 1 : 3) : this[Row.V][site] > 0 ? 2 : 0;

    private static bool IsWide(in Candidate marker, CellLayout layout, int side) =>
        (layout.Border + marker.Shape.Offset(side)) * layout.CellsPerSide > CellLayout.WideBorder;

    [MethodImpl(Inline)]
    private static void Set(float* site, Row row, double value) => site[(int)row * Capacity] = (float)value;

    [MethodImpl(Inline)]
    private void NoteCells(
        ReadOnlySpan<bool> white, int total, (int Own, int First, int Last) n, int t, int nStride, int tStride)
    {
        int a = Math.Max(n.Own - 2, n.First) * nStride, c = n.Own * nStride, d = Math.Min(n.Own + 1, n.Last) * nStride;
        float* target = this[Row.Cells] + Count;
        for (int row = 0; row < 3; row++, target += 4 * Capacity)
        {
            ReadOnlySpan<byte> cells =
                MemoryMarshal.AsBytes(white)[(Math.Min(Math.Max(t + row - 1, 0), total - 1) * tStride)..];
            (target[0], target[Capacity]) = (cells[a], cells[c - nStride] - cells[a]);
            (target[2 * Capacity], target[3 * Capacity]) = (cells[c] - cells[c - nStride], cells[d] - cells[c]);
        }
    }

    /// <summary>Copies the next site's pixels, or returns false if they are not all in the picture.</summary>
    /// <param name="picture">The frame.</param>
    /// <param name="patch">How the site's coordinates lie in it.</param>
    /// <param name="center">Where the site is.</param>
    /// <param name="t">The same along its edge.</param>
    /// <param name="spacing">Pixels between the samples of a line.</param>
    /// <param name="bloom">Pixels by which the edge is seen towards lower n. The lines are centred there.</param>
    [MethodImpl(Kernel)]
    private bool Copy(in LumaView picture, in Patch patch, Vec2 center, double t, int spacing, double bloom)
    {
        float* site = _rows.Start + Count;
        Set(site, Row.X, center.X);
        Set(site, Row.Y, center.Y);
        (nint xStride, nint yStride, int width, int height) = (1, picture.Stride, picture.Width, picture.Height);
        if (patch.IsUpright)
            (xStride, yStride, width, height, center) = (yStride, xStride, height, width, new(center.Y, center.X));

        double start = center.X - bloom * patch.XPerPixelOfN - spacing * (PixelsPerLine - 1) / 2.0;
        double y = Math.Round(center.Y) - Lines / 2;
        nint step = spacing * xStride;
        for (int line = 0; line < Lines; line++, y++)
        {
            double x = Math.Round(start + patch.Slant * (y - center.Y));
            if (!(x >= 0 && y >= 0 && x + spacing * (PixelsPerLine - 1) < width && y < height))
                return false;
            Vec2 offset = new Vec2(x, y) - center;
            Set(site, Row.FirstN + line, patch.NPerPixel.Dot(offset));
            Set(site, Row.FirstT + line, patch.TPerPixel.Dot(offset) + t);
            byte* pixel = picture.Start + double.ConvertToIntegerNative<int>(x) * xStride
                + double.ConvertToIntegerNative<int>(y) * yStride;
            float* target = site + ((int)Row.Pixels + line * PixelsPerLine) * Capacity;
            (target[0], target[Capacity], target[2 * Capacity]) = (pixel[0], pixel[step], pixel[2 * step]);
            (target[3 * Capacity], target[4 * Capacity]) = (pixel[3 * step], pixel[4 * step]);
            target[5 * Capacity] = pixel[5 * step];
        }

        Set(site, Row.XPerN, patch.ByN.X);
        Set(site, Row.YPerN, patch.ByN.Y);
        Set(site, Row.PixelsPerN, patch.PixelsPerN);
        Set(site, Row.PixelsPerT, patch.PixelsPerT);
        Set(site, Row.StepN, patch.NPerPixel.X * spacing);
        Set(site, Row.StepT, patch.TPerPixel.X * spacing);
        return true;
    }

    /// <summary>
    /// How the coordinates of the sites on one cell's edge lie in the frame. Over a patch's few pixels, lens and
    /// perspective together are affine. Lines run along the pixel axis that is nearer to the edge's normal, and for all
    /// but <see cref="ByN"/> x is that axis.
    /// </summary>
    private readonly struct Patch
    {
        public readonly Vec2 ByN, NPerPixel, TPerPixel;
        public readonly double PixelsPerN, PixelsPerT, Slant, XPerPixelOfN;

        /// <summary>Whether the lines run down the frame.</summary>
        public readonly bool IsUpright;

        [MethodImpl(Inline)]
        private Patch(Vec2 byN, Vec2 byT)
        {
            double inverse = 1 / byN.Cross(byT);
            (Vec2 n, Vec2 t) = (new Vec2(byT.Y, -byT.X) * inverse, new Vec2(-byN.Y, byN.X) * inverse);
            (ByN, IsUpright) = (byN, Math.Abs(n.X) < Math.Abs(n.Y));
            (NPerPixel, TPerPixel) = IsUpright ? (new(n.Y, n.X), new(t.Y, t.X)) : (n, t);
            (PixelsPerN, PixelsPerT, Slant) = (1 / n.Length, 1 / t.Length, -NPerPixel.Y / NPerPixel.X);
            XPerPixelOfN = 1 / (PixelsPerN * NPerPixel.X);
        }

        /// <summary>The patch at a place that is counted in cells, and its pixel.</summary>
        [MethodImpl(Kernel)]
        public static Patch At(in Candidate marker, CellLayout layout, bool acrossU, double n, double t, out Vec2 pixel)
        {
            const double Nudge = 1.0 / 256;
            (double u, double v) = acrossU ? marker.Point(layout, n, t) : marker.Point(layout, t, n);
            double nudge = Nudge / layout.CellsPerSide;
            pixel = marker.Pixel(u, v);
            Vec2 byU = (marker.Pixel(u + nudge, v) - pixel) * (1 / Nudge);
            Vec2 byV = (marker.Pixel(u, v + nudge) - pixel) * (1 / Nudge);
            return acrossU ? new(byU, byV) : new(byV, byU);
        }
    }
}
