using System.Text.RegularExpressions;
using Overlens.Markers;

namespace Overlens.Formats;

/// <summary>A spec taken apart: <c>NAME[@BORDER]</c> or <c>PATH[:AR_MATRIX_CODE_...][@BORDER]</c>.</summary>
/// <param name="Subject">The name or path as it was typed.</param>
/// <param name="FilePath">The path that it stands for, or null if it is meant as a name.</param>
/// <param name="Barcodes">The matrix code of a multi-marker file, if given.</param>
/// <param name="Border">The frame's share of the side, if given.</param>
internal sealed partial record SpecParts(
    string Subject, string? FilePath, string? Barcodes = null, double? Border = null)
{
    /// <summary>Shares of the side: beyond these, either the frame or its picture is too thin to see.</summary>
    public const double MinBorder = 0.02, MaxBorder = 0.45;

    /// <summary>Suffixes are taken off only as long as what is left names no file.</summary>
    public static SpecParts Parse(string spec, string? folder)
    {
        var parts = new SpecParts(spec, Locate(spec, folder));
        if (!Path.Exists(parts.FilePath) && BorderSuffix().Match(spec) is { Success: true } border
            && (border.Groups["number"].Success || IsKnown(spec[..border.Index], folder)))
        {
            string subject = spec[..border.Index];
            parts = new(
                subject, Locate(subject, folder),
                Border: ParseBorder(border.Groups[1].Value, $"In '{spec}', the number after @"));
        }

        if (!Path.Exists(parts.FilePath) && BarcodeSuffix().Match(parts.Subject) is { Success: true } code)
        {
            string subject = parts.Subject[..code.Index], name = code.Groups[1].Value;
            parts = MatrixCodes.Has(name)
                ? new(subject, Locate(subject, folder), name, parts.Border)
                : throw new InputException(
                    $"In '{spec}', '{name}' is not a matrix code. Use {string.Join(", ", MatrixCodes.Names)}.");
        }

        return parts;
    }

    /// <summary>
    /// A frame's share of the side. The complaint about a bad one starts with <paramref name="what"/>.
    /// </summary>
    public static double ParseBorder(string text, string what) =>
        Numeral.TryParse(text, out double share) && share is >= MinBorder and <= MaxBorder
            ? share
            : throw new InputException(
                Numeral.HasDecimalComma(text) ? Numeral.DecimalCommaAdvice(text) : FormattableString.Invariant(
                    $"{what} is the frame's share of the side, from {MinBorder} to {MaxBorder}. ")
                    + "Two cells around six bits are 0.2. ARToolKit's pattern ratio r is (1 - r) / 2: 0.5 is 0.25.");

    /// <summary>After these, whatever follows an @ was meant as a border, and not as part of a path.</summary>
    private static bool IsKnown(string subject, string? folder) =>
        BuiltInFamilies.Find(subject.Trim()) is not null || File.Exists(Locate(subject, folder));

    private static string? Locate(string subject, string? folder)
    {
        if (BuiltInFamilies.Find(subject.Trim()) is not null || string.IsNullOrWhiteSpace(subject))
            return null;

        string path = Path.Combine(folder ?? "", subject);
        if (Path.Exists(path))
            return path;

        // A scene that was written on Windows should open elsewhere.
        string portable = Path.Combine(folder ?? "", subject.Replace('\\', '/'));
        return Path.Exists(portable) ? portable : subject.AsSpan().ContainsAny(@"./\") ? path : null;
    }

    [GeneratedRegex(@"@((?<number>[-+]?[0-9.,]+)\s*|[^@]*)$")]
    private static partial Regex BorderSuffix();

    [GeneratedRegex(@":(AR_\w*)\s*$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex BarcodeSuffix();
}
