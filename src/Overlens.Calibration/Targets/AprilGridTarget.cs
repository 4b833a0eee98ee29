using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Markers;
using Overlens.Tracking;
using static System.FormattableString;

namespace Overlens.Calibration.Targets;

/// <summary>
/// Kalibr's board, counted by its tags. The marker tracker reads them, and as each corner touches a black square, it is
/// then measured as a chessboard's. Any part of it may be in view.
/// </summary>
internal sealed class AprilGridTarget : Target
{
    /// <summary>Shares of the pitch: how far from its place a neighbour may seem through an unknown lens.</summary>
    private const double Tolerance = 0.4;

    /// <summary>The share of a tag's black border, or of a gap if that is narrower, that is looked at.</summary>
    private const double Clearance = 0.7;

    /// <summary>Pairs of tags that must speak for another size before it is believed.</summary>
    private const int LeastDissent = 3;

    public AprilGridTarget(AprilGrid grid)
        : base(grid.Columns, grid.Rows, grid.Size * (1 + grid.GapShare))
    {
        Grid = grid;
        Points =
        [
            .. from y in Enumerable.Range(0, 2 * Rows)
               from x in Enumerable.Range(0, 2 * Columns)
               select new Vec3(x / 2, y / 2, 0) * Spacing + new Vec3(x % 2, y % 2, 0) * grid.Size,
        ];
        Symmetries = [[.. Enumerable.Range(0, Points.Count)]];
    }

    public AprilGrid Grid { get; }

    public override IReadOnlyList<Vec3> Points { get; }

    internal override IReadOnlyList<int[]> Symmetries { get; }

    private protected override string Kind => "aprilgrid";

    public override TargetView Find(Frame picture)
    {
        using var tracker = new Tracker(null, [new(AprilGrid.Family)], new() { Independent = true, Threads = 1 });
        Tag[] tags = [.. tracker.Track(picture).ToArray().Select(Tag.Of).OfType<Tag>()];
        (Tag Tag, Tag Next)[] across = Neighbours(tags, new(1, 0)), up = Neighbours(tags, new(0, -1));
        (int columns, int votes) = up.CountBy(pair => pair.Next.Id - pair.Tag.Id).Where(tally => tally.Key >= MinSide)
            .DefaultIfEmpty(new(Columns, 0)).MaxBy(tally => (tally.Value, tally.Key == Columns));

        // A tag counts only beside one that belongs there, which a misread or a loose one is not.
        Tag[] placed =
        [
            .. across.Where(pair => pair.Next.Id == pair.Tag.Id + 1 && pair.Next.Id % columns > 0)
                .Concat(up.Where(pair => pair.Next.Id == pair.Tag.Id + columns))
                .SelectMany(pair => (Tag[])[pair.Tag, pair.Next]).Distinct(),
        ];
        if (placed.Length == 0)
            return new([], "no AprilGrid was found");
        int rows = placed.Max(tag => tag.Id) / columns + 1;
        if (columns != Columns || rows > Rows)
        {
            return votes < LeastDissent
                ? new([], "too little of the AprilGrid was found")
                : new([], Invariant($"the AprilGrid has {columns}x{rows} tags")) { OtherSize = (columns, rows) };
        }

        if (placed.DistinctBy(tag => tag.Id).Count() < placed.Length)
            return new([], "two AprilGrids are in view");
        using var levels = new Levels(picture);
        return Measure(placed, levels) is { Points.Count: > 0 } view
            ? view
            : new([], "the AprilGrid's corners are too unclear to measure, or touch no black squares");
    }

    internal override string Spec(int columns, int rows) =>
        Invariant($"{Kind}:{columns}x{rows}:{Millimetres(Grid.Size)}:{Grid.GapShare}");

    private (Tag Tag, Tag Next)[] Neighbours(Tag[] tags, Vec2 way) =>
    [
        .. from tag in tags
           from next in tags
           let step = (tag.ToSquare(next.At(new(0.5, 0.5))) - new Vec2(0.5, 0.5)) * (1 / (1 + Grid.GapShare))
           where (step - way).Length < Tolerance
           select (tag, next),
    ];

    /// <summary>
    /// Each corner is the middle of a little chessboard whose squares are as wide as the gaps. The second pass knows
    /// better how its lines bend.
    /// </summary>
    private TargetView Measure(Tag[] tags, Levels picture)
    {
        var fit = new CornerFit(picture, Clearance * Math.Min(AprilGrid.Border / Grid.GapShare, 1));
        Dictionary<Cell, Vec2> corners = [];
        foreach (Tag tag in tags)
        {
            for (int i = 0; i < 4; i++)
                corners[new(2 * (tag.Id % Columns) + i % 2, 2 * (Rows - 1 - tag.Id / Columns) + i / 2)] =
                    tag.At(new(i % 2, i / 2));
        }

        List<TargetView> measured = [];
        for (int pass = 0; pass < 2; pass++)
        {
            measured.Clear();
            foreach (Cell corner in corners.Keys.ToArray())
            {
                var lattice = new Lattice();
                foreach (Cell step in Cell.Steps)
                    lattice.Nodes[corner + step] = new(Along(corners, corner, step), 0);
                lattice.Nodes[corner] = new(corners[corner], 0);
                measured.Add(fit.Measure(lattice, new() { [corner] = corner.Y * 2 * Columns + corner.X }));
                corners[corner] = lattice[corner];
            }
        }

        return new([.. measured.SelectMany(corner => corner.Points).OrderBy(point => point.Index)])
        {
            Blur = Median.Of([.. measured.Select(corner => corner.Blur)]),
        };
    }

    /// <summary>
    /// A gap's width from a corner, on the curve through it and the two others on its line that are nearest.
    /// </summary>
    private Vec2 Along(Dictionary<Cell, Vec2> corners, Cell corner, Cell step)
    {
        double Place(Cell cell) => (cell.X / 2 * (1 + Grid.GapShare) + cell.X % 2) * step.X
            + (cell.Y / 2 * (1 + Grid.GapShare) + cell.Y % 2) * step.Y;

        Cell[] line = [.. ((int[])[0, 1, -1, 2, -2]).Select(count => corner + new Cell(count * step.X, count * step.Y))
            .Where(corners.ContainsKey).Take(3)];
        double at = Place(corner) + Grid.GapShare;
        return line.Aggregate(default(Vec2), (sum, cell) => sum + corners[cell] * line.Where(other => other != cell)
            .Aggregate(1.0, (weight, other) => weight * (at - Place(other)) / (Place(cell) - Place(other))));
    }

    /// <summary>A tag's id, and the homography from its square to pixels.</summary>
    private sealed record Tag(int Id, Mat3 ToPicture)
    {
        private readonly Mat3 _toSquare = ToPicture.Inverse();

        public static Tag? Of(Marker marker) =>
            SquareView.FromCorners(
                [.. Enumerable.Range(0, 4).Select(i => Lifted(Rounded(marker.Corners[i])))]) is { } view
                ? new(marker.Id, view.Matrix)
                : null;

        public Vec2 At(Vec2 place) => Flat(ToPicture * Lifted(place));

        public Vec2 ToSquare(Vec2 pixel) => Flat(_toSquare * Lifted(pixel));

        /// <summary>The tracker's last digits depend on the processor, and a calibration should not.</summary>
        private static Vec2 Rounded(Vec2 p) => new(Math.Round(p.X, 1), Math.Round(p.Y, 1));

        private static Vec3 Lifted(Vec2 p) => new(p.X, p.Y, 1);

        private static Vec2 Flat(Vec3 p) => p.Z > 0 ? new(p.X / p.Z, p.Y / p.Z) : Vec2.None;
    }
}
