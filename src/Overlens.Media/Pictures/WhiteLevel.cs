using Overlens.Imaging;

namespace Overlens.Media.Pictures;

/// <summary>Says which value of a 16-bit picture is white, given its brightest one.</summary>
internal delegate int WhiteRule(int brightest);

/// <summary>
/// Lab cameras store 10, 12 or 14 bits in the low end of 16 and don't say so. Cut to their high byte, such pictures
/// are nearly black.
/// </summary>
internal static class WhiteLevel
{
    public const int Full = ushort.MaxValue;

    /// <summary>For a picture that is a design, such as a texture, and may be dark on purpose.</summary>
    public static WhiteRule AsStored { get; } = _ => Full;

    /// <summary>The least of 8, 10, 12, 14 and 16 bits that holds the picture.</summary>
    public static int Fitted(int brightest)
    {
        int white = byte.MaxValue;
        while (white < brightest)
            white = white << 2 | 3;
        return white;
    }

    /// <summary>The shift that brings values up to a white of all ones into a byte.</summary>
    public static int Shift(int white) => int.Log2(white) - 7;

    /// <summary>The most that a sample can have been, for a Gray8 or Rgba frame of high bytes.</summary>
    public static int Brightest(Frame highBytes)
    {
        const int NeedsAllBits = 0x40;
        Span<byte> bytes = highBytes.Packed.Span;
        bool hasAlpha = highBytes.Format == PixelFormat.Rgba;
        int brightest = 0;
        for (int i = 0; i < bytes.Length && brightest < NeedsAllBits; i++)
        {
            if (!hasAlpha || i % 4 != 3)
                brightest = Math.Max(brightest, bytes[i]);
        }

        return brightest << 8 | byte.MaxValue;
    }
}
