using Overlens.Scenes;

namespace Overlens.Formats;

/// <summary>Lengths as users type them: metres, or a number with a unit.</summary>
public static class Length
{
    /// <summary>Metres. No marker that is smaller can be seen with light.</summary>
    internal const double Shortest = 1e-6;

    /// <summary>"m" comes after the names that end in it.</summary>
    private static readonly (string Name, double PerMetre)[] Units =
        [("mm", 1000), ("cm", 100), ("m", 1), ("in", 1 / 0.0254)];

    /// <summary>The metres in <c>0.08</c>, <c>0.08m</c>, <c>80mm</c>, <c>8cm</c> or <c>3in</c>.</summary>
    /// <exception cref="InputException">The text isn't a length from a micrometre to a thousand kilometres.</exception>
    public static double Parse(string text)
    {
        if (!TryParseSigned(text, out double metres))
            throw new InputException(Complaint(text));
        if (metres <= 0)
            throw new InputException($"The length {TextFile.Quote(text)} must be more than zero, such as 80mm.");
        return metres is >= Shortest and <= FieldSpec.MaxMagnitude
            ? metres
            : throw new InputException(
                $"The length {TextFile.Quote(text)} must be from 0.001mm to 1000000m. Check its unit.");
    }

    internal static bool TryParseSigned(string text, out double metres)
    {
        ReadOnlySpan<char> number = text.AsSpan().Trim();
        double perMetre = 1;
        foreach ((string name, double factor) in Units)
        {
            if (number.EndsWith(name, StringComparison.OrdinalIgnoreCase))
            {
                number = number[..^name.Length].TrimEnd();
                perMetre = factor;
                break;
            }
        }

        bool parsed = Numeral.TryParse(number, out metres);
        metres /= perMetre;
        return parsed;
    }

    /// <summary>Why <see cref="TryParseSigned"/> refused the text.</summary>
    internal static string Complaint(string text) => Numeral.HasDecimalComma(text)
        ? Numeral.DecimalCommaAdvice(text)
        : $"{TextFile.Quote(text)} is not a length. Write metres (0.08), or a number with m, cm, mm or in (80mm).";
}
