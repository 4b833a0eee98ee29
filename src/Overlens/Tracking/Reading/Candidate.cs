using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;

namespace Overlens.Tracking.Reading;

/// <summary>A square in a frame that may be a marker.</summary>
internal readonly struct Candidate
{
    public readonly LumaView Picture;
    public readonly Lens Lens;
    public readonly SquareView View;
    public readonly Quad Corners;

    /// <summary>Whether the square is lighter just inside its outline than just outside.</summary>
    public readonly bool LightInside;

    public Candidate(LumaView picture, Lens lens, in SquareView view, bool lightInside)
    {
        (Picture, Lens, View, LightInside) = (picture, lens, view, lightInside);
        Corners = new(Pixel(0, 0), Pixel(1, 0), Pixel(1, 1), Pixel(0, 1));
    }

    /// <summary>Pixels between the left and right sides, on average.</summary>
    public double PixelsAcross =>
        2 * Corners.Area / ((Corners[3] - Corners[0]).Length + (Corners[2] - Corners[1]).Length);

    /// <summary>Pixels between the top and bottom sides, on average.</summary>
    public double PixelsDown =>
        2 * Corners.Area / ((Corners[1] - Corners[0]).Length + (Corners[2] - Corners[3]).Length);

    [MethodImpl(Inline)]
    public Vec2 Pixel(double u, double v) => Lens.Project(View.Ray(u, v));

    /// <summary>The brightness at a point of the square, or NaN if that is not in the picture.</summary>
    [MethodImpl(Inline)]
    public float Sample(double u, double v)
    {
        Vec2 pixel = Pixel(u, v);
        return Picture.Contains(pixel, -0.5) ? Picture.Sample(pixel) : float.NaN;
    }

    public Candidate With(in SquareView view) => new(Picture, Lens, view, LightInside);
}
