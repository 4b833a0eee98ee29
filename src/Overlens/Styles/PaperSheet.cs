using Overlens.Imaging;

namespace Overlens.Styles;

/// <summary>The paper that a style draws on.</summary>
internal static class PaperSheet
{
    /// <summary>The shorter side, in pixels, at which generated paper has a grain of about a pixel.</summary>
    private const float GrainResolution = 540;

    /// <summary>
    /// An RGB24 frame of the given size: the style's picture scaled to cover it, or else warm, rough paper.
    /// </summary>
    public static Frame For(Style style, int width, int height)
    {
        var sheet = new Frame(width, height, PixelFormat.Rgb24);
        if (style.Paper is { } picture)
            Cover(picture, sheet);
        else
            Generate(sheet);
        return sheet;
    }

    [MethodImpl(Kernel)]
    private static void Generate(Frame sheet)
    {
        float scale = Math.Min(1, GrainResolution / Math.Min(sheet.Width, sheet.Height));
        for (int y = 0; y < sheet.Height; y++)
        {
            Span<byte> row = sheet.Row(y);
            for (int x = 0; x < sheet.Width; x++)
            {
                // Fibres both ways, on a faint mottle.
                (float u, float v) = (x * scale, y * scale);
                float shade = 9 * Noise.Smooth(u * 0.7f, v * 0.25f) + 9 * Noise.Smooth(u * 0.25f + 900, v * 0.7f)
                    + 6 * Noise.Smooth(u * 0.02f, v * 0.02f);
                (row[3 * x], row[3 * x + 1], row[3 * x + 2]) =
                    ((byte)(255 - shade * 0.8f), (byte)(252 - shade * 0.9f), (byte)(243 - shade));
            }
        }
    }

    private static void Cover(Frame picture, Frame sheet)
    {
        using Frame rgb = picture.ConvertTo(PixelFormat.Rgb24);
        float scale = Math.Min((float)rgb.Width / sheet.Width, (float)rgb.Height / sheet.Height);
        for (int y = 0; y < sheet.Height; y++)
        {
            (int top, int bottom, float down) = Between(y, rgb.Height);
            Span<byte> above = rgb.Row(top), below = rgb.Row(bottom), row = sheet.Row(y);
            for (int i = 0; i < row.Length; i++)
            {
                (int left, int right, float across) = Between(i / 3, rgb.Width);
                (left, right) = (3 * left + i % 3, 3 * right + i % 3);
                row[i] =
                    (byte)(float.Lerp(
                        float.Lerp(above[left], above[right], across), float.Lerp(below[left], below[right], across),
                        down) + 0.5f);
            }
        }

        (int First, int Second, float Share) Between(int index, int count)
        {
            float place = Math.Clamp((index + 0.5f) * scale - 0.5f, 0, count - 1);
            return ((int)place, Math.Min((int)place + 1, count - 1), place - (int)place);
        }
    }
}
