using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Markers;
using static System.FormattableString;

namespace Overlens.Calibration.Targets;

/// <summary>
/// A chessboard with markers in its light squares, counted by its squares. Its corners are found as any chessboard's,
/// in as many patches as are in view, and the markers in a patch vote on where it lies.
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
            var patch = new CharucoPatch(grid, new SquareReader(levels, Family, share).Read(grid));
            if (patch.Markers.Count >= CharucoPatch.LeastVotes)
                patches.Add(patch);
            if (2 * grid.Nodes.Count > Points.Count)
                problem = $"the board's markers can't be read as {Family}";
            if (grid.Nodes.Count == Points.Count && patch.Place(Layout) is not null)
                break;
        }

        CharucoLayout layout = Choose(patches);
        Placement[] placed = [.. Place(patches, layout).OrderByDescending(patch => patch.Corners.Count)];
        if (layout.Columns != Columns || placed.Any(patch => Outside(patch) > MostStrays))
            return placed[0].Votes >= LeastDissent
                ? OfAnotherSize(placed[0], layout.Columns, levels)
                : new([], problem);
        return Measure(placed, new(levels, clearance)) is { Points.Count: >= LeastCorners } view
            ? view
            : new([], problem);
    }

    internal override string Spec(int columns, int rows) =>
        $"{base.Spec(columns, rows)}:{Millimetres(MarkerSide)}:{_familySpec}{(Layout.StartsLight ? ":legacy" : "")}";

    private static IEnumerable<Placement> Place(List<CharucoPatch> patches, CharucoLayout layout) =>
        patches.Select(patch => patch.Place(layout)).OfType<Placement>();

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

    /// <summary>
    /// The layout that most markers of all patches agree on, among boards of every width. Of equals it is the one that
    /// has the corners on the board, and then the spec's own.
    /// </summary>
    private CharucoLayout Choose(List<CharucoPatch> patches)
    {
        (int Votes, int Fit) Score(CharucoLayout layout) => Place(patches, layout)
            .Aggregate((Votes: 0, Fit: 0), (sum, patch) => (sum.Votes + patch.Votes, sum.Fit - Outside(patch)));
        CharucoLayout[] own =
            _grid.HasTwoLayouts ? [Layout, Layout with { StartsLight = !Layout.StartsLight }] : [Layout];
        CharucoLayout best = own.MaxBy(Score);
        int votes = Score(best).Votes;
        if (votes == patches.Sum(patch => patch.Markers.Count))
            return best;
        CharucoLayout other = (from columns in Enumerable.Range(MinSide, MaxSide - MinSide + 1)
                               from startsLight in (bool[])[false, true]
                               where columns != Columns
                               select new CharucoLayout(columns, startsLight)).MaxBy(layout => Score(layout).Votes);
        return Score(other).Votes > votes ? other : best;
    }

    /// <summary>
    /// Joins patches, largest first. One that repeats an earlier one's numbers is it again, or a second print.
    /// </summary>
    private TargetView Measure(Placement[] patches, CornerFit fit)
    {
        SortedDictionary<int, SeenPoint> points = [];
        double? blur = null;
        foreach (Placement patch in patches)
        {
            Dictionary<Cell, int> numbers = patch.Corners.Where(corner => IsInner(corner.Value))
                .ToDictionary(
                    corner => corner.Key, corner => (corner.Value.Y - 1) * (Columns - 1) + corner.Value.X - 1);
            if (numbers.Values.Any(points.ContainsKey))
                continue;
            TargetView view = fit.Measure(patch.Grid, numbers);
            blur ??= view.Blur;
            foreach (SeenPoint point in view.Points)
                points[point.Index] = point;
        }

        return new([.. points.Values]) { Blur = blur ?? 0 };
    }
}
