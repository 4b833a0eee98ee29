using System.Runtime.InteropServices;
using Overlens.Imaging;

namespace Overlens.Media.Pictures;

/// <summary>
/// The colour under a wholly transparent pixel is left to chance, and is mostly black. Whatever ignores alpha would
/// lose a black marker on such a ground.
/// </summary>
internal static class Transparency
{
    public const uint White = 0x00FFFFFF, Black = 0;

    private const uint FullAlpha = 0xFF000000;

    public static bool IsOpaque(Frame pooled) => !Pixels(pooled).ContainsAnyInRange(0u, FullAlpha - 1);

    /// <summary>Gives those pixels of a pooled frame one colour. They stay transparent.</summary>
    public static Frame Underlay(Frame picture, uint color)
    {
        Span<uint> pixels = Pixels(picture);
        for (int i = pixels.IndexOfAnyInRange(Black, White); (uint)i < pixels.Length; i++)
            pixels[i] = pixels[i] <= White ? color : pixels[i];
        return picture;
    }

    private static Span<uint> Pixels(Frame picture) =>
        picture.Format == PixelFormat.Rgba ? MemoryMarshal.Cast<byte, uint>(picture.Packed.Span) : [];
}
