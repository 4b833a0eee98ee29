using Overlens.Imaging;
using Overlens.Media.Drawing;
using Overlens.Scenes;
using SkiaSharp;

namespace Overlens.Media;

/// <summary>
/// Decodes a scene's pictures and textures, and letters its labels: <c>SceneFile.Load(path, new SceneMedia())</c>.
/// </summary>
public sealed class SceneMedia : ISceneMedia
{
    /// <summary>As shares of the font's size.</summary>
    private const float LineHeight = 1.25f, SideMargin = 0.4f, TopMargin = 0.15f;

    /// <inheritdoc/>
    public Frame Decode(ReadOnlyMemory<byte> bytes, string name) => ImageFile.Decode(bytes, name);

    /// <inheritdoc/>
    public Frame DrawText(string text, double size, int maxWidth, int maxHeight)
    {
        Lettering lettering = Lettering.Installed;
        string[] lines = text.ReplaceLineEndings("\n").Split('\n');
        float across = lines.Max(line => lettering.Measure(line, 1)) + 2 * SideMargin;
        float down = lines.Length * LineHeight + 2 * TopMargin;
        float pixels = (float)Math.Min(size, Math.Min(maxWidth / across, maxHeight / down));
        int width = Math.Clamp((int)MathF.Ceiling(across * pixels), 1, maxWidth);
        int height = Math.Clamp((int)MathF.Ceiling(down * pixels), 1, maxHeight);

        using var ink = new SKBitmap(width, height, SKColorType.Alpha8, SKAlphaType.Premul);
        using (var canvas = new SKCanvas(ink))
        {
            canvas.Clear();
            foreach ((int index, string line) in lines.Index())
            {
                float baseline = (TopMargin + (index + 0.5f) * LineHeight + Lettering.CapHeight / 2) * pixels;
                lettering.Draw(
                    canvas, line, new((width - lettering.Measure(line, pixels)) / 2, baseline), pixels, SKColors.White);
            }
        }

        var frame = new Frame(width, height, PixelFormat.Gray8);
        for (int y = 0; y < height; y++)
            ink.GetPixelSpan().Slice(y * ink.RowBytes, width).CopyTo(frame.Row(y));
        return frame;
    }
}
