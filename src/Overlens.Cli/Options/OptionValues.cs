using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Overlens.Cli;

/// <summary>Options that take numbers, sizes and words, and the one way in which a wrong value is refused.</summary>
internal static partial class OptionValues
{
    private const int LongestSide = 16_384;

    public static Option<double?> Number(
        string name, string helpName, double least, double most, string description) => new(name)
        {
            HelpName = helpName,
            Description = description,
            CustomParser = result => NumberOrNaN(result.Tokens[0].Value) is var value && value >= least && value <= most
                ? value
                : Refuse<double?>(result, FormattableString.Invariant($"a number from {least} to {most}")),
        };

    public static double? Positive(ArgumentResult result, string expected, double most = double.MaxValue) =>
        NumberOrNaN(result.Tokens[0].Value) is > 0 and var value && value <= most
            ? value
            : Refuse<double?>(result, expected);

    public static Option<int?> Whole(string name, int least, int most, string description) =>
        new(name) { HelpName = "N", Description = description, CustomParser = result => Whole(result, least, most) };

    public static int? Whole(ArgumentResult result, int least, int most) =>
        int.TryParse(result.Tokens[0].Value, CultureInfo.InvariantCulture, out int n) && n >= least && n <= most
            ? n
            : Refuse<int?>(result, $"a whole number from {least} {(most == int.MaxValue ? "up" : $"to {most}")}");

    /// <summary>Takes one of the words in any letter case, and gives it as it is spelt here.</summary>
    public static Option<string> OneOf(this Option<string> option, params string[] words)
    {
        option.CompletionSources.Add(words);
        option.HelpName = string.Join('|', words);
        option.CustomParser = result =>
            words.FirstOrDefault(word => word.Equals(result.Tokens[0].Value, StringComparison.OrdinalIgnoreCase))
            ?? Refuse<string>(result, $"{string.Join(", ", words[..^1])} or {words[^1]}");
        return option;
    }

    public static Option<(int Width, int Height)?> Resolution(string description, bool required = false) =>
        new("--resolution")
        {
            HelpName = "WxH",
            Description = description,
            Required = required,
            CustomParser = result =>
                ParseSize(result.Tokens[0].Value)
                    ?? Refuse<(int, int)?>(result, $"a size such as 1920x1080, of 2 to {LongestSide} a side"),
        };

    public static (int Width, int Height)? ParseSize(string text) =>
        text.ToLowerInvariant().Split('x', '×') is [var across, var down]
            && int.TryParse(across, CultureInfo.InvariantCulture, out int width)
            && int.TryParse(down, CultureInfo.InvariantCulture, out int height)
            && width is >= 2 and <= LongestSide && height is >= 2 and <= LongestSide ? (width, height) : null;

    /// <summary>Text that is no number gives NaN, which fails every test of range.</summary>
    public static double NumberOrNaN(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;

    public static T? Refuse<T>(ArgumentResult result, string expected)
    {
        string given = result.Tokens[0].Value;
        string advice = CommaInDigits().IsMatch(given) && !given.Contains('.')
            ? " If the numbers have a decimal comma, write a point in its place."
            : "";
        result.AddError($"{(result.Parent as OptionResult)?.Option.Name} takes {expected}, not '{given}'.{advice}");
        return default;
    }

    [GeneratedRegex("[0-9],[0-9]")]
    private static partial Regex CommaInDigits();
}
