using System.Collections.Concurrent;
using System.Text;
using SkiaSharp;

namespace Overlens.Media.Drawing;

/// <summary>
/// Measures and draws a line of text on any machine. Each character comes from the first of these that has it: the
/// system's sans-serif typeface, the <see cref="StrokeFont"/>, any other installed typeface. There is no shaping, so
/// text runs left to right and its letters don't join. Threads can share one.
/// </summary>
internal sealed class Lettering
{
    /// <summary>
    /// The height of capitals as a share of the size, near enough for all typefaces to centre text by.
    /// </summary>
    public const float CapHeight = 0.73f;

    /// <summary>
    /// Glyphs are taken at this size and scaled, because a size of 2 (millimetres) has coarse metrics.
    /// </summary>
    private const float DesignSize = 64;

    private static readonly string[] SansSerifs =
    [
        "Segoe UI", "Helvetica Neue", "Arial", "Helvetica", "Liberation Sans", "Noto Sans", "DejaVu Sans", "Roboto",
        "Open Sans", "Ubuntu", "Cantarell", "FreeSans", "Nimbus Sans",
    ];

    private static readonly Lazy<Lettering> Shared = new(() => new(SKFontManager.Default));

    private readonly SKFontManager? _fonts;
    private readonly SKTypeface? _sansSerif;
    private readonly ConcurrentDictionary<Rune, SKTypeface?> _typefaces = [];

    private Lettering(SKFontManager? fonts)
    {
        _fonts = fonts;
        _sansSerif =
            SansSerifs.Intersect(fonts?.FontFamilies ?? []).Select(Family).FirstOrDefault(face => Has(face, new('a')));
    }

    /// <summary>With the machine's fonts, if it has any.</summary>
    public static Lettering Installed => Shared.Value;

    /// <summary>With the stroke font alone, which looks the same everywhere.</summary>
    public static Lettering BuiltIn { get; } = new(null);

    /// <summary>The width of a line, in the unit of its size.</summary>
    public float Measure(string text, float size) => Runs(text).Sum(run => Measure(run.Text, run.Typeface)) * size;

    /// <summary>Draws a line that starts at a point of its baseline. Control characters count as spaces.</summary>
    public void Draw(SKCanvas canvas, string text, SKPoint start, float size, SKColor color, bool outlined = false)
    {
        using SKPaint paint = Paints.Fill(color);
        canvas.Save();
        canvas.Translate(start);
        canvas.Scale(size / DesignSize);
        foreach ((string run, SKTypeface? typeface) in Runs(text))
        {
            using SKFont? font = typeface is null ? null : Font(typeface);
            using SKPath? outline = outlined ? font?.GetTextPath(run) : null;
            if (font is null)
                StrokeFont.Draw(canvas, run, default, DesignSize, color);
            else if (outline is not null)
                canvas.DrawPath(outline, paint);
            else
                canvas.DrawText(run, 0, 0, SKTextAlign.Left, font, paint);
            canvas.Translate(Measure(run, typeface) * DesignSize, 0);
        }

        canvas.Restore();
    }

    private static SKFont Font(SKTypeface typeface) =>
        new(typeface, DesignSize) { Hinting = SKFontHinting.None, LinearMetrics = true, Subpixel = true };

    private static float Measure(string run, SKTypeface? typeface)
    {
        if (typeface is null)
            return StrokeFont.Measure(run);
        using SKFont font = Font(typeface);
        return font.MeasureText(run) / DesignSize;
    }

    private static bool Has(SKTypeface? typeface, Rune sign)
    {
        using SKFont? font = typeface is null ? null : Font(typeface);
        return font?.ContainsGlyph(sign.Value) == true;
    }

    /// <summary>The text in pieces of one typeface each; null stands for the stroke font.</summary>
    private IEnumerable<(string Text, SKTypeface? Typeface)> Runs(string text)
    {
        var run = new StringBuilder();
        SKTypeface? current = null;
        foreach (Rune sign in text.EnumerateRunes().Select(sign => Rune.IsControl(sign) ? new Rune(' ') : sign))
        {
            SKTypeface? typeface = _typefaces.GetOrAdd(sign, Choose);
            if (typeface != current && run.Length > 0)
            {
                yield return (run.ToString(), current);
                run.Clear();
            }

            current = typeface;
            run.Append(sign.ToString());
        }

        if (run.Length > 0)
            yield return (run.ToString(), current);
    }

    private SKTypeface? Choose(Rune sign)
    {
        if (Has(_sansSerif, sign))
            return _sansSerif;
        if (_fonts is null || StrokeFont.Has(sign))
            return null;

        // Without fontconfig Skia matches no character, and the families have to be asked one by one.
        return _fonts.FontFamilies.Select(Family).Prepend(_fonts.MatchCharacter(sign.Value))
            .FirstOrDefault(face => Has(face, sign));
    }

    private SKTypeface? Family(string name) => _fonts?.MatchFamily(name, SKFontStyle.Normal);
}
