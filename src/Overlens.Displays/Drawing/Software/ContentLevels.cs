using Overlens.Imaging;
using Overlens.Simd;
using Overlens.Threading;

namespace Overlens.Displays;

/// <summary>
/// A picture and its halvings, one below the other with one stride. Each has a border as wide as any footprint reaches,
/// so that a tap needs to know neither its level nor where that ends.
/// </summary>
internal sealed unsafe class ContentLevels
{
    /// <summary>The last level. With its taps it serves pixels that cover 300 texels.</summary>
    public const int Deepest = 5;

    public const int Border = 16;

    /// <summary>
    /// A band of this many rows gives one row of the last level, and is reduced while it is in the cache.
    /// </summary>
    private const int Band = 1 << Deepest;

    private readonly PinnedBuffer<int> _texels = new();
    private readonly Action<int, int> _fill;
    private PinnedFrame _source;
    private PixelMapping? _toRgb;
    private int _width, _height, _left, _right, _firstBand, _deepest;
    private bool _wraps;

    public ContentLevels() => _fill = (band, _) => Dispatch.Run(new Filling(this, _firstBand + band));

    public uint* Texels => (uint*)_texels.Start;

    public int Stride { get; private set; }

    /// <summary>
    /// The rows that the levels of a picture are spaced by: level n starts 2·rows·(1 − 2⁻ⁿ) + (2n + 1) borders down.
    /// </summary>
    public static int RowsFor(int height) => (height + Band - 1) & -Band;

    public void Load(Frame picture, bool wraps, in ContentPart part, Workers workers)
    {
        (_width, _height, _wraps) = (picture.Width, picture.Height, wraps);
        _toRgb = picture.Format.IsYuv ? new(ColorTransform.FromRgb(picture.Format, picture.Encoding).Inverse()) : null;

        // An odd number of cache lines, so that rows don't compete for the same ones.
        Stride = ((_width + PixelRows.Step - 1) & -PixelRows.Step) + 3 * Border;
        _texels.Reserve(checked(Stride * TopOf(Deepest + 1)));
        for (_deepest = 0; _deepest < Deepest && part.LowestRow >= TopOf(_deepest + 1) - Border;)
            _deepest++;
        int reach = (Border + 1) << _deepest;
        (_left, _right) =
            ((int)Math.Clamp(part.Low.X - reach, 0, _width) & -Band, (int)Math.Clamp(part.High.X + reach, 0, _width));
        if (wraps && (_left == 0 || _right == _width))
            (_left, _right) = (0, _width);
        _firstBand = (int)Math.Clamp(part.Low.Y - reach, 0, _height) / Band;
        using PinnedFrame pinned = _source = new(picture);
        if (_right > _left)
            workers.Run(RowsFor((int)Math.Clamp(part.High.Y + reach, 0, _height)) / Band - _firstBand, _fill);
    }

    private static int Halved(int count, int level) => (count + (1 << level) - 1) >> level;

    private int TopOf(int level) => 2 * RowsFor(_height) - (2 * RowsFor(_height) >> level) + (2 * level + 1) * Border;

    private int* Row(int level, int y) => _texels.Start + (nint)(TopOf(level) + y) * Stride + Border;

    [MethodImpl(Kernel)]
    private void Surround(int level, int y)
    {
        (int width, int last) = (Halved(_width, level), Halved(_height, level) - 1);
        int* row = Row(level, y);
        for (int i = 0; i < Border; i++)
        {
            row[width + i] = row[_wraps ? i : width - 1];
            row[-1 - i] = row[_wraps ? width - 1 - i : 0];
        }

        var whole = new Span<int>(row - Border, width + 2 * Border);
        for (int i = 1; i <= Border && y == 0; i++)
            whole.CopyTo(new(row - Border - i * Stride, whole.Length));
        for (int i = 1; i <= Border && y == last; i++)
            whole.CopyTo(new(row - Border + i * Stride, whole.Length));
    }

    private readonly struct Filling(ContentLevels levels, int band) : IKernel
    {
        public void Run<TWidth>()
            where TWidth : unmanaged
        {
            (int left, int count) = (levels._left, levels._right - levels._left);
            for (int level = 0; level <= levels._deepest; level++)
            {
                for (int y = band * Band >> level;
                    y < Math.Min((band + 1) * Band >> level, Halved(levels._height, level)); y++)
                {
                    int* row = levels.Row(level, y) + (left >> level);
                    if (level == 0)
                    {
                        PixelRows.Read<TWidth>(levels._source, left, y, count, row);
                        levels._toRgb?.Apply<TWidth>(row, row, count);
                    }
                    else
                    {
                        Halve<TWidth>(
                            levels.Row(level - 1, 2 * y) + (left >> (level - 1)), levels.Stride, row,
                            Halved(count, level));
                    }

                    levels.Surround(level, y);
                }
            }
        }

        [MethodImpl(Kernel)]
        private static void Halve<TWidth>(int* upper, int stride, int* target, int count)
            where TWidth : unmanaged
        {
            const int EvenBytes = 0x00FF00FF;
            int lanes = Wide<int, TWidth>.Count;
            for (nint x = 0; x < count; x += lanes, upper += 2 * lanes)
            {
                Moves<TWidth>.Unzip(Wide<int, TWidth>.Load(upper).Bits, Wide<int, TWidth>.Load(upper + lanes).Bits,
                    out TWidth p, out TWidth q);
                Moves<TWidth>.Unzip(Wide<int, TWidth>.Load(upper + stride).Bits,
                    Wide<int, TWidth>.Load(upper + stride + lanes).Bits, out TWidth r, out TWidth s);
                Wide<int, TWidth> a = new(p), b = new(q), c = new(r), d = new(s);
                Wide<ushort, TWidth> even =
                    ((a & EvenBytes) + (b & EvenBytes) + (c & EvenBytes) + (d & EvenBytes)).As<ushort>() + 2;
                Wide<ushort, TWidth> odd =
                    (a.As<ushort>() >> 8) + (b.As<ushort>() >> 8) + (c.As<ushort>() >> 8) + (d.As<ushort>() >> 8) + 2;
                ((even >> 2) | (odd >> 2 << 8)).As<int>().Store(target + x);
            }
        }
    }
}
