namespace Overlens.Imaging;

/// <summary>The sizes of each format's planes.</summary>
internal static class PixelLayout
{
    extension(PixelFormat format)
    {
        public int PlaneCount => format switch
        {
            PixelFormat.I420 or PixelFormat.I422 or PixelFormat.I444 => 3,
            PixelFormat.Nv12 or PixelFormat.Nv21 => 2,
            _ => 1,
        };

        public bool IsYuv => format.PlaneCount > 1 || format == PixelFormat.Yuyv;

        /// <summary>Whether the first plane is the brightness alone, which the tracker can read in place.</summary>
        public bool HasLumaPlane => format.PlaneCount > 1 || format == PixelFormat.Gray8;

        /// <summary>Whether two rows share their chroma.</summary>
        public bool PairsRows => format is PixelFormat.I420 or PixelFormat.Nv12 or PixelFormat.Nv21;

        [MethodImpl(Inline)]
        public int RowBytes(int plane, int width) => format switch
        {
            PixelFormat.I420 or PixelFormat.I422 when plane > 0 => (width + 1) / 2,
            PixelFormat.Nv12 or PixelFormat.Nv21 when plane > 0 => (width + 1) / 2 * 2,
            PixelFormat.Yuyv => (width + 1) / 2 * 4,
            PixelFormat.Rgb565 => 2 * width,
            PixelFormat.Rgb24 => 3 * width,
            PixelFormat.Rgba or PixelFormat.Bgra => 4 * width,
            _ => width,
        };

        public int RowCount(int plane, int height) => plane > 0 && format.PairsRows ? (height + 1) / 2 : height;
    }
}
