using System.Globalization;
using System.Text.RegularExpressions;
using Overlens.Calibration;
using Overlens.Calibration.Targets;
using Overlens.Markers;
using static System.FormattableString;

namespace Overlens.Formats;

/// <summary>Calibration targets as users name them.</summary>
public static partial class TargetSpec
{
    private const string Forms = "Write chessboard:4x6:30mm (inner corners, a square's side), circles:6x6:30mm, "
        + "acircles:3x11:10mm (circles a row, rows, row spacing) or charuco:5x7:40mm:20mm:DICT_6X6_250 "
        + "(squares, a square's side, a marker's).";

    /// <summary>
    /// The target of <c>chessboard:4x6:30mm</c>, <c>circles:6x6:30mm</c>, <c>acircles:3x11:1mm</c> or
    /// <c>charuco:5x7:40mm:20mm:DICT_6X6_250</c>, in any letter case. The last may name a dictionary file, and may end
    /// in <c>:legacy</c> for the layout of OpenCV before 4.6.
    /// </summary>
    /// <exception cref="InputException">The text is none of these, or describes a target that can't exist.</exception>
    public static Target Parse(string spec)
    {
        if (Form().Match(spec.Trim()) is not { Success: true, Groups: var parts }
            || parts["kind"].Value.ToLowerInvariant() is var kind && kind == "charuco" != parts["family"].Success)
        {
            throw new InputException($"{TextFile.Quote(spec)} is not a calibration target. {Forms}");
        }

        int Count(string part) => int.Parse(parts[part].ValueSpan, CultureInfo.InvariantCulture);
        (int columns, int rows, double side) = (Count("columns"), Count("rows"), Length.Parse(parts["side"].Value));

        // Two by two points need three by three squares, and a staggered grid's first square takes three rows.
        int leastColumns = Target.MinSide + (kind == "charuco" ? 1 : 0);
        int leastRows = kind == "acircles" ? Target.MinSide + 1 : leastColumns;
        if (columns < leastColumns || rows < leastRows || Math.Max(columns, rows) > Target.MaxSide)
        {
            throw new InputException(Invariant(
                $"In {TextFile.Quote(spec)}, the size must be from {leastColumns}x{leastRows} to {Target.MaxSide}x{Target.MaxSide}."));
        }

        return kind switch
        {
            "chessboard" => new Chessboard(columns, rows, side),
            "charuco" => Charuco(TextFile.Quote(spec), columns, rows, side, parts),
            _ => new CircleGrid(columns, rows, side, staggered: kind == "acircles"),
        };
    }

    /// <summary>Whether a text is meant as a target, be it a right one or not.</summary>
    internal static bool Describes(string spec) => Start().IsMatch(spec);

    /// <summary>The files that parsing a spec reads: a ChArUco board's dictionary, if it is one.</summary>
    internal static IEnumerable<string> Files(string spec) =>
        Form().Match(spec.Trim()).Groups["family"] is { Success: true } family ? MarkerSpec.Files(family.Value) : [];

    private static CharucoBoard Charuco(string quoted, int columns, int rows, double side, GroupCollection parts)
    {
        (double markerSide, string name) = (Length.Parse(parts["marker"].Value), parts["family"].Value);
        if (markerSide >= side)
            throw new InputException(
                $"In {quoted}, the markers don't fit the squares. Give the square's side first, then the marker's.");
        if (MarkerSpec.Load(name) is not CodeFamily { Layout.LightInside: false } family)
            throw new InputException(
                $"In {quoted}, the markers must be codes in a black border, such as DICT_6X6_250.");
        string familySpec = MarkerSpec.Locate(name, null) is null && !name.Contains('@') ? family.Name : name;
        var board = new CharucoBoard(columns, rows, side, markerSide, family, familySpec, parts["legacy"].Success);
        return board.Layout.Count(rows) is var needed && needed <= family.Count
            ? board
            : throw new InputException(Invariant(
                $"In {quoted}, the board needs {needed} markers, and {family} has {family.Count}. Choose a larger dictionary."));
    }

    /// <summary>The family may be a path with colons of its own.</summary>
    [GeneratedRegex(
        "^(?<kind>chessboard|a?circles|charuco):(?<columns>[0-9]{1,9})[x×](?<rows>[0-9]{1,9}):(?<side>[^:]+)"
        + "(:(?<marker>[^:]+):(?<family>.+?)(?<legacy>:legacy)?)?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Form();

    [GeneratedRegex(@"^\s*(chessboard|a?circles|charuco):", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Start();
}
