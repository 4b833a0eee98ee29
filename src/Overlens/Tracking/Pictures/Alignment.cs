using Overlens.Geometry;
using Overlens.Lenses;

namespace Overlens.Tracking.Pictures;

/// <summary>A picture's view as its patches give it, and how well they bear that out.</summary>
internal struct Alignment
{
    public PlaneView View;

    /// <summary>The frame's level that the patches were matched at.</summary>
    public int Level;

    /// <summary>Patches that should have shown, and those that did where the view has them.</summary>
    public int Tried, Agreed;

    /// <summary>The same in the picture's middle, which is where cards of one deck differ.</summary>
    public int TriedWithin, AgreedWithin;

    /// <summary>The mean correlation of those that agreed.</summary>
    public double Likeness;

    /// <summary>The box on the picture around them.</summary>
    public Vec2 Low, High;

    /// <summary>Pixels of the level by which they moved from the view before, as a root mean square.</summary>
    public double Movement;

    /// <summary>The standard deviation of the worst corner of that box in pixels.</summary>
    public double Noise;

    /// <summary>That of the picture's own worst corner, as a share of the picture's size.</summary>
    public double Doubt;

    /// <summary>The side in pixels of a square with about the area that is in the frame.</summary>
    public double Pixels;

    /// <summary>How far it is from a rigid print's shape and a close fit. That counts as disagreement does.</summary>
    public double Strain;

    /// <summary>The blur that suits the patches.</summary>
    public float Blur;

    public readonly double Agreement => Agreed / (Tried + 1.0);

    /// <summary>Of two pictures in one place, the one with more is there.</summary>
    public readonly double Merit => (Agreement - Strain) * Likeness;

    /// <summary>Whether so much shows that neither chance nor another card of its deck could look like it.</summary>
    public readonly bool IsSure => Agreed >= 12 && Doubt < 0.012
        && Agreement - Strain >= (Agreed >= 100 ? 0.42 : Agreed >= 40 ? 0.5 : 0.62)
        && AgreedWithin >= 0.35 * (TriedWithin - 1);

    /// <summary>Whether enough shows for one that was there a moment ago.</summary>
    public readonly bool IsLikely => Agreed >= 8 && Agreement >= (Agreed >= 20 ? 0.25 : 0.4) && Doubt < 0.02;

    /// <summary>The middle of the box, as a ray.</summary>
    private readonly Vec3 Center => View.Ray((Low + High) * 0.5);

    /// <summary>A corner of the box, clockwise from the top left.</summary>
    public readonly Vec2 Corner(int corner) => new(corner is 1 or 2 ? High.X : Low.X, corner < 2 ? Low.Y : High.Y);

    /// <summary>Pixels from where another view has the box's corners, at most.</summary>
    public readonly double Distance(in PlaneView other, Lens lens)
    {
        double most = 0;
        for (int i = 0; i < 4; i++)
        {
            double way = (lens.Project(other.Ray(Corner(i))) - lens.Project(View.Ray(Corner(i)))).Length;
            most = way > most ? way : most;
        }

        return most;
    }

    /// <summary>Whether another is about as large, and one's box has the other's middle: one print is both.</summary>
    public readonly bool Coincides(in Alignment other) =>
        (Holds(other.Center) || other.Holds(Center)) && Pixels / other.Pixels is > 0.5 and < 2;

    private readonly bool Holds(Vec3 ray) => PlaneView.Meet(View.Matrix.Inverse(), ray) is var point
        && point.X > Low.X && point.Y > Low.Y && point.X < High.X && point.Y < High.Y;
}
