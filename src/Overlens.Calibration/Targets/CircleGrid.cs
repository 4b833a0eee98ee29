using Overlens.Geometry;
using Overlens.Imaging;

namespace Overlens.Calibration.Targets;

/// <summary>Dark discs on light paper or light ones on dark, in a square grid or in OpenCV's asymmetric one.</summary>
internal sealed class CircleGrid : Target
{
    /// <summary>
    /// A printed disc's radius as a share of the step to its nearest neighbour. Any other is found too.
    /// </summary>
    private const double PrintedSize = 0.25;

    private readonly GridLayout _layout;

    public CircleGrid(int columns, int rows, double spacing, bool staggered)
        : base(columns, rows, spacing)
    {
        _layout = new(columns, rows, staggered);
        (Points, Symmetries) = (_layout.Points(spacing), _layout.Symmetries());
    }

    public override IReadOnlyList<Vec3> Points { get; }

    /// <summary>Metres.</summary>
    public double PrintedRadius => PrintedSize * Spacing * (_layout.Staggered ? Math.Sqrt(2) : 1);

    internal override bool HasDiscs => true;

    internal override IReadOnlyList<int[]> Symmetries { get; }

    private protected override string Kind => _layout.Staggered ? "acircles" : "circles";

    public override TargetView Find(Frame picture)
    {
        TargetView? best = null;
        foreach (TargetView view in Attempts(picture))
        {
            if (view.Points.Count == Points.Count)
                return view;
            if (best is null || (view.Points.Count, view.Glimpsed).CompareTo((best.Points.Count, best.Glimpsed)) > 0)
                best = view;

            // A whole grid of another size is no matter of grain.
            if (view.OtherSize is not null)
                return view;
        }

        return best!;
    }

    /// <summary>
    /// The picture as it is, then its negative, and both ever more smoothed, which takes grain and glints out.
    /// </summary>
    private IEnumerable<TargetView> Attempts(Frame picture)
    {
        yield return FindDark(picture);
        using Frame copy = picture.ConvertTo(PixelFormat.Gray8);
        Retouch.Negate(copy);
        yield return FindDark(copy);
        foreach (int radius in _layout.IsTelling ? (int[])[1, 3] : [])
        {
            Retouch.Smooth(copy, radius);
            for (int side = 0; side < 2; side++)
            {
                // Smoothing makes discs of anything, so only the right grid is worth telling of.
                Retouch.Negate(copy);
                if (FindDark(copy) is { Points.Count: > 0 } view)
                    yield return view;
            }
        }
    }

    private TargetView FindDark(Frame picture)
    {
        using var levels = new Levels(picture);
        return _layout.Find(
            new DiscSearch(levels).Grids(_layout.Count), levels, "grid of circles", new DiscFit(levels).Measure);
    }
}
