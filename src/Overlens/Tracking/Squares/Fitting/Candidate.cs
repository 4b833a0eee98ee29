using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Markers;

namespace Overlens.Tracking.Squares.Fitting;

/// <summary>A square in a frame that may be a marker.</summary>
internal readonly struct Candidate
{
    /// <summary>Pixels: the blur of a fairly sharp camera.</summary>
    public const float UsualBlur = 0.8f;

    public readonly LumaView Picture;
    public readonly Lens Lens;
    public readonly SquareView View;
    public readonly PrintShape Shape;
    public readonly Quad Corners;

    /// <summary>Whether the square is lighter just inside its outline than just outside.</summary>
    public readonly bool LightInside;

    /// <summary>Pixels between the left and right sides, and between the top and bottom ones, on average.</summary>
    public readonly double PixelsAcross, PixelsDown;

    private readonly bool _isTrimmed;

    [MethodImpl(Kernel)]
    public Candidate(LumaView picture, Lens lens, in SquareView view, bool lightInside, in PrintShape shape = default)
    {
        (Picture, Lens, View, LightInside) = (picture, lens, view, lightInside);
        Shape = shape;
        _isTrimmed = shape.HasOffsets;
        Corners = new(Pixel(0, 0), Pixel(1, 0), Pixel(1, 1), Pixel(0, 1));
        PixelsAcross = 2 * Corners.Area / ((Corners[3] - Corners[0]).Length + (Corners[2] - Corners[1]).Length);
        PixelsDown = 2 * Corners.Area / ((Corners[1] - Corners[0]).Length + (Corners[2] - Corners[3]).Length);
    }

    /// <summary>Pixels: a first guess at its blur.</summary>
    public float Blur { get; init; } = UsualBlur;

    /// <summary>Pixels across a cell, the narrower way.</summary>
    public double CellPixels(CellLayout layout) => Math.Min(PixelsAcross, PixelsDown) / layout.CellsPerSide;

    /// <summary>Where a place that is counted in cells lies on the square, given where the outline really is.</summary>
    [MethodImpl(Inline)]
    public Vec2 Point(CellLayout layout, double x, double y)
    {
        var point = new Vec2(layout.Position(x), layout.Position(y));
        return _isTrimmed ? point + Trim(layout.Span, x, y, point) : point;
    }

    [MethodImpl(Inline)]
    public Vec2 Pixel(double u, double v)
    {
        if (Shape.Degree > 0)
            (u, v) = Shape.Bent(u, v);
        return Lens.Project(View.Ray(u, v));
    }

    /// <summary>The brightness at a point of the square, or NaN if that is not in the picture.</summary>
    [MethodImpl(Inline)]
    public float Sample(double u, double v)
    {
        Vec2 pixel = Pixel(u, v);
        return Picture.Contains(pixel, -0.5) ? Picture.Sample(pixel) : float.NaN;
    }

    /// <inheritdoc cref="Sample(double, double)"/>
    [MethodImpl(Inline)]
    public float Sample(Vec2 point) => Sample(point.X, point.Y);

    public Candidate With(in SquareView view, in PrintShape shape) =>
        new(Picture, Lens, view, LightInside, shape) { Blur = Blur };

    /// <inheritdoc cref="SquareView.Turned"/>
    public Candidate Turned(int turns) => turns == 0 ? this : With(View.Turned(turns), Shape.Turned(turns));

    /// <summary>The same square with u and v exchanged.</summary>
    public Candidate Mirrored() =>
        With(new(new Mat3(View.Matrix.Y, View.Matrix.X, View.Matrix.Z)), Shape.Mirrored());

    /// <summary>
    /// The same outline around a border that takes another share of it than the layout's. The square is then the one
    /// that the layout would have around the same cells.
    /// </summary>
    public Candidate WithBorder(CellLayout layout, double share)
    {
        double scale = (1 - 2 * share) / (1 - 2 * layout.Border);
        PrintShape shape = Shape;
        shape.Offsets[PrintShape.AllSides] = (float)((1 / scale - 1) / 2);
        return With(View.Grown((scale - 1) / 2), shape);
    }

    /// <summary>How the offsets move a place: not at all in the code, and fully from the outline on.</summary>
    [MethodImpl(Kernel)]
    private Vec2 Trim(int span, double x, double y, Vec2 point) => new(
        Shape.Offset(1, point.Y) * Math.Clamp(x + 1 - span, 0, 1) - Shape.Offset(3, point.Y) * Math.Clamp(1 - x, 0, 1),
        Shape.Offset(2, point.X) * Math.Clamp(y + 1 - span, 0, 1) - Shape.Offset(0, point.X) * Math.Clamp(1 - y, 0, 1));
}
