using System.Numerics;
using Overlens.Geometry;
using Overlens.Simd;

namespace Overlens.Tracking.Squares.Search;

/// <summary>
/// One bit a pixel, inside a frame of clear bits. A row is a power of two long, so a pixel's place is one number from
/// which x and y come by a mask and a shift.
/// </summary>
internal sealed unsafe class BitMask
{
    /// <summary>Clear bits before each row: one word, so that rows start on words.</summary>
    private const int LeftPad = 64;

    private readonly PinnedBuffer<byte> _bytes = new(), _tiles = new();
    private int _tilePitch;
    private readonly PinnedBuffer<ulong> _seeds = new();

    public int Width { get; private set; }

    public int Height { get; private set; }

    /// <summary>A row, with its padding, has 2 to this power bits.</summary>
    public int RowShift { get; private set; }

    public int Words => (Width + 63) / 64;

    public byte* Bits => _bytes.Start;

    public int ByteCount => (Height + 3) << (RowShift - 3);

    /// <summary>Sets the size, and clears the frame but not the pixels.</summary>
    public void Resize(int width, int height)
    {
        (Width, Height) = (width, height);
        RowShift = BitOperations.Log2(BitOperations.RoundUpToPowerOf2((uint)(LeftPad + 64 * Words)));
        int rowBytes = 1 << (RowShift - 3);
        _seeds.Reserve(height / Threshold.Tile * Words);
        _tilePitch = width / Threshold.Tile + 2 * Dispatch.MaxBytes;

        // The same room for a picture on its side, which may be next.
        _tiles.Reserve((height / Threshold.Tile + 2 * Dispatch.MaxBytes) * 2 * _tilePitch);
        _bytes.Reserve(ByteCount);
        new Span<byte>(Bits, rowBytes).Clear();
        new Span<byte>(Bits + (height + 1) * rowBytes, 2 * rowBytes).Clear();
        for (int y = 0; y < height; y++)
        {
            Row(y)[-1] = 0;
            Row(y)[Words - 1] = 0;
            Row(y)[Words] = 0;
        }
    }

    [MethodImpl(Inline)]
    public int Place(int x, int y) => ((y + 1) << RowShift) + LeftPad + x;

    [MethodImpl(Inline)]
    public int X(int place) => (place - LeftPad) & ((1 << RowShift) - 1);

    [MethodImpl(Inline)]
    public int Y(int place) => ((place - LeftPad) >> RowShift) - 1;

    [MethodImpl(Inline)]
    public ulong* Row(int y) => (ulong*)(Bits + (Place(0, y) >> 3));

    /// <summary>For the last row of a row of tiles: the pixels at which an outline may be picked up.</summary>
    public ulong* Seeds(int tileRow) => _seeds.Start + tileRow * Words;

    /// <summary>For each of a row of tiles: what counts as a steep fall in brightness.</summary>
    [MethodImpl(Inline)]
    public byte* Falls(int tileRow) => _tiles.Start + 2 * tileRow * _tilePitch;

    /// <summary>For each of a row of tiles: what will count as dark at <see cref="Cut.Low"/>.</summary>
    public byte* LowLevels(int tileRow) => Falls(tileRow) + _tilePitch;

    /// <summary>Keeps outlines from being picked up in a convex quad, or within a pixel to the left of it.</summary>
    /// <param name="quad">The quad.</param>
    /// <param name="start">The first row to change.</param>
    /// <param name="end">The row before which to stop.</param>
    [MethodImpl(Kernel)]
    public void ClearSeeds(in Quad quad, int start, int end)
    {
        ReadOnlySpan<Vec2> corners = [quad[0], quad[1], quad[2], quad[3], quad[0]];
        (double top, double bottom) = (Height, 0);
        foreach (Vec2 corner in corners)
            (top, bottom) = (Math.Min(top, corner.Y), Math.Max(bottom, corner.Y));
        for (int row = Math.Max((int)top, start) / Threshold.Tile;
            row <= Math.Min(bottom, end) / Threshold.Tile - 1; row++)
        {
            (double y, double left, double right) = ((row + 1) * Threshold.Tile - 1, Width, -1);
            for (int i = 0; i < 4; i++)
            {
                (Vec2 a, Vec2 b) = (corners[i], corners[i + 1]);
                if (a.Y <= y == b.Y <= y)
                    continue;
                double x = a.X + (b.X - a.X) * (y - a.Y) / (b.Y - a.Y);
                (left, right) = (double.MinNative(left, x), double.MaxNative(right, x));
            }

            for (int x = (int)Math.Max(left - 1, 0), stop = (int)Math.Min(right, Width); x < stop; x = (x | 63) + 1)
                Seeds(row)[x >> 6] &= ~(ulong.MaxValue >> Math.Max(64 - (stop - x), 0) << x);
        }
    }
}
