using Overlens.Imaging;

namespace Overlens.Tests.Support;

internal static class Psnr
{
    /// <summary>Decibels to which the renderers agree.</summary>
    public const double Agreement = 35;

    /// <summary>
    /// The PSNR of two pictures' RGB, over the pixels in which either differs from what they were drawn on.
    /// </summary>
    public static double OverDrawn(Frame first, Frame second, Frame background)
    {
        using Frame a = first.ConvertTo(PixelFormat.Rgb24), b = second.ConvertTo(PixelFormat.Rgb24),
            under = background.ConvertTo(PixelFormat.Rgb24);
        double squares = 0, count = 0;
        for (int i = 0; i < a.Packed.Length; i += 3)
        {
            ReadOnlySpan<byte> p = a.Packed.Span.Slice(i, 3), q = b.Packed.Span.Slice(i, 3);
            ReadOnlySpan<byte> before = under.Packed.Span.Slice(i, 3);
            if (p.SequenceEqual(before) && q.SequenceEqual(before))
                continue;
            for (int channel = 0; channel < 3; channel++, count++)
                squares += Math.Pow(p[channel] - q[channel], 2);
        }

        Assert.True(count > 0, "Nothing was drawn.");
        return 10 * Math.Log10(255 * 255 * count / squares);
    }
}
