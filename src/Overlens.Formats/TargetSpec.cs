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
        + "acircles:3x11:10mm (circles a row, rows, row spacing), charuco:5x7:40mm:20mm:DICT_6X6_250 "
        + "(squares, a square's side, a marker's) or aprilgrid:6x6:88mm:0.3 (tags, their side, the gap's share of it).";

    /// <summary>
    /// The target of <c>chessboard:4x6:30mm</c>, <c>circles:6x6:30mm</c>, <c>acircles:3x11:1mm</c>,
    /// <c>aprilgrid:6x6:88mm:0.3</c> or <c>charuco:5x7:40mm:20mm:DICT_6X6_250</c>, in any letter case. The last may
    /// name a dictionary file, and may end in <c>:legacy</c> for the layout of OpenCV before 4.6.
    /// </summary>
    /// <exception cref="InputException">The text is none of these, or describes a target that can't exist.</exception>
    public static Target Parse(string spec)
    {
        Target target = CharucoSpec.Family(spec) is { } family ? Charuco(spec, family)
            : AprilGridSpec.Describes(spec) ? new AprilGridTarget(AprilGridSpec.Parse(spec))
            : Grid(spec);
        target.Name = spec;
        return target;
    }

    /// <summary>Whether a text is meant as a target, be it a right one or not.</summary>
    public static bool Describes(string spec) => Start().IsMatch(spec);

    /// <summary>The files that parsing a spec reads: a ChArUco board's dictionary, if it is one.</summary>
    public static IEnumerable<string> Files(string spec) =>
        CharucoSpec.Family(spec) is { } family ? MarkerSpec.Files(family) : [];

    private static Target Grid(string spec)
    {
        if (Form().Match(spec.Trim()) is not { Success: true, Groups: var parts })
            throw new InputException($"{TextFile.Quote(spec)} is not a calibration target. {Forms}");

        string kind = parts["kind"].Value.ToLowerInvariant();
        int Count(string part) => int.Parse(parts[part].ValueSpan, CultureInfo.InvariantCulture);
        (int columns, int rows, double side) = (Count("columns"), Count("rows"), Length.Parse(parts["side"].Value));

        // A staggered grid's first square takes three rows.
        int leastRows = kind == "acircles" ? Target.MinSide + 1 : Target.MinSide;
        if (columns < Target.MinSide || rows < leastRows || Math.Max(columns, rows) > Target.MaxSide)
        {
            throw new InputException($"In {TextFile.Quote(spec)}, the size must be "
                + Invariant($"from {Target.MinSide}x{leastRows} to {Target.MaxSide}x{Target.MaxSide}."));
        }

        return kind == "chessboard"
            ? new Chessboard(columns, rows, side)
            : new CircleGrid(columns, rows, side, staggered: kind == "acircles");
    }

    private static CharucoBoard Charuco(string spec, string family)
    {
        CharucoGrid grid =
            CharucoSpec.Parse(spec, name => new MarkerLoader(null) { OnlyLists = true }.Load(name, null));
        return new(grid, MarkerSpec.Locate(family, null) is null && !family.Contains('@') ? grid.Family.Name : family);
    }

    [GeneratedRegex(
        "^(?<kind>chessboard|a?circles):(?<columns>[0-9]{1,9})[x×](?<rows>[0-9]{1,9}):(?<side>[^:]+)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Form();

    [GeneratedRegex(
        @"^\s*(chessboard|a?circles|charuco|aprilgrid):", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Start();
}
