using Overlens.Geometry;

namespace Overlens.Media.Comics;

/// <summary>An upright rectangle on a sheet, in millimetres.</summary>
internal readonly record struct Box(double Left, double Top, double Width, double Height)
{
    public double Right => Left + Width;

    public double Bottom => Top + Height;

    public Vec2 Corner => new(Left, Top);

    public Vec2 Size => new(Width, Height);

    public Vec2 Centre => Corner + Size * 0.5;

    public Vec2[] Outline => [Corner, new(Right, Top), new(Right, Bottom), new(Left, Bottom)];

    public Box Grown(double by) => new(Left - by, Top - by, Width + 2 * by, Height + 2 * by);

    public bool Contains(Vec2 point) => point.X > Left && point.X < Right && point.Y > Top && point.Y < Bottom;

    public bool Overlaps(Box other) =>
        Left < other.Right && other.Left < Right && Top < other.Bottom && other.Top < Bottom;

    /// <summary>The shares of a picture's width and height that show when it covers the box undistorted.</summary>
    public Vec2 Shown(double aspect) => new(Math.Min(1, Width / Height / aspect), Math.Min(1, aspect * Height / Width));
}
