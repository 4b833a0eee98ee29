using Overlens.Imaging;

namespace Overlens.Media.Pictures;

/// <summary>Makes a small RGB copy of a large picture.</summary>
internal static class Reduction
{
    /// <summary>Each pixel is the mean of the box of pixels that it stands for.</summary>
    public static Frame Of(Frame frame, int longestSide)
    {
        const int Channels = 3;
        int factor = (Math.Max(frame.Width, frame.Height) + longestSide - 1) / longestSide;
        if (factor == 1)
            return frame.ConvertTo(PixelFormat.Rgb24);

        using Frame full = frame.ConvertTo(PixelFormat.Rgb24);
        int width = Math.Max(full.Width / factor, 1), height = Math.Max(full.Height * width / full.Width, 1);
        var small = new Frame(width, height, PixelFormat.Rgb24) { Time = frame.Time, PixelAspect = frame.PixelAspect };
        small.Turn = frame.Turn;
        int[] sums = new int[width * Channels], counts = new int[width];
        for (int y = 0; y < height; y++)
        {
            Array.Clear(sums);
            Array.Clear(counts);
            for (int row = y * full.Height / height; row < (y + 1) * full.Height / height; row++)
            {
                ReadOnlySpan<byte> source = full.Row(row);
                for (int x = 0; x < full.Width; x++)
                {
                    int box = x * width / full.Width;
                    counts[box]++;
                    for (int c = 0; c < Channels; c++)
                        sums[box * Channels + c] += source[x * Channels + c];
                }
            }

            Span<byte> target = small.Row(y);
            for (int i = 0; i < target.Length; i++)
                target[i] = (byte)(sums[i] / counts[i / Channels]);
        }

        return small;
    }
}
