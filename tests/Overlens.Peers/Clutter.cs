using Overlens.Imaging;

namespace Overlens.Peers;

/// <summary>Pictures that are all edges and hold no marker.</summary>
public static class Clutter
{
    /// <summary>Sides of checks in pixels; 0 stands for noise.</summary>
    public static IReadOnlyList<int> CheckSides { get; } = [0, 1, 2, 4, 9, 20];

    public static Frame Picture(int width, int height, int checkSide)
    {
        var frame = new Frame(width, height, PixelFormat.Gray8);
        Span<byte> pixels = frame.Packed.Span;
        new Random(1).NextBytes(pixels);
        for (int i = 0; i < pixels.Length && checkSide > 0; i++)
            pixels[i] = (byte)((i % width / checkSide + i / width / checkSide) % 2 * 220 + pixels[i] / 32);
        return frame;
    }
}
