using System.Globalization;
using System.Text.RegularExpressions;
using Overlens.Markers;
using static System.FormattableString;

namespace Overlens.Formats;

/// <summary>Kalibr's board in one word: <c>aprilgrid:COLUMNSxROWS:SIZE:GAP</c>.</summary>
internal static partial class AprilGridSpec
{
    /// <summary>
    /// Shares of a tag's side. Less is under half a cell, and most likely metres; Kalibr prints no more.
    /// </summary>
    private const double LeastGap = 0.05, GreatestGap = 1;

    public static bool Describes(string spec) =>
        spec.AsSpan().TrimStart().StartsWith("aprilgrid:", StringComparison.OrdinalIgnoreCase);

    public static Board Read(string spec) => Parse(spec).ToBoard(spec.Trim().ToLowerInvariant());

    public static AprilGrid Parse(string spec)
    {
        string quoted = TextFile.Quote(spec);
        if (Form().Match(spec.Trim()) is not { Success: true, Groups: var parts })
        {
            throw new InputException($"{quoted} is not an AprilGrid. Write columns x rows of tags, a tag's side, and "
                + "the gap as a share of that side: aprilgrid:6x6:88mm:0.3.");
        }

        int Count(string part) => int.Parse(parts[part].ValueSpan, CultureInfo.InvariantCulture);
        var grid = new AprilGrid(
            Count("columns"), Count("rows"), Length.Parse(parts["size"].Value), Gap(parts["gap"].Value.Trim(), quoted));
        return (long)grid.Columns * grid.Rows is var needed && needed <= AprilGrid.Family.Count
            ? grid
            : throw new InputException(Invariant(
                $"In {quoted}, the board needs {needed} tags, and {AprilGrid.Family} has {AprilGrid.Family.Count}."));
    }

    private static double Gap(string text, string quoted) =>
        Numeral.TryParse(text, out double share) && share is >= LeastGap and <= GreatestGap
            ? share
            : throw new InputException(Numeral.HasDecimalComma(text)
                ? Numeral.DecimalCommaAdvice(text)
                : Invariant($"In {quoted}, the gap must be a share of a tag's side from {LeastGap} to {GreatestGap}, ")
                    + "not a length. It is Kalibr's tagSpacing, such as 0.3.");

    [GeneratedRegex(
        "^aprilgrid:(?<columns>[1-9][0-9]{0,8})[x×](?<rows>[1-9][0-9]{0,8}):(?<size>[^:]+):(?<gap>[^:]+)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Form();
}
