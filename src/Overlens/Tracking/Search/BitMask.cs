using System.Numerics;
using Overlens.Geometry;
using Overlens.Simd;

namespace Overlens.Tracking.Search;

/// <summary>
/// One bit a pixel, inside a frame of clear bits. A row is a power of two long, so a pixel's place is one number from
/// which x and y come by a mask and a shift.
/// </summary>
internal sealed unsafe class BitMask
{
    /// <summary>Clear bits before each row: one word, so that rows start on words.</summary>
    private const int LeftPad = 64;

    private readonly PinnedBuffer<byte> _bytes = new();
    private readonly PinnedBuffer<ulong> _seeds = new();

    public int Width { get; private set; }

    public int Height { get; private set; }

    /// <summary>A row, with its padding, has 2 to this power bits.</summary>
    public int RowShift { get; private set; }

    public int Words => (Width + 63) / 64;

    public byte* Bits => _bytes.Start;

    /// <summary>Sets the size, and clears the frame but not the pixels.</summary>
    public void Resize(int width, int height)
    {
        (Width, Height) = (width, height);
        RowShift = BitOperations.Log2(BitOperations.RoundUpToPowerOf2((uint)(LeftPad + 64 * Words)));
        int rowBytes = 1 << (RowShift - 3);
        _seeds.Reserve(height / Threshold.Tile * Words);
        _bytes.Reserve((height + 3) * rowBytes);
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

    /// <summary>Keeps outlines from being picked up in a convex quad, or within a pixel to the left of it.</summary>
    [MethodImpl(Kernel)]
    public void ClearSeeds(in Quad quad)
    {
        (double top, double bottom) = (Height, 0);
        for (int i = 0; i < 4; i++)
            (top, bottom) = (Math.Min(top, quad[i].Y), Math.Max(bottom, quad[i].Y));
        for (int row = Math.Max((int)top / Threshold.Tile, 0);
            row < Math.Min(bottom, Height) / Threshold.Tile - 1; row++)
        {
            (double y, double left, double right) = ((row + 1) * Threshold.Tile - 1, Width, -1);
            for (int i = 0; i < 4; i++)
            {
                (Vec2 a, Vec2 b) = (quad[i], quad[(i + 1) & 3]);
                if (a.Y <= y == b.Y <= y)
                    continue;
                double x = a.X + (b.X - a.X) * (y - a.Y) / (b.Y - a.Y);
                (left, right) = (Math.Min(left, x), Math.Max(right, x));
            }

            for (int x = (int)Math.Max(left - 1, 0), end = (int)Math.Min(right, Width); x < end; x = (x | 63) + 1)
                Seeds(row)[x >> 6] &= ~(ulong.MaxValue >> Math.Max(64 - (end - x), 0) << x);
        }
    }
}
