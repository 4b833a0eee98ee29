using System.Globalization;
using Overlens.Formats;
using Overlens.Geometry;

namespace Overlens.Media;

/// <summary>Words in a comic's panel.</summary>
/// <param name="Panel">The panel's number, from 1.</param>
/// <param name="Text">The words.</param>
/// <param name="Speaker">Where a bubble's tail points, in shares of the panel. A caption has none.</param>
public sealed record Remark(int Panel, string Text, Vec2? Speaker = null)
{
    /// <summary>A little below the middle, where the subject of a shot tends to be.</summary>
    private static readonly Vec2 UsualSpeaker = new(0.5, 0.6);

    /// <summary>Reads <c>PANEL[@X,Y]:TEXT</c>.</summary>
    public static Remark ParseSpeech(string spec)
    {
        Remark? remark = spec.Split(':', 2) is not [var head, var text] ? null : head.Split('@') switch
        {
            [var panel] => Make(panel, text, UsualSpeaker),
            [var panel, var point] when point.Split(',').Select(Share).ToArray() is [{ } x, { } y] =>
                Make(panel, text, new(x, y)),
            _ => null,
        };
        return remark ?? throw new InputException(
            $"'{Excerpt(spec)}' is no speech bubble. Write PANEL:TEXT or PANEL@X,Y:TEXT, with panels counted from 1 "
            + "and X and Y from 0 to 1, such as \"2@0.3,0.6:Hello!\"." + Numeral.AdviceFor(spec.Split(':')[0]));
    }

    /// <summary>Reads <c>PANEL:TEXT</c>.</summary>
    public static Remark ParseCaption(string spec) =>
        (spec.Split(':', 2) is [var panel, var text] ? Make(panel, text, null) : null) ?? throw new InputException(
            $"'{Excerpt(spec)}' is no caption. Write PANEL:TEXT, with panels counted from 1, such as \"1:Next day\".");

    /// <summary>Enough of a text to know it by in a message.</summary>
    internal static string Excerpt(string text)
    {
        const int Longest = 40;
        var letters = new StringInfo(text);
        return letters.LengthInTextElements <= Longest ? text : letters.SubstringByTextElements(0, Longest) + "...";
    }

    private static Remark? Make(string panel, string text, Vec2? speaker) =>
        int.TryParse(panel, CultureInfo.InvariantCulture, out int number) && number > 0
            && !string.IsNullOrWhiteSpace(text)
            ? new(number, text.Trim(), speaker)
            : null;

    private static double? Share(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double share)
            && share is >= 0 and <= 1
            ? share
            : null;
}
