using System.Globalization;
using System.Numerics;

namespace Overlens.Imaging;

/// <summary>A colour as video and CSS have it: encoded (gamma) values from 0 to 1.</summary>
/// <param name="R">Red.</param>
/// <param name="G">Green.</param>
/// <param name="B">Blue.</param>
public readonly record struct Color(float R, float G, float B)
{
    /// <summary>A colour from its usual six hexadecimal digits, such as <c>0xff8800</c>.</summary>
    public static Color FromRgb(int rgb) =>
        new((rgb >> 16 & 0xFF) / 255f, (rgb >> 8 & 0xFF) / 255f, (rgb & 0xFF) / 255f);

    /// <summary>From <c>#rgb</c> or <c>#rrggbb</c>; null for any other text.</summary>
    internal static Color? Parse(string text)
    {
        string digits = text.Trim() switch
        {
            ['#', var r, var g, var b] => new([r, r, g, g, b, b]),
            ['#', .. { Length: 6 } six] => six,
            _ => "",
        };
        return int.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out int rgb)
            ? FromRgb(rgb)
            : null;
    }

    internal Vector3 ToVector() => new(R, G, B);
}
