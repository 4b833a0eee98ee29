using System.Numerics;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Simd;

namespace Overlens.Calibration.Targets;

/// <summary>How much each of a register's worth of pixels looks like something, in grey levels.</summary>
internal unsafe interface IResponse
{
    /// <summary>Reads no farther than <see cref="Peaks.Reach"/> from the pixels.</summary>
    static abstract void Measure<TWidth>(byte* pixels, nint stride, byte* response)
        where TWidth : unmanaged;
}

/// <summary>Finds where a response is strongest in a picture.</summary>
internal static unsafe class Peaks
{
    /// <summary>Pixels.</summary>
    public const int Reach = 4;

    /// <summary>Grey levels: a weaker response is a camera's noise.</summary>
    private const byte Faintest = 8;

    /// <summary>
    /// One seed on the target is enough, so a picture full of peaks need not cost more than this many.
    /// </summary>
    private const int Most = 1500;

    /// <summary>The local maxima, strongest first.</summary>
    public static IEnumerable<Vec2> Find<TResponse>(Level level)
        where TResponse : IResponse
    {
        List<(int Weakness, int Y, int X)> peaks = [];
        if (level.Picture.Width - 2 * Reach >= sizeof(Width128))
            Dispatch.Run(new Scan<TResponse>(level.Picture, peaks));
        KeepStrongest(peaks);
        return peaks.Select(peak => level.ToOriginal(peak.X, peak.Y));
    }

    private static void KeepStrongest(List<(int Weakness, int Y, int X)> peaks)
    {
        peaks.Sort();
        if (peaks.Count > Most)
            peaks.RemoveRange(Most, peaks.Count - Most);
    }

    private readonly struct Scan<TResponse>(LumaView picture, List<(int Weakness, int Y, int X)> peaks) : IKernel
        where TResponse : IResponse
    {
        [MethodImpl(Kernel)]
        public void Run<TWidth>()
            where TWidth : unmanaged
        {
            int step = sizeof(TWidth), last = picture.Width - Reach - step, pitch = picture.Width + step;
            if (last < Reach)
            {
                Run<Width128>();
                return;
            }

            byte floor = Faintest;
            fixed (byte* rows = new byte[3 * pitch])
            {
                for (int y = Reach; y < picture.Height - Reach; y++)
                {
                    byte* below = rows + y % 3 * pitch, row = rows + (y - 1) % 3 * pitch;
                    byte* above = rows + (y - 2) % 3 * pitch;
                    for (int next = Reach; next < last + step; next += step)
                    {
                        int x = Math.Min(next, last);
                        TResponse.Measure<TWidth>(picture.Row(y) + x, picture.Stride, below + x);
                    }

                    for (int x = Reach; x < last + step; x += step)
                    {
                        for (ulong bits = Maxima<TWidth>(above + x, row + x, below + x, floor); bits != 0;
                            bits &= bits - 1)
                        {
                            int column = x + BitOperations.TrailingZeroCount(bits);
                            peaks.Add((-row[column], y - 1, column));
                        }
                    }

                    if (peaks.Count > 2 * Most)
                    {
                        KeepStrongest(peaks);
                        floor = (byte)-peaks[^1].Weakness;
                    }
                }
            }
        }

        /// <summary>Of equal neighbours, the first is the peak.</summary>
        [MethodImpl(Inline)]
        private static ulong Maxima<TWidth>(byte* above, byte* row, byte* below, byte floor)
            where TWidth : unmanaged
        {
            Wide<byte, TWidth> here = Wide<byte, TWidth>.Load(row);
            Wide<byte, TWidth> before = Three<TWidth>(above).Max(Wide<byte, TWidth>.Load(row - 1)).Max(floor);
            return ((here > before) & (here >= Three<TWidth>(below).Max(Wide<byte, TWidth>.Load(row + 1)))).MaskBits();
        }

        [MethodImpl(Inline)]
        private static Wide<byte, TWidth> Three<TWidth>(byte* middle)
            where TWidth : unmanaged =>
            Wide<byte, TWidth>.Load(middle - 1).Max(Wide<byte, TWidth>.Load(middle))
                .Max(Wide<byte, TWidth>.Load(middle + 1));
    }
}
