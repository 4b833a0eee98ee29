using Overlens.Simd;

namespace Overlens.Imaging;

/// <summary>
/// Converts any format to any other: unpack, map the colours, pack, on strips that stay in the first cache.
/// </summary>
internal readonly unsafe struct FrameConversion(PinnedFrame source, PinnedFrame target, ColorTransform colors) : IKernel
{
    private const int StripPixels = 64 * PixelRows.Step;

    public static void Convert(Frame source, Frame target)
    {
        if (source.Format == target.Format && (!source.Format.IsYuv || source.Encoding == target.Encoding))
        {
            for (int plane = 0; plane < source.Format.PlaneCount; plane++)
            {
                for (int y = 0; y < source.Format.RowCount(plane, source.Height); y++)
                    source.Row(y, plane).CopyTo(target.Row(y, plane));
            }

            return;
        }

        using var from = new PinnedFrame(source);
        using var to = new PinnedFrame(target);
        Dispatch.Run(new FrameConversion(from, to, ColorTransform.Between(source, target)));
    }

    [MethodImpl(Kernel)]
    [SkipLocalsInit]
    public void Run<TWidth>()
        where TWidth : unmanaged
    {
        byte* room = stackalloc byte[2 * StripPixels * sizeof(int) + Dispatch.MaxBytes];
        int* strips = (int*)((nint)(room + Dispatch.MaxBytes - 1) & -Dispatch.MaxBytes);
        var mapping = new PixelMapping(colors);
        bool mapped = colors != ColorTransform.Identity;
        for (int y = 0; y < source.Height; y += 2)
        {
            for (int x = 0; x < source.Width; x += StripPixels)
            {
                // RGBA rows are whole pixels already, so the mapping can read or write them where they are.
                int count = Math.Min(StripPixels, source.Width - x);
                bool direct = mapped && count % PixelRows.Step == 0;
                bool fromFrame = direct && source.Format == PixelFormat.Rgba;
                bool toFrame = direct && target.Format == PixelFormat.Rgba;
                for (int row = 0; row < Math.Min(2, source.Height - y); row++)
                {
                    int* strip = strips + row * StripPixels;
                    if (!fromFrame)
                        PixelRows.Read<TWidth>(source, x, y + row, count, strip);
                    if (mapped)
                        mapping.Apply<TWidth>(fromFrame ? (int*)source.At(0, x, y + row) : strip, toFrame
                            ? (int*)target.At(0, x, y + row)
                            : strip, count);
                }

                if (!toFrame)
                    PixelRows.WritePair<TWidth>(target, x, y, count, strips, strips + StripPixels);
            }
        }
    }
}
