using Overlens.Geometry;

namespace Overlens.Imaging;

/// <summary>A grey picture in memory that something else holds still.</summary>
internal readonly unsafe struct LumaView(byte* start, int width, int height, int stride)
{
    public readonly byte* Start = start;
    public readonly int Width = width;
    public readonly int Height = height;
    public readonly int Stride = stride;

    [MethodImpl(Inline)]
    public byte* Row(int y) => Start + (nint)y * Stride;

    /// <summary>
    /// Whether a point is at least <paramref name="inset"/> inside the centres of the outermost pixels.
    /// </summary>
    [MethodImpl(Inline)]
    public bool Contains(Vec2 p, double inset = 0) =>
        p.X >= inset && p.Y >= inset && p.X <= Width - 1 - inset && p.Y <= Height - 1 - inset;

    /// <summary>
    /// The bilinear value at a point. Outside the picture, and for NaN, it is that of some border pixel.
    /// </summary>
    [MethodImpl(Inline)]
    public float Sample(Vec2 p)
    {
        float x = float.MinNative(p.X > 0 ? (float)p.X : 0, Width - 1.01f);
        float y = float.MinNative(p.Y > 0 ? (float)p.Y : 0, Height - 1.01f);
        int column = float.ConvertToIntegerNative<int>(x), row = float.ConvertToIntegerNative<int>(y);
        byte* above = Row(row) + column, below = above + Stride;
        float across = x - column;
        float upper = above[0] + (above[1] - above[0]) * across, lower = below[0] + (below[1] - below[0]) * across;
        return upper + (lower - upper) * (y - row);
    }

    public LumaView Crop(PixelBox box) => new(Row(box.Top) + box.Left, box.Width, box.Height, Stride);
}
