using Overlens.Simd;

namespace Overlens.Imaging;

/// <summary>
/// A picture at half, a quarter, an eighth of its size and so on, where blurred or faint edges are crisp.
/// </summary>
internal sealed unsafe class Pyramid
{
    private readonly PinnedBuffer<byte>[] _buffers = [new(), new()];

    /// <summary>The next level after <paramref name="source"/>. It lasts until the level after next is made.</summary>
    public LumaView Halve(LumaView source, int level)
    {
        int width = source.Width / 2, height = source.Height / 2;
        var half = new LumaView(_buffers[level & 1].Reserve(width * height), width, height, width);
        Dispatch.Run(new Halving(source, half));
        return half;
    }

    /// <summary>The mean of each 2×2 pixels. The target is at least a register wide.</summary>
    private readonly struct Halving(LumaView source, LumaView target) : IKernel
    {
        [MethodImpl(Kernel)]
        public void Run<TWidth>()
            where TWidth : unmanaged
        {
            int step = Wide<byte, TWidth>.Count, last = target.Width - step;
            for (int y = 0; y < target.Height; y++)
            {
                byte* upper = source.Row(2 * y), lower = upper + source.Stride, row = target.Row(y);
                for (int next = 0; next < last + step; next += step)
                {
                    int x = Math.Min(next, last);
                    new Wide<byte, TWidth>(Moves<TWidth>.NarrowWords(
                        Means<TWidth>(upper + 2 * x, lower + 2 * x),
                        Means<TWidth>(upper + 2 * x + step, lower + 2 * x + step))).Store(row + x);
                }
            }
        }

        [MethodImpl(Inline)]
        private static TWidth Means<TWidth>(byte* upper, byte* lower)
            where TWidth : unmanaged
        {
            Wide<ushort, TWidth> a = Wide<ushort, TWidth>.Load((ushort*)upper);
            Wide<ushort, TWidth> b = Wide<ushort, TWidth>.Load((ushort*)lower);
            return (((a & 0xFF) + (a >> 8) + (b & 0xFF) + (b >> 8) + 2) >> 2).Bits;
        }
    }
}
