using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Simd;

namespace Overlens.Tracking.Features;

/// <summary>
/// A picture at its own size, at half, a quarter and so on, each made when it is first asked for. The filter is
/// 1 3 3 1 along both sides: a plain mean would turn print and bricks into false patterns.
/// </summary>
internal sealed unsafe class Octaves
{
    /// <summary>Pixels: no level has a shorter side.</summary>
    private const int LeastSide = 14;

    private readonly List<GrayPicture> _halves = [];
    private LumaView _whole;
    private int _made;

    public int Count { get; private set; }

    public LumaView this[int level]
    {
        get
        {
            for (; _made < level; _made++)
            {
                LumaView source = this[_made];
                Dispatch.Run(new Halving(source, _halves[_made].Resize(source.Width / 2, source.Height / 2)));
            }

            return level == 0 ? _whole : _halves[level - 1].View;
        }
    }

    /// <summary>Where a pixel of the whole picture is at a level.</summary>
    [MethodImpl(Inline)]
    public static Vec2 ToLevel(Vec2 pixel, int level) =>
        (pixel + new Vec2(0.5, 0.5)) * (1.0 / (1 << level)) - new Vec2(0.5, 0.5);

    [MethodImpl(Inline)]
    public static Vec2 FromLevel(Vec2 pixel, int level) =>
        (pixel + new Vec2(0.5, 0.5)) * (1 << level) - new Vec2(0.5, 0.5);

    /// <summary>Starts on another picture, which must stay in place while its levels are used.</summary>
    public void Reset(LumaView whole)
    {
        (_whole, _made, Count) = (whole, 0, 1);
        while (Math.Min(whole.Width, whole.Height) >> Count >= LeastSide)
            Count++;
        while (_halves.Count < Count - 1)
        {
            _halves.Add(new());
            _halves[^1].Resize(whole.Width >> _halves.Count, whole.Height >> _halves.Count);
        }
    }

    private readonly struct Halving(LumaView source, LumaView target) : IKernel
    {
        [MethodImpl(Kernel)]
        public void Run<TWidth>()
            where TWidth : unmanaged
        {
            int step = Wide<byte, TWidth>.Count, half = step / 2, last = target.Width - 1 - step;
            for (int y = 0; y < target.Height; y++)
            {
                byte* a = source.Row(Math.Max(2 * y - 1, 0)), b = source.Row(2 * y), c = b + source.Stride;
                byte* d = source.Row(Math.Min(2 * y + 2, source.Height - 1)), row = target.Row(y);
                for (int next = 1; last > 0 && next < last + step; next += step)
                {
                    int x = Math.Min(next, last), at = 2 * x - 1;
                    new Wide<byte, TWidth>(Moves<TWidth>.NarrowWords(
                        Means<TWidth>(a + at, b + at, c + at, d + at),
                        Means<TWidth>(a + at + 2 * half, b + at + 2 * half, c + at + 2 * half, d + at + 2 * half)))
                        .Store(row + x);
                }

                for (int x = 0; x < target.Width; x += last > 0 ? target.Width - 1 : 1)
                    row[x] = (byte)((Along(a, x) + 3 * (Along(b, x) + Along(c, x)) + Along(d, x) + 32) >> 6);
            }
        }

        [MethodImpl(Inline)]
        private static TWidth Means<TWidth>(byte* a, byte* b, byte* c, byte* d)
            where TWidth : unmanaged =>
            ((Along<TWidth>(a) + Along<TWidth>(d) + (Along<TWidth>(b) + Along<TWidth>(c)) * 3 + 32) >> 6).Bits;

        [MethodImpl(Inline)]
        private static Wide<ushort, TWidth> Along<TWidth>(byte* at)
            where TWidth : unmanaged
        {
            Wide<ushort, TWidth> left = Wide<ushort, TWidth>.Load((ushort*)at);
            Wide<ushort, TWidth> right = Wide<ushort, TWidth>.Load((ushort*)(at + 2));
            return (left & 0xFF) + (right >> 8) + ((left >> 8) + (right & 0xFF)) * 3;
        }

        [MethodImpl(Inline)]
        private int Along(byte* row, int x) => row[Math.Max(2 * x - 1, 0)] + 3 * (row[2 * x] + row[2 * x + 1])
            + row[Math.Min(2 * x + 2, source.Width - 1)];
    }
}
