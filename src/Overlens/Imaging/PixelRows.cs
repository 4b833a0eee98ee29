namespace Overlens.Imaging;

/// <summary>
/// Reads and writes part of a frame's row as whole pixels (see <see cref="RowPacking{TWidth}"/>), whatever its format
/// and length. The pixel buffers must have room for the count rounded up to a <see cref="Step"/>.
/// </summary>
internal static unsafe class PixelRows
{
    /// <summary>The pixels that the widest kernel takes at once.</summary>
    public const int Step = 32;

    /// <summary>A row's ragged end goes through a buffer with this much room for each plane.</summary>
    private const int StageBytes = 4 * Step;

    [MethodImpl(Kernel)]
    [SkipLocalsInit]
    public static void Read<TWidth>(in PinnedFrame frame, int x, int y, int count, int* pixels)
        where TWidth : unmanaged
    {
        PixelFormat format = frame.Format;
        int whole = count & -Step;
        RowPacking<TWidth>.Unpack(format, frame.At(0, x, y), frame.At(1, x, y), frame.At(2, x, y), pixels, whole);
        if (whole == count)
            return;

        byte* stage = stackalloc byte[3 * StageBytes];
        for (int plane = 0; plane < format.PlaneCount; plane++)
        {
            Unsafe.CopyBlockUnaligned(
                stage + plane * StageBytes, frame.At(plane, x + whole, y), (uint)format.RowBytes(plane, count - whole));
        }

        RowPacking<TWidth>.Unpack(format, stage, stage + StageBytes, stage + 2 * StageBytes, pixels + whole, Step);
    }

    /// <summary>
    /// Writes row <paramref name="y"/>, which is even, and the row below it if the frame has one. They go together
    /// because they may share their chroma.
    /// </summary>
    [MethodImpl(Kernel)]
    public static void WritePair<TWidth>(in PinnedFrame frame, int x, int y, int count, int* upper, int* lower)
        where TWidth : unmanaged
    {
        bool both = y + 1 < frame.Height, shared = both && frame.Format.PairsRows;

        // The last pixel of an odd row is its own partner in the chroma's mean.
        if ((count & 1) != 0)
        {
            upper[count] = upper[count - 1];
            lower[count] = lower[count - 1];
        }

        Write<TWidth>(frame, x, y, count, upper, shared ? lower : upper);
        if (both)
            Write<TWidth>(frame, x, y + 1, count, lower, shared ? upper : lower);
    }

    [MethodImpl(Kernel)]
    [SkipLocalsInit]
    private static void Write<TWidth>(in PinnedFrame frame, int x, int y, int count, int* pixels, int* partner)
        where TWidth : unmanaged
    {
        PixelFormat format = frame.Format;
        int whole = count & -Step;
        RowPacking<TWidth>.Pack(
            format, frame.At(0, x, y), frame.At(1, x, y), frame.At(2, x, y), pixels, partner, whole);
        if (whole == count)
            return;

        byte* stage = stackalloc byte[3 * StageBytes];
        RowPacking<TWidth>.Pack(
            format, stage, stage + StageBytes, stage + 2 * StageBytes, pixels + whole, partner + whole, Step);
        for (int plane = 0; plane < format.PlaneCount; plane++)
        {
            // An odd YUYV row ends in a luma byte that belongs to no pixel; it stays as it is.
            byte* target = frame.At(plane, x + whole, y);
            int bytes = format.RowBytes(plane, count - whole);
            if (format == PixelFormat.Yuyv && (count & 1) != 0)
                stage[bytes - 2] = target[bytes - 2];
            Unsafe.CopyBlockUnaligned(target, stage + plane * StageBytes, (uint)bytes);
        }
    }
}
