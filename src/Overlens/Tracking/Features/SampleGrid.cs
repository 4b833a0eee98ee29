using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Simd;

namespace Overlens.Tracking.Features;

/// <summary>
/// Fixed places, which are laid over a picture at any turn, size and slant to take its bilinear values.
/// </summary>
internal sealed unsafe class SampleGrid
{
    /// <summary>The most places. Their count is padded to whole registers of the widest kind.</summary>
    public const int Capacity = 144;

    private readonly PinnedBuffer<float> _x = new(Capacity), _y = new(Capacity);

    public SampleGrid(IEnumerable<Vec2> places)
    {
        Places = [.. places];
        Count = (Places.Length + 15) / 16 * 16;
        for (int i = 0; i < Count; i++)
            (_x.Start[i], _y.Start[i]) = i < Places.Length ? ((float)Places[i].X, (float)Places[i].Y) : (0, 0);
    }

    public Vec2[] Places { get; }

    public int Count { get; }

    /// <summary>Row by row, a unit apart and centred on the origin.</summary>
    public static IEnumerable<Vec2> Square(int side) =>
        Enumerable.Range(0, side * side).Select(i => new Vec2(i % side, i / side) - new Vec2(side - 1, side - 1) * 0.5);

    /// <param name="picture">At least two pixels each way.</param>
    /// <param name="origin">The pixel at the places' origin.</param>
    /// <param name="axes">Pixels for each of their units.</param>
    /// <param name="values">Gets <see cref="Count"/> grey levels.</param>
    /// <param name="masks">
    /// Whether a place outside the picture or by a pixel of 0 gets NaN, not the nearest level.
    /// </param>
    [MethodImpl(Kernel)]
    [SkipLocalsInit]
    public void Take<TWidth>(in LumaView picture, Vec2 origin, in Mat2 axes, float* values, bool masks = false)
        where TWidth : unmanaged
    {
        int* texels = stackalloc int[Capacity];
        float* across = stackalloc float[Capacity], down = stackalloc float[Capacity];
        (int lanes, int count) = (Wide<float, TWidth>.Count, Count);
        float* xs = _x.Start, ys = _y.Start;
        Wide<float, TWidth> right = picture.Width - 1.01f, bottom = picture.Height - 1.01f, zero = default;
        Wide<float, TWidth> xx = (float)axes.X.X, xy = (float)axes.X.Y, yx = (float)axes.Y.X, yy = (float)axes.Y.Y;
        Wide<float, TWidth> left = (float)origin.X, top = (float)origin.Y, reach = masks ? 0.25f : float.MaxValue;
        Wide<int, TWidth> pitch = picture.Stride;
        for (int i = 0; i < count; i += lanes)
        {
            Wide<float, TWidth> u = Wide<float, TWidth>.Load(xs + i), v = Wide<float, TWidth>.Load(ys + i);
            Wide<float, TWidth> x = u.MulAdd(xx, v.MulAdd(yx, left)), y = u.MulAdd(xy, v.MulAdd(yy, top));
            Wide<float, TWidth> keptX = x.Max(zero).Min(right), keptY = y.Max(zero).Min(bottom);
            Wide<int, TWidth> column = keptX.Truncate(), row = keptY.Truncate();
            (row * pitch + column).Store(texels + i);

            // A mask's bits are a NaN.
            ((keptX - column.ToFloats()) | ((x - keptX).Abs().Max((y - keptY).Abs()) > reach)).Store(across + i);
            (keptY - row.ToFloats()).Store(down + i);
        }

        byte* upper = picture.Start, lower = upper + picture.Stride;
        for (int* texel = texels, end = texels + count; texel < end; texel += 2)
        {
            nuint first = (uint)texel[0], second = (uint)texel[1];
            texel[0] = *(ushort*)(upper + first) | *(ushort*)(lower + first) << 16;
            texel[1] = *(ushort*)(upper + second) | *(ushort*)(lower + second) << 16;
        }

        Wide<float, TWidth> least = masks ? 1 : 0;
        for (int i = 0; i < count; i += lanes)
        {
            Wide<int, TWidth> four = Wide<int, TWidth>.Load(texels + i);
            Wide<float, TWidth> a = (four & 0xFF).ToFloats(), b = four.Byte(1).ToFloats(), c = four.Byte(2).ToFloats();
            Wide<float, TWidth> d = four.Byte(3).ToFloats(), share = Wide<float, TWidth>.Load(across + i);
            Wide<float, TWidth> above = (b - a).MulAdd(share, a), below = (d - c).MulAdd(share, c);
            ((below - above).MulAdd(Wide<float, TWidth>.Load(down + i), above) | (a.Min(b).Min(c.Min(d)) < least))
                .Store(values + i);
        }
    }
}
