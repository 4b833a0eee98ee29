using System.Globalization;
using System.Text.RegularExpressions;

namespace Overlens.Formats;

/// <summary>Numbers as text: a decimal point in every locale, and no thousands separators.</summary>
internal static partial class Numeral
{
    /// <summary>For a list of the wrong length: each decimal comma splits a number in two.</summary>
    public const string SplitListAdvice = "If the numbers have a decimal comma, write a point in its place.";

    public static bool TryParse(ReadOnlySpan<char> text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);

    public static bool HasDecimalComma(string text) => DecimalComma().IsMatch(text);

    /// <summary>What to add to the complaint about a list that was typed: a sentence, or nothing.</summary>
    public static string AdviceFor(string list) =>
        CommaInDigits().IsMatch(list) && !list.Contains('.') ? $" {SplitListAdvice}" : "";

    public static string DecimalCommaAdvice(string text) => $"{TextFile.Quote(text)} has a decimal comma. "
        + "Write a point in its place, and no thousands separator.";

    [GeneratedRegex(@"^\s*[-+]?[0-9.]*,[0-9]")]
    private static partial Regex DecimalComma();

    [GeneratedRegex("[0-9],[0-9]")]
    private static partial Regex CommaInDigits();
}
