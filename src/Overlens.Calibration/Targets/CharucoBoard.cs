using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Markers;
using static System.FormattableString;

namespace Overlens.Calibration.Targets;

/// <summary>
/// A chessboard with markers in its light squares, counted by its squares. Its corners are found as any chessboard's,
/// in as many patches as are in view, and the markers in a patch say where it lies and which corners count.
/// </summary>
internal sealed class CharucoBoard : Target
{
    /// <summary>Corners that a patch may have beside the board by accident.</summary>
    private const int MostStrays = 1;

    /// <summary>Corners: a pose needs four.</summary>
    private const int LeastCorners = 4;

    /// <summary>Markers that must speak for another size before it is believed.</summary>
    private const int LeastDissent = 4;

    private readonly CharucoGrid _grid;
    private readonly string _familySpec;

    /// <param name="grid">The board. The markers overrule its layout where they tell the other.</param>
    /// <param name="familySpec">The family's name or path.</param>
    public CharucoBoard(CharucoGrid grid, string familySpec)
        : base(grid.Columns, grid.Rows, grid.Side)
    {
        (_grid, _familySpec) = (grid, familySpec);
        var firstCorner = new Vec3(Spacing, Spacing, 0);
        Points = [.. new GridLayout(Columns - 1, Rows - 1).Points(Spacing).Select(point => point + firstCorner)];
        Symmetries = [[.. Enumerable.Range(0, Points.Count)]];
    }

    public override IReadOnlyList<Vec3> Points { get; }

    public double MarkerSide => _grid.MarkerSide;

    public CodeFamily Family => _grid.Family;

    public CharucoLayout Layout => _grid.Layout;

    internal override IReadOnlyList<int[]> Symmetries { get; }

    private protected override string Kind => "charuco";

    public override TargetView Find(Frame picture)
    {
        using var levels = new Levels(picture);
        double share = MarkerSide / Spacing, clearance = (1 - share) / 2;
        string problem = "no ChArUco board was found";
        List<CharucoPatch> patches = [];
        foreach (Lattice grid in new CornerSearch(levels, clearance).Grids(Points.Count)
            .Where(grid => grid.Nodes.Count >= LeastCorners))
        {
            var patch = new CharucoPatch(grid, new(levels, Family, share));
            if (patch.MarkerCount >= CharucoPatch.LeastVotes)
                patches.Add(patch);
            if (2 * grid.Nodes.Count > Points.Count)
                problem = $"the board's markers can't be read as {Family}";
            if (grid.Nodes.Count == Points.Count
                && patch.Place(Layout, Rows).Any(part => part.Corners.Count == Points.Count))
                break;
        }

        Reading[] own = [.. Layouts().Select(layout => Read(patches, layout)).OrderByDescending(Merit)];
        Reading best = OfAnotherWidth(patches, own[0].Votes) ?? own[0];
        if (best.Layout.Columns != Columns || best.Parts.Any(part => Outside(part) > MostStrays))
        {
            return best.Parts is [{ Votes: >= LeastDissent } largest, ..]
                ? OfAnotherSize(largest, best.Layout.Columns, levels)
                : new([], problem);
        }

        var fit = new CornerFit(levels, clearance);
        if (Measure(best.Parts, fit) is not { Points.Count: >= LeastCorners } view)
            return new([], problem);
        return own is [_, var second] && Merit(second) == Merit(best)
            ? view with { IfOtherLayout = Measure(second.Parts, fit).Points }
            : view with { HasOtherLayout = best.Layout != Layout };
    }

    internal override string Spec(int columns, int rows) =>
        $"{base.Spec(columns, rows)}:{Millimetres(MarkerSide)}:{_familySpec}{(Layout.StartsLight ? ":legacy" : "")}";

    private Reading Read(List<CharucoPatch> patches, CharucoLayout layout) => new(
        layout, patches.Sum(patch => patch.Votes(layout)),
        [.. patches.SelectMany(patch => patch.Place(layout, Rows)).OrderByDescending(part => part.Corners.Count)]);

    private static TargetView OfAnotherSize(Placement patch, int columns, Levels picture)
    {
        (Cell low, Cell size) = Cell.Bounds(patch.Corners.Values);
        return low == new Cell(1, 1) && size.X == columns - 1 && patch.Grid.EndsWithin(picture)
            ? new([], Invariant($"the ChArUco board has {columns}x{size.Y + 1} squares"))
            {
                OtherSize =
                (columns, size.Y + 1)
            }
            : new([], "the ChArUco board has another size");
    }

    private bool IsInner(Cell corner) => corner is { X: > 0, Y: > 0 } && corner.X < Columns && corner.Y < Rows;

    private int Outside(Placement patch) => patch.Corners.Values.Count(corner => !IsInner(corner));

    /// <summary>The spec's own comes first, and so wins a tie.</summary>
    private CharucoLayout[] Layouts() =>
        _grid.HasTwoLayouts ? [Layout, Layout with { StartsLight = !Layout.StartsLight }] : [Layout];

    private (int Votes, int Corners) Merit(Reading reading) =>
        (reading.Votes, reading.Parts.Sum(part => part.Corners.Count - Outside(part)));

    /// <summary>A board of another width, if more markers agree on that.</summary>
    private Reading? OfAnotherWidth(List<CharucoPatch> patches, int votes)
    {
        if (votes == patches.Sum(patch => patch.MarkerCount))
            return null;
        int Votes(CharucoLayout layout) => patches.Sum(patch => patch.Votes(layout));
        CharucoLayout other = (from columns in Enumerable.Range(MinSide, MaxSide - MinSide + 1)
                               from startsLight in (bool[])[false, true]
                               where columns != Columns
                               select new CharucoLayout(columns, startsLight)).MaxBy(Votes);
        return Votes(other) > votes ? Read(patches, other) : null;
    }

    /// <summary>
    /// Joins parts, largest first. One that has an earlier one's numbers in other places is of a second print.
    /// </summary>
    private TargetView Measure(Placement[] parts, CornerFit fit)
    {
        const double SamePixels = 3;
        SortedDictionary<int, SeenPoint> points = [];
        double? blur = null;
        foreach (Placement part in parts)
        {
            Dictionary<Cell, int> numbers = part.Corners.Where(corner => IsInner(corner.Value))
                .ToDictionary(
                    corner => corner.Key, corner => (corner.Value.Y - 1) * (Columns - 1) + corner.Value.X - 1);
            if (numbers.Values.All(points.ContainsKey))
                continue;
            TargetView view = fit.Measure(part.Grid, numbers);
            if (view.Points.Any(point => points.TryGetValue(point.Index, out SeenPoint known)
                && (known.Pixel - point.Pixel).Length > SamePixels))
                continue;
            blur ??= view.Blur;
            foreach (SeenPoint point in view.Points)
                points.TryAdd(point.Index, point);
        }

        return new([.. points.Values]) { Blur = blur ?? 0 };
    }

    /// <summary>The patches as they lie on a board of one layout, and how many markers agree with that.</summary>
    private sealed record Reading(CharucoLayout Layout, int Votes, Placement[] Parts);
}
