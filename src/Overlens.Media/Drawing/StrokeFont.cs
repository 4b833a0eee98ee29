using System.Text;
using SkiaSharp;

namespace Overlens.Media.Drawing;

/// <summary>
/// Letters made of pen strokes, for a machine without fonts. A glyph is a list of strokes with spaces between them,
/// and a stroke a run of points, each a digit for x and one for y. Upwards, y is 0 at the descenders, 2 on the
/// baseline, 7 on top of small letters and 9 on top of capitals.
/// </summary>
internal static class StrokeFont
{
    /// <summary>Steps of the grid in the font's size. Capitals then come out as high as a usual typeface's.</summary>
    private const float StepsPerSize = 10.5f;

    /// <summary>In steps of the grid: the pen's width, the room on either side of a glyph, and the baseline.</summary>
    private const float Pen = 0.85f, Bearing = 0.95f, Baseline = 2;

    private const string Missing = "0209494202";

    private static readonly Dictionary<int, string> Glyphs = new (char Sign, string Strokes)[]
    {
        (' ', ""), ('!', "0904 0202"), ('"', "0907 2927"), ('#', "1228 3248 0656 0454"),
        ('$', "4818071635443303 2921"), ('%', "0259 0919180809 4353524243"),
        ('&', "5217182938370403123255"), ('\'', "0907"), ('(', "29070321"), (')', "09272301"),
        ('*', "2925 0846 0648"), ('+', "2723 0545"), (',', "131201"), ('-', "0535"), ('.', "0202"), ('/', "0139"),
        ('0', "193948433212030819"), ('1', "082922 0242"), ('2', "08193948460242"),
        ('3', "08193948473626 364543321203"), ('4', "32390444"), ('5', "490906364543321203"),
        ('6', "39290703123243453606"), ('7', "094912"), ('8', "16070819394847361605031232434536"),
        ('9', "12224448391908061545"), (':', "0606 0202"), (';', "1616 131201"), ('<', "470543"),
        ('=', "0646 0444"), ('>', "074503"), ('?', "08193948472524 2222"),
        ('@', "41210307295968645444 44473726253444"),
        ('A', "022942 1434"), ('B', "02093948473606 3645433202"), ('C', "4839190803123243"),
        ('D', "02092947442202"), ('E', "49090242 0636"), ('F', "490902 0636"), ('G', "48391908031232434525"),
        ('H', "0902 4942 0646"), ('I', "0929 1912 0222"), ('J', "3933221203"), ('K', "0902 4905 1642"),
        ('L', "090242"), ('M', "0209346962"), ('N', "02094249"), ('O', "194958534212030819"),
        ('P', "02093948463505"), ('Q', "194958534212030819 3451"), ('R', "02093948463505 2542"),
        ('S', "483919080716354443321203"), ('T', "0949 2922"), ('U', "090312324349"), ('V', "092249"),
        ('W', "0912375269"), ('X', "0942 4902"), ('Y', "092549 2522"), ('Z', "09490242"),
        ('[', "29090121"), ('\\', "0931"), (']', "09292101"), ('^', "062946"), ('_', "0141"), ('`', "0918"),
        ('a', "17374642 45150403123243"), ('b', "09023243463707"), ('c', "371706031232"),
        ('d', "49421203061747"), ('e', "054546371706031242"), ('f', "39291812 0737"),
        ('g', "421203061747413010"), ('h', "0902 07374642"), ('i', "0702 0909"), ('j', "171100 1919"),
        ('k', "0902 3704 1532"), ('l', "090312"), ('m', "0207576662 3732"), ('n', "0207374642"),
        ('o', "173746433212030617"), ('p', "00073746433202"), ('q', "40471706031242"), ('r', "0702 052737"),
        ('s', "471706153544433202"), ('t', "19132232 0737"), ('u', "0703124247"), ('v', "072247"),
        ('w', "0712365267"), ('x', "0742 4702"), ('y', "0722 47221000"), ('z', "07470242"),
        ('{', "29181605141221"), ('|', "0900"), ('}', "09181625141201"), ('~', "05163445"),
        ('×', "0743 0347"), ('°', "192938372616070819"), ('±', "2824 0646 0242"), ('µ', "0700 03123243 4742"),
        ('·', "0505"), ('–', "0545"), ('—', "0585"), ('…', "0202 3232 6262"), ('‘', "1907"), ('’', "1907"),
        ('“', "1907 3927"), ('”', "1907 3927"),
        ('↑', "2229 072947"), ('↓', "2922 042244"), ('←', "6505 270523"), ('→', "0565 476543"),
    }.ToDictionary(glyph => (int)glyph.Sign, glyph => glyph.Strokes);

    public static bool Has(Rune sign) => Glyphs.ContainsKey(sign.Value);

    /// <summary>How far the text moves the pen, at size 1.</summary>
    public static float Measure(string text) =>
        text.EnumerateRunes().Sum(sign => Advance(Strokes(sign))) / StepsPerSize;

    /// <summary>Draws text that starts at a point of its baseline.</summary>
    public static void Draw(SKCanvas canvas, string text, SKPoint start, float size, SKColor color)
    {
        using var builder = new SKPathBuilder();
        float step = size / StepsPerSize, left = Bearing;
        foreach (Rune sign in text.EnumerateRunes())
        {
            string strokes = Strokes(sign);
            foreach (string stroke in strokes.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            {
                builder.AddPoly(
                    [.. stroke.Chunk(2).Select(point => start + new SKPoint(
                        (left + point[0] - '0') * step, (Baseline - Pen / 2 - (point[1] - '0')) * step))],
                    close: false);
            }

            left += Advance(strokes);
        }

        using SKPath path = builder.Detach();
        using SKPaint pen = Paints.Pen(color, Pen * step);
        canvas.DrawPath(path, pen);
    }

    /// <summary>A letter with an accent is drawn without it, and any other unknown sign as a box.</summary>
    private static string Strokes(Rune sign) => Glyphs.GetValueOrDefault(sign.Value)
        ?? (Rune.IsLetter(sign)
            ? Glyphs.GetValueOrDefault(sign.ToString().Normalize(NormalizationForm.FormD)[0])
            : null)
        ?? Missing;

    private static float Advance(string strokes) =>
        2 * Bearing + strokes.Replace(" ", "").Chunk(2).Select(point => point[0] - '0').DefaultIfEmpty(2).Max();
}
