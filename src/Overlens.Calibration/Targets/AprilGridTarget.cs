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

    /// <summary>Each corner is the middle of a little chessboard whose squares are as wide as the gaps.</summary>
    private TargetView Measure(Tag[] tags, Levels picture)
    {
        var fit = new CornerFit(picture, Clearance * Math.Min(AprilGrid.Border / Grid.GapShare, 1));
        List<TargetView> corners = [];
        foreach (Tag tag in tags)
        {
            for (int corner = 0; corner < 4; corner++)
            {
                (Vec2 place, Cell middle, var lattice) = (SquareView.CornerOfSquare(corner), new(corner % 2, 0), new Lattice());
                foreach (Cell step in Cell.Steps.Append(default))
                    lattice.Nodes[middle + step] = new(tag.At(place + new Vec2(step.X, step.Y) * Grid.GapShare), 0);
                (int x, int y) = (2 * (tag.Id % Columns) + (int)place.X, 2 * (Rows - 1 - tag.Id / Columns) + (int)place.Y);
                corners.Add(fit.Measure(lattice, new() { [middle] = y * 2 * Columns + x }));
            }
        }

        return new([.. corners.SelectMany(corner => corner.Points).OrderBy(point => point.Index)])
        {
            Blur = Median.Of([.. corners.Select(corner => corner.Blur)]),
        };
    }

    /// <summary>A tag's id, and the homography from its square to pixels.</summary>
    private sealed record Tag(int Id, Mat3 ToPicture)
    {
        private readonly Mat3 _toSquare = ToPicture.Inverse();

        public static Tag? Of(Marker marker) =>
            SquareView.FromCorners([.. Enumerable.Range(0, 4).Select(i => Lifted(marker.Corners[i]))]) is { } view
                ? new(marker.Id, view.Matrix)
                : null;

        public Vec2 At(Vec2 place) => Flat(ToPicture * Lifted(place));

        public Vec2 ToSquare(Vec2 pixel) => Flat(_toSquare * Lifted(pixel));

        private static Vec3 Lifted(Vec2 p) => new(p.X, p.Y, 1);

        private static Vec2 Flat(Vec3 p) => p.Z > 0 ? new(p.X / p.Z, p.Y / p.Z) : Vec2.None;
    }
}
