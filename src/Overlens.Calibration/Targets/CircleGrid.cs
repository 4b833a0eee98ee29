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
        TargetView dark = FindDark(picture);
        if (dark.Points.Count > 0)
            return dark;
        using Frame negative = picture.ConvertTo(PixelFormat.Gray8);
        foreach (ref byte gray in negative.Packed.Span)
            gray = (byte)~gray;
        TargetView light = FindDark(negative);
        return light.Points.Count > 0 || light.Glimpsed > dark.Glimpsed ? light : dark;
    }

    private TargetView FindDark(Frame picture)
    {
        using var levels = new Levels(picture);
        return _layout.Find(
            new DiscSearch(levels).Grids(_layout.Count), levels, "grid of circles", new DiscFit(levels).Measure);
    }
}
