using Overlens.Imaging;
using Overlens.Media.Drawing;
using SkiaSharp;

namespace Overlens.Desktop;

/// <summary>
/// The words over a live picture. They are drawn at the window's size, so they are sharp whatever the video's.
/// </summary>
/// <param name="Problem">What is wrong until it is mended, at the top.</param>
/// <param name="Times">The frame rate, below that.</param>
/// <param name="Notice">What a key has just done, at the bottom.</param>
/// <param name="ShowsHelp">Whether the keys are listed.</param>
/// <param name="IsRecording">Whether a red dot shows.</param>
internal readonly record struct Captions(
    string? Problem, string? Times, string? Notice, bool ShowsHelp, bool IsRecording)
{
    /// <summary>As shares of the font's size.</summary>
    private const float LineHeight = 1.35f, Margin = 0.6f;

    /// <summary>The window's height and least width in font sizes, at which the whole help has room.</summary>
    private const float SizesDown = 36, SizesAcross = 34;

    /// <summary>A longer message is cut, so that the picture still shows. The warning has all of it.</summary>
    private const int MostLines = 8;

    private static readonly SKColor Dark = new(0, 0, 0, 200), Red = new(176, 16, 16), Yellow = new(255, 214, 102);

    /// <summary>Premultiplied RGBA, or null if there is nothing to say.</summary>
    public unsafe Frame? Draw(int width, int height)
    {
        if (this == default || Math.Min(width, height) < 1)
            return null;
        var picture = new Frame(width, height, PixelFormat.Rgba);
        fixed (byte* pixels = picture.Packed.Span)
        {
            using var surface = SKSurface.Create(
                new SKImageInfo(width, height, SKColorType.Rgba8888, SKAlphaType.Premul), (nint)pixels);
            float size = Math.Min(height / SizesDown, width / SizesAcross);
            surface.Canvas.Scale(size);
            Paint(surface.Canvas, width / size, height / size);
        }

        return picture;
    }

    private static float Measure(string text) => Lettering.Installed.Measure(text, 1);

    private static float HeightOf(int lines) => lines == 0 ? 0 : lines * LineHeight + Margin;

    private static string[] Wrap(string? text, float width)
    {
        List<string> lines = [];
        foreach (string word in text?.Split([' ', '\n', '\r'], StringSplitOptions.RemoveEmptyEntries) ?? [])
        {
            if (lines.Count > 0 && Measure($"{lines[^1]} {word}") <= width - 2 * Margin)
                lines[^1] += $" {word}";
            else if (lines.Count < MostLines)
                lines.Add(word);
            else
                break;
        }

        return [.. lines];
    }

    private static void Column(SKCanvas canvas, IEnumerable<string> lines, float left, float top, SKColor color)
    {
        foreach ((int index, string line) in lines.Index())
        {
            float baseline = top + Margin / 2 + (index + 0.5f) * LineHeight + Lettering.CapHeight / 2;
            Lettering.Installed.Draw(canvas, line, new(left + Margin, baseline), 1, color);
        }
    }

    private static void Panel(SKCanvas canvas, string[] lines, float top, SKColor ground, float? width = null)
    {
        if (lines.Length == 0)
            return;
        using SKPaint paint = Paints.Fill(ground, smooth: false);
        canvas.DrawRect(0, top, width ?? lines.Max(Measure) + 2 * Margin, HeightOf(lines.Length), paint);
        Column(canvas, lines, 0, top, SKColors.White);
    }

    private static void ListKeys(SKCanvas canvas, float width, float height)
    {
        float keys = KeyTable.Help.Max(line => Measure(line.Keys)) + 2 * Margin;
        float across = keys + KeyTable.Help.Max(line => Measure(line.Purpose)) + 2 * Margin;
        float down = HeightOf(KeyTable.Help.Count);
        (float left, float top) = ((width - across) / 2, (height - down) / 2);
        using SKPaint paint = Paints.Fill(Dark);
        canvas.DrawRoundRect(left, top, across, down, Margin, Margin, paint);
        Column(canvas, KeyTable.Help.Select(line => line.Keys), left, top, Yellow);
        Column(canvas, KeyTable.Help.Select(line => line.Purpose), left + keys, top, SKColors.White);
    }

    private void Paint(SKCanvas canvas, float width, float height)
    {
        string[] problem = Wrap(Problem, width), notice = Wrap(Notice, width);
        Panel(canvas, problem, 0, Red, width);
        Panel(canvas, Wrap(Times, width), HeightOf(problem.Length), Dark);
        Panel(canvas, notice, height - HeightOf(notice.Length), Dark);
        if (ShowsHelp)
            ListKeys(canvas, width, height);
        if (IsRecording)
        {
            using SKPaint paint = Paints.Fill(SKColors.Red);
            canvas.DrawCircle(width - 2 * Margin, height - 2 * Margin, Margin, paint);
        }
    }
}
