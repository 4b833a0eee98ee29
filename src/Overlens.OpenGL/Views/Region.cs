using System.Numerics;

namespace Overlens.OpenGL.Views;

/// <summary>A rectangle on a face's plane, with its rim.</summary>
internal readonly record struct Region(Vector2 Low, Vector2 High)
{
    public static Region Empty => new(new(float.MaxValue), new(float.MinValue));

    public bool IsEmpty => !(Low.X <= High.X && Low.Y <= High.Y);

    public Vector2 Size => High - Low;

    public Region Union(Region other) => new(Vector2.Min(Low, other.Low), Vector2.Max(High, other.High));

    public Region Intersect(Region other) => new(Vector2.Max(Low, other.Low), Vector2.Min(High, other.High));

    public bool Overlaps(Region other) => !Intersect(other).IsEmpty;

    public Region Grown(Vector2 margin) => new(Low - margin, High + margin);
}
