using System.Globalization;
using System.Text.RegularExpressions;
using Overlens.Geometry;
using Overlens.Markers;

namespace Overlens.Formats;

/// <summary>A grid board in one word: <c>grid:COLUMNSxROWS:SIZE:GAP:FAMILY[:FIRSTID]</c>.</summary>
internal static partial class GridSpec
{
    public static bool Describes(string spec) =>
        spec.AsSpan().TrimStart().StartsWith("grid:", StringComparison.OrdinalIgnoreCase);

    public static Board Read(string spec, Func<string, MarkerFamily> loadFamily)
    {
        if (Form().Match(spec.Trim()) is not { Success: true, Groups: var parts })
        {
            throw new InputException($"'{spec}' is not a grid board. Write columns x rows, the marker's side, the gap, "
                + "the family and, if not 0, the first id: grid:5x7:40mm:10mm:DICT_6X6_250.");
        }

        int Count(string part) =>
            parts[part].Success ? int.Parse(parts[part].ValueSpan, CultureInfo.InvariantCulture) : 0;
        var grid = new MarkerGrid(
            loadFamily(parts["family"].Value), Count("columns"), Count("rows"),
            Length.Parse(parts["size"].Value), Length.Parse(parts["gap"].Value), Count("first"));
        if (grid.Shortage is { } problem)
            throw new InputException($"In '{spec}', {problem}");

        // Anchors match names in any letter case, so spellings that differ only in that must be one board.
        string name =
            $"{parts["shape"].Value.ToLowerInvariant()}:{grid.Family}{(grid.FirstId > 0 ? $":{grid.FirstId}" : "")}";
        return new(name, grid.Place(Pose.Identity));
    }

    /// <summary>The family may be a path with colons of its own.</summary>
    [GeneratedRegex(
        "^(?<shape>grid:(?<columns>[1-9][0-9]{0,8})[x×](?<rows>[1-9][0-9]{0,8}):(?<size>[^:]+):(?<gap>[^:]+)):(?<family>.+?)(:(?<first>[0-9]{1,9}))?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Form();
}
