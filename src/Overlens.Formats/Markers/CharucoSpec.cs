using System.Globalization;
using System.Text.RegularExpressions;
using Overlens.Calibration;
using Overlens.Markers;
using static System.FormattableString;

namespace Overlens.Formats;

/// <summary>
/// A ChArUco board in one word, to track or to calibrate with: <c>charuco:COLUMNSxROWS:SIDE:SIZE:FAMILY[:legacy]</c>.
/// </summary>
internal static partial class CharucoSpec
{
    /// <summary>Squares along a side: a target's two by two points need three by three.</summary>
    private const int LeastSide = Target.MinSide + 1;

    public static bool Describes(string spec) =>
        spec.AsSpan().TrimStart().StartsWith("charuco:", StringComparison.OrdinalIgnoreCase);

    /// <summary>The family as it was typed, or null unless the spec has all the parts of a ChArUco board's.</summary>
    public static string? Family(string spec) =>
        Form().Match(spec.Trim()).Groups["family"] is { Success: true } family ? family.Value : null;

    public static CharucoGrid Parse(string spec, Func<string, Trackable> load)
    {
        string quoted = TextFile.Quote(spec);
        if (Form().Match(spec.Trim()) is not { Success: true, Groups: var parts })
        {
            throw new InputException($"{quoted} is not a ChArUco board. Write columns x rows of squares, a square's "
                + "side, a marker's side and the family: charuco:5x7:40mm:20mm:DICT_6X6_250.");
        }

        int Count(string part) => int.Parse(parts[part].ValueSpan, CultureInfo.InvariantCulture);
        (int columns, int rows) = (Count("columns"), Count("rows"));
        (double side, double markerSide) = (Length.Parse(parts["side"].Value), Length.Parse(parts["marker"].Value));
        if (Math.Min(columns, rows) < LeastSide || Math.Max(columns, rows) > Target.MaxSide)
            throw new InputException(Invariant(
                $"In {quoted}, the size must be from {LeastSide}x{LeastSide} to {Target.MaxSide}x{Target.MaxSide}."));
        if (markerSide >= side)
            throw new InputException(
                $"In {quoted}, the markers don't fit the squares. Give the square's side first, then the marker's.");
        if (load(parts["family"].Value) is not CodeFamily { Layout.LightInside: false } family)
            throw new InputException(
                $"In {quoted}, the markers must be codes in a black border, such as DICT_6X6_250.");
        var grid = new CharucoGrid(family, columns, rows, side, markerSide, parts["legacy"].Success);
        return grid.MarkerCount <= family.Count
            ? grid
            : throw new InputException(
                Invariant($"In {quoted}, the board needs {grid.MarkerCount} markers, and {family} has {family.Count}. ")
                + "Choose a larger dictionary.");
    }

    /// <summary>The board to track, named as a <see cref="GridSpec"/>'s is.</summary>
    public static Board Read(string spec, Func<string, Trackable> load)
    {
        CharucoGrid grid = Parse(spec, load);
        string shape = Form().Match(spec.Trim()).Groups["shape"].Value.ToLowerInvariant();
        return grid.MarkerCount <= Board.MaxMarkers
            ? grid.ToBoard($"{shape}:{grid.Family}{(grid.Legacy ? ":legacy" : "")}")
            : throw new InputException($"In {TextFile.Quote(spec)}, {Board.TooManyMarkers}");
    }

    /// <summary>The family may be a path with colons of its own.</summary>
    [GeneratedRegex(
        "^(?<shape>charuco:(?<columns>[0-9]{1,9})[x×](?<rows>[0-9]{1,9}):(?<side>[^:]+):(?<marker>[^:]+))"
        + ":(?<family>.+?)(?<legacy>:legacy)?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Form();
}
