using Overlens.Geometry;
using Overlens.Imaging;

namespace Overlens.Calibration.Targets;

/// <summary>
/// A chessboard, counted by its inner corners. If its colours tell its ends apart, it starts at a dark square.
/// </summary>
internal sealed class Chessboard : Target
{
    /// <summary>The share of a square's side that is looked at from each edge: short of the middle.</summary>
    private const double Clearance = 0.45;

    private readonly GridLayout _layout;

    public Chessboard(int columns, int rows, double side)
        : base(columns, rows, side)
    {
        _layout = new(columns, rows, Checkered: true);
        (Points, Symmetries) = (_layout.Points(side), _layout.Symmetries());
    }

    public override IReadOnlyList<Vec3> Points { get; }

    internal override IReadOnlyList<int[]> Symmetries { get; }

    private protected override string Kind => "chessboard";

    public override TargetView Find(Frame picture)
    {
        using var levels = new Levels(picture);
        return _layout.Find(
            new CornerSearch(levels, Clearance).Grids(_layout.Count), levels, Kind,
            new CornerFit(levels, Clearance).Measure);
    }
}
