using System.Numerics;
using Overlens.Imaging;

namespace Overlens.Calibration;

/// <summary>
/// The patterns that number a projector's pixels, in OpenCV's order: the bits of the column's Gray code, then those of
/// the row's, coarsest first and each followed by its inverse; then white, then black.
/// </summary>
public sealed class GrayCode
{
    /// <summary>The patterns for a projector of at least 2×2 pixels.</summary>
    public GrayCode(int width, int height)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(width, 2);
        ArgumentOutOfRangeException.ThrowIfLessThan(height, 2);
        (Width, Height) = (width, height);
    }

    /// <summary>The projector's width in pixels.</summary>
    public int Width { get; }

    /// <summary>Its height.</summary>
    public int Height { get; }

    /// <summary>How many patterns there are.</summary>
    public int Count => 2 * (ColumnBits + RowBits) + 2;

    internal int ColumnBits => BitOperations.Log2((uint)Width - 1) + 1;

    internal int RowBits => BitOperations.Log2((uint)Height - 1) + 1;

    /// <summary>One pattern, as a grey frame.</summary>
    public Frame Pattern(int index)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)Count, nameof(index));
        var frame = new Frame(Width, Height, PixelFormat.Gray8);
        for (int y = 0; y < Height; y++)
        {
            Span<byte> row = frame.Row(y);
            for (int x = 0; x < Width; x++)
                row[x] = IsLit(index, x, y) ? byte.MaxValue : byte.MinValue;
        }

        return frame;
    }

    internal bool IsLit(int index, int x, int y)
    {
        int bit = index / 2;
        if (bit == ColumnBits + RowBits)
            return index % 2 == 0;
        (int value, int shift) = bit < ColumnBits ? (x, ColumnBits - 1 - bit) : (y, ColumnBits + RowBits - 1 - bit);
        return ((value ^ value >> 1) >> shift & 1) != index % 2;
    }
}
