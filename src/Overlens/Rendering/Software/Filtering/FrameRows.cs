using Overlens.Imaging;
using Overlens.Simd;
using Overlens.Styles.Filters;

namespace Overlens.Rendering.Software.Filtering;

/// <summary>
/// Carries rows between a frame of any format and the form that filters work on. One for each thread.
/// </summary>
internal sealed unsafe class FrameRows(int width)
{
    private readonly int _pitch = Rows.PitchFor(width);
    private readonly PinnedBuffer<int> _pixels = new(Rows.PitchFor(width)), _pair = new(2 * Rows.PitchFor(width));

    [MethodImpl(Kernel)]
    public void Read<TWidth>(in PinnedFrame frame, in PixelMapping toRgb, int y, ushort* row)
        where TWidth : unmanaged
    {
        int* pixels = _pixels.Start;
        PixelRows.Read<TWidth>(frame, 0, y, width, pixels);
        if (frame.Format.IsYuv)
            toRgb.Apply<TWidth>(pixels, pixels, width);
        for (nint x = 0, pitch = _pitch; x < width; x += Wide<int, TWidth>.Count)
        {
            var pixel = Wide<int, TWidth>.Load(pixels + x);
            Moves<TWidth>.StoreWords(pixel.Byte(0).Bits, (byte*)(row + x));
            Moves<TWidth>.StoreWords(pixel.Byte(1).Bits, (byte*)(row + pitch + x));
            Moves<TWidth>.StoreWords(pixel.Byte(2).Bits, (byte*)(row + 2 * pitch + x));
        }
    }

    /// <summary>Takes rows in order from an even one. The frame keeps its opacity.</summary>
    [MethodImpl(Kernel)]
    public void Write<TWidth>(in PinnedFrame frame, in PixelMapping fromRgb, int y, ushort* row)
        where TWidth : unmanaged
    {
        int* pixels = _pixels.Start, pair = _pair.Start + (y & 1) * _pitch;
        bool translucent = frame.Format is PixelFormat.Rgba or PixelFormat.Bgra;
        if (translucent)
            PixelRows.Read<TWidth>(frame, 0, y, width, pixels);
        for (nint x = 0, pitch = _pitch; x < width; x += Wide<int, TWidth>.Count)
        {
            Wide<int, TWidth> pixel = Channel<TWidth>(row + x) | (Channel<TWidth>(row + pitch + x) << 8)
                | (Channel<TWidth>(row + 2 * pitch + x) << 16);
            (translucent ? pixel | Wide<int, TWidth>.Load(pixels + x).AndNot(0xFFFFFF) : pixel).Store(pair + x);
        }

        if (frame.Format.IsYuv || frame.Format == PixelFormat.Gray8)
            fromRgb.Apply<TWidth>(pair, pair, width);
        if ((y & 1) == 1 || y == frame.Height - 1)
            PixelRows.WritePair<TWidth>(frame, 0, y & ~1, width, _pair.Start, _pair.Start + _pitch);
    }

    [MethodImpl(Inline)]
    private static Wide<int, TWidth> Channel<TWidth>(ushort* values)
        where TWidth : unmanaged => new(Moves<TWidth>.LoadWords((byte*)values));
}
