using Overlens.Imaging;

namespace Overlens.Calibration.Targets;

/// <summary>Changes to a packed grey picture that leave the centroids of its discs where they are.</summary>
internal static class Retouch
{
    [MethodImpl(Kernel)]
    public static void Negate(Frame gray)
    {
        foreach (ref byte level in gray.Packed.Span)
            level = (byte)~level;
    }

    /// <summary>The mean over so many pixels to each side, twice along the rows and twice down the columns.</summary>
    [MethodImpl(Kernel)]
    public static void Smooth(Frame gray, int radius)
    {
        byte[] line = new byte[Math.Max(gray.Width, gray.Height)];
        for (int pass = 0; pass < 2; pass++)
        {
            for (int y = 0; y < gray.Height; y++)
                Mean(gray.Packed.Span[(y * gray.Width)..], 1, line.AsSpan(0, gray.Width), radius);
            for (int x = 0; x < gray.Width; x++)
                Mean(gray.Packed.Span[x..], gray.Width, line.AsSpan(0, gray.Height), radius);
        }
    }

    [MethodImpl(Kernel)]
    private static void Mean(Span<byte> pixels, int stride, Span<byte> line, int radius)
    {
        (int last, int sum, float share) = (line.Length - 1, 0, 1f / (2 * radius + 1));
        for (int i = 0; i <= last; i++)
            line[i] = pixels[i * stride];
        for (int i = -radius - 1; i < radius; i++)
            sum += line[Math.Clamp(i, 0, last)];
        for (int i = 0; i <= last; i++)
        {
            sum += line[Math.Min(i + radius, last)] - line[Math.Max(i - radius - 1, 0)];
            pixels[i * stride] = (byte)(sum * share + 0.5f);
        }
    }
}
