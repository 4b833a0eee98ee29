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
    /// <summary>Markers that must agree. One alone may be misread.</summary>
    private const int LeastVotes = 2;

    /// <summary>Corners: a pose needs four.</summary>
    private const int LeastCorners = 4;

    /// <summary>Markers that must speak for another size before it is believed.</summary>
    private const int LeastDissent = 4;

    private readonly string _familySpec;

    /// <param name="columns">Squares a row.</param>
    /// <param name="rows">Rows of squares.</param>
    /// <param name="side">A square's side in metres.</param>
    /// <param name="markerSide">A marker's.</param>
    /// <param name="family">The markers, black-bordered and enough of them.</param>
    /// <param name="familySpec">The family's name or path.</param>
    /// <param name="legacy">Whether the board is known to have the layout of OpenCV before 4.6.</param>
    public CharucoBoard(int columns, int rows, double side, double markerSide, CodeFamily family, string familySpec, bool legacy)
        : base(columns, rows, side)
    {
        (MarkerSide, Family, _familySpec, Layout) = (markerSide, family, familySpec, new(columns, legacy && rows % 2 == 0));
        Points = [.. new GridLayout(columns - 1, rows - 1).Points(side).Select(point => point + new Vec3(side, side, 0))];
        Symmetries = [[.. Enumerable.Range(0, Points.Count)]];
    }

    public override IReadOnlyList<Vec3> Points { get; }

    public double MarkerSide { get; }

    public CodeFamily Family { get; }

    public CharucoLayout Layout { get; }

    internal override IReadOnlyList<int[]> Symmetries { get; }

    private protected override string Kind => "charuco";

    public override TargetView Find(Frame picture)
    {
        using var levels = new Levels(picture);
        double share = MarkerSide / Spacing, clearance = (1 - share) / 2, blur = 0;
        var failure = new TargetView([], "no ChArUco board was found");
        SortedDictionary<int, SeenPoint> points = [];
        foreach (Lattice grid in new CornerSearch(levels, clearance).Grids(Points.Count))
        {
            if (grid.Nodes.Count < LeastCorners)
                continue;
            List<SquareMarker> markers = new SquareReader(levels, Family, share).Read(grid);
            if (Place(markers) is not { } placement)
            {
                if (2 * grid.Nodes.Count > Points.Count)
                    failure = new([], $"the board's markers can't be read as {Family}");
                continue;
            }

            // A corner has the coordinates of the square below and to the right of it.
            Dictionary<Cell, int> numbers = grid.Nodes.Keys
                .Select(cell => (Cell: cell, At: placement.Corner(cell)))
                .Where(corner => corner.At is { X: > 0, Y: > 0 } && corner.At.X < Columns && corner.At.Y < Rows)
                .ToDictionary(corner => corner.Cell, corner => (corner.At.Y - 1) * (Columns - 1) + corner.At.X - 1);
            if (placement.Layout.Columns != Columns || grid.Nodes.Count - numbers.Count > 1)
            {
                if (placement.Votes >= LeastDissent)
                    return OfAnotherSize(grid, placement, levels);
                continue;
            }

            // A patch that repeats an earlier one's numbers is that patch again, or a second print.
            if (numbers.Values.Any(points.ContainsKey))
                continue;
            TargetView patch = new CornerFit(levels, clearance).Measure(grid, numbers);
            blur = patch.Points.Count > points.Count ? patch.Blur : blur;
            foreach (SeenPoint point in patch.Points)
                points[point.Index] = point;
            if (Points.Count - points.Count < LeastCorners)
                break;
        }

        return points.Count >= LeastCorners ? new([.. points.Values]) { Blur = blur } : failure;
    }

    internal override string Spec(int columns, int rows) =>
        $"{base.Spec(columns, rows)}:{Millimetres(MarkerSide)}:{_familySpec}{(Layout.StartsLight ? ":legacy" : "")}";

    private static TargetView OfAnotherSize(Lattice grid, Placement placement, Levels picture)
    {
        (Cell low, Cell size) = Cell.Bounds([.. grid.Nodes.Keys.Select(placement.Corner)]);
        (int columns, int rows) = (placement.Layout.Columns, size.Y + 1);
        return low == new Cell(1, 1) && size.X == columns - 1 && grid.EndsWithin(picture)
            ? new([], Invariant($"the ChArUco board has {columns}x{rows} squares")) { OtherSize = (columns, rows) }
            : new([], "the ChArUco board has another size");
    }

    /// <summary>The placement that most markers agree on, among boards of all widths. The spec's own wins a tie.</summary>
    private Placement? Place(List<SquareMarker> markers)
    {
        if (markers.Count < LeastVotes)
            return null;
        Placement best = Vote(markers, Layout);
        IEnumerable<CharucoLayout> others =
            from columns in Enumerable.Range(MinSide, MaxSide - MinSide + 1).Prepend(Columns)
            from startsLight in (bool[])[false, true]
            select new CharucoLayout(columns, startsLight);
        foreach (CharucoLayout layout in others.TakeWhile(_ => best.Votes < markers.Count))
        {
            if (Vote(markers, layout) is var other && other.Votes > best.Votes)
                best = other;
        }

        return best.Votes >= LeastVotes && 2 * best.Votes > markers.Count ? best : null;
    }

    private static Placement Vote(List<SquareMarker> markers, CharucoLayout layout)
    {
        // A turned marker's own top left corner is another of its square's.
        Cell[] corners = [default, Cell.Right, new(1, 1), Cell.Down];
        ((int turns, Cell shift), int votes) = markers
            .CountBy(marker => (-marker.Turns, layout.Square(marker.Id) - (marker.Square + corners[marker.Turns]).Turned(-marker.Turns)))
            .MaxBy(tally => tally.Value);
        return new(layout, turns, shift, votes);
    }

    /// <summary>How a grid lies on a board.</summary>
    private sealed record Placement(CharucoLayout Layout, int Turns, Cell Shift, int Votes)
    {
        public Cell Corner(Cell inGrid) => inGrid.Turned(Turns) + Shift;
    }
}
