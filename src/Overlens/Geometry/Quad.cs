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
    public Vec2 this[int corner]
    {
        [MethodImpl(Inline)]
        get => (corner & 2) == 0
            ? (corner & 1) == 0 ? TopLeft : TopRight
            : (corner & 1) == 0 ? BottomRight : BottomLeft;
    }

    /// <summary>
    /// Whether each corner is within a twentieth of the size of the other's, from whichever they start.
    /// </summary>
    internal bool IsAbout(in Quad other)
    {
        double allowed = Area / 400 + 1;
        if ((Center - other.Center).Dot(Center - other.Center) > allowed)
            return false;
        for (int turns = 0; turns < 4; turns++)
        {
            int near = 0;
            while (near < 4 && this[near] - other[near + turns] is var off && off.Dot(off) <= allowed)
                near++;
            if (near == 4)
                return true;
        }

        return false;
    }

    /// <summary>Whether a point is inside, for a convex quad whose corners run clockwise on the screen.</summary>
    internal bool Contains(Vec2 point)
    {
        return !(IsOutside(TopLeft, TopRight) || IsOutside(TopRight, BottomRight)
            || IsOutside(BottomRight, BottomLeft) || IsOutside(BottomLeft, TopLeft));

        [MethodImpl(Inline)]
        bool IsOutside(Vec2 from, Vec2 to) => (to - from).Cross(point - from) < 0;
    }
}
