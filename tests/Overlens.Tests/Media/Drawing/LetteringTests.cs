using System.Text;
using Overlens.Media.Drawing;
using SkiaSharp;

namespace Overlens.Tests.Media.Drawing;

public class LetteringTests
{
    private const int Width = 600, Height = 60, Size = 30, Left = 10;

    [Fact]
    public void TheStrokeFontHasAGlyphOfItsOwnForEachPrintableCharacter()
    {
        string[] signs = [.. Enumerable.Range('!', '~' - '!' + 1).Select(code => $"{(char)code}"), "×", "°"];
        Assert.All(signs, sign => Assert.True(StrokeFont.Has(Rune.GetRuneAt(sign, 0))));
        string[] pictures =
            [.. signs.Append(" ").Append("漢").Select(sign => Convert.ToHexString(Ink(Lettering.BuiltIn, sign)))];
        Assert.Equal(pictures.Length, pictures.Distinct().Count());
    }

    [Fact]
    public void TheStrokeFontDropsAnAccentThatItLacks() =>
        Assert.Equal(Ink(Lettering.BuiltIn, "Ecu"), Ink(Lettering.BuiltIn, "Éçü"));

    [Theory]
    [InlineData(true, "Marker 42, 8×8 at 90°")]
    [InlineData(false, "Marker 42, 8×8 at 90°")]
    [InlineData(true, "a\n漢😀\uFFFEz")]
    [InlineData(false, "a\n漢😀\uFFFEz")]
    public void TextIsAsWideAsItMeasures(bool builtIn, string text)
    {
        Lettering lettering = builtIn ? Lettering.BuiltIn : Lettering.Installed;
        int[] columns =
            [.. Ink(lettering, text).Index().Where(pixel => pixel.Item > 0)
                .Select(pixel => pixel.Index % Width - Left)];
        float width = lettering.Measure(text, Size);
        Assert.InRange(columns.Min(), -1, Size / 5);
        Assert.InRange(columns.Max(), width - Size / 5, width + 1);
        Assert.Equal(width / 10, lettering.Measure(text, Size / 10), 1e-3);
    }

    private static byte[] Ink(Lettering lettering, string text)
    {
        using var bitmap = new SKBitmap(Width, Height, SKColorType.Alpha8, SKAlphaType.Premul);
        using var canvas = new SKCanvas(bitmap);
        canvas.Clear();
        lettering.Draw(canvas, text, new(Left, 40), Size, SKColors.Black);
        return bitmap.Bytes;
    }
}
