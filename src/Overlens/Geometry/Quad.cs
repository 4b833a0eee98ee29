namespace Overlens.Geometry;

/// <summary>A printed square's corners as seen in a picture, in pixels, named as on the print.</summary>
/// <param name="TopLeft">Corner 0.</param>
/// <param name="TopRight">Corner 1.</param>
/// <param name="BottomRight">Corner 2.</param>
/// <param name="BottomLeft">Corner 3.</param>
public readonly record struct Quad(Vec2 TopLeft, Vec2 TopRight, Vec2 BottomRight, Vec2 BottomLeft)
{
    internal Vec2 Center => (TopLeft + TopRight + BottomRight + BottomLeft) * 0.25;

    internal double Area => Math.Abs((BottomRight - TopLeft).Cross(BottomLeft - TopRight)) / 2;

    /// <summary>A corner by its number, which wraps around.</summary>
    public Vec2 this[int corner] => (corner & 3) switch
    {
        0 => TopLeft,
        1 => TopRight,
        2 => BottomRight,
        _ => BottomLeft,
    };

    /// <summary>Whether a point is inside, for a convex quad whose corners run clockwise on the screen.</summary>
    internal bool Contains(Vec2 point)
    {
        for (int side = 0; side < 4; side++)
        {
            if ((this[side + 1] - this[side]).Cross(point - this[side]) < 0)
                return false;
        }

        return true;
    }
}
