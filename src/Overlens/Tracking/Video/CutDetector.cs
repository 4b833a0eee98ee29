using Overlens.Imaging;

namespace Overlens.Tracking.Video;

/// <summary>Notices when a frame shows another scene than the one before, by correlating thumbnails.</summary>
internal sealed unsafe class CutDetector
{
    private const int Columns = 12, Rows = 8, SamplesPerSide = 4;

    /// <summary>Frames of one shot correlate better than this, even in a quick pan.</summary>
    private const double SameScene = 0.5;

    private readonly int[] _thumbnail = new int[Columns * Rows];

    [MethodImpl(Kernel)]
    public bool IsCut(LumaView frame)
    {
        Span<int> now = stackalloc int[Columns * Rows];
        Span<int> columns = stackalloc int[Columns * SamplesPerSide];
        for (int x = 0; x < columns.Length; x++)
            columns[x] = (2 * x + 1) * frame.Width / (2 * columns.Length);
        for (int y = 0; y < Rows * SamplesPerSide; y++)
        {
            byte* row = frame.Row((2 * y + 1) * frame.Height / (2 * Rows * SamplesPerSide));
            Span<int> cells = now.Slice(y / SamplesPerSide * Columns, Columns);
            for (int x = 0; x < cells.Length; x++)
            {
                for (int i = 0; i < SamplesPerSide; i++)
                    cells[x] += row[columns[x * SamplesPerSide + i]];
            }
        }

        double a = 0, b = 0, aa = 0, bb = 0, ab = 0;
        for (int i = 0; i < now.Length; i++)
        {
            (double x, double y) = (now[i], _thumbnail[i]);
            (a, b, aa, bb, ab) = (a + x, b + y, aa + x * x, bb + y * y, ab + x * y);
        }

        now.CopyTo(_thumbnail);
        return !(ab - a * b / now.Length
            > SameScene * Math.Sqrt((aa - a * a / now.Length) * (bb - b * b / now.Length)));
    }
}
