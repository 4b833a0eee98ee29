using System.Numerics;
using Overlens.Geometry;
using Overlens.Lenses;

namespace Overlens.Displays;

/// <summary>One projector of a display: a camera run backwards.</summary>
public sealed class Projector
{
    /// <summary>Two points are the same place within this share of their distance from the projector.</summary>
    private const float SamePlaceShare = 0.02f;

    private PixelFinder? _finder;

    /// <summary>A projector whose points and weights are still to be filled in.</summary>
    internal Projector(string name, Lens lens, Pose projectorFromWorld)
    {
        (Name, Lens, ProjectorFromWorld, Position) =
            (name, lens, projectorFromWorld, projectorFromWorld.Inverse().Translation);
        (Points, Weights) = (new Vector3[Width * Height], new float[Width * Height]);
    }

    /// <summary>Its name, which its files carry too.</summary>
    public string Name { get; }

    /// <summary>Its lens, at its resolution. If it is mirrored, the lens has the columns in reverse order.</summary>
    public Lens Lens { get; }

    /// <summary>Takes points of the world to the projector's frame.</summary>
    public Pose ProjectorFromWorld { get; }

    /// <summary>Whether its picture arrives mirrored, by a mirror or by its setting for rear projection.</summary>
    public bool IsMirrored { get; internal init; }

    /// <summary>
    /// False if no lens explains it, as by way of a curved mirror. Its points are then as measured, and its lens and
    /// pose only stand in.
    /// </summary>
    public bool HasLens { get; internal init; } = true;

    internal Vec3 Position { get; }

    internal int Width => Lens.Width;

    internal int Height => Lens.Height;

    /// <summary>The surface point of each pixel, top row first; NaN where there is none.</summary>
    internal Vector3[] Points { get; }

    /// <summary>Each pixel's share of the light at its point, linear.</summary>
    internal float[] Weights { get; }

    /// <summary>The point of the surface that a pixel lights, or NaN.</summary>
    public Vec3 PointAt(int x, int y) => Vec3.From(Points[y * Width + x]);

    /// <summary>A pixel's share of the light at its point, from 0 to 1.</summary>
    public double WeightAt(int x, int y) => Weights[y * Width + x];

    /// <summary>From a place in a projector's picture to the same in its lens's, or back.</summary>
    internal static Vec2 Mirror(Vec2 pixel, int width, bool mirrored) =>
        mirrored ? new(width - 1 - pixel.X, pixel.Y) : pixel;

    /// <summary>The direction in the world that its lens gives a pixel.</summary>
    internal Vec3 RayOf(Vec2 pixel) =>
        ProjectorFromWorld.Axes.TransposedTimes(Lens.Unproject(Mirror(pixel, Width, IsMirrored)));

    /// <summary>
    /// The place in its picture that lights a point of the surface; NaN if that is outside it or in shadow.
    /// </summary>
    [MethodImpl(Kernel)]
    internal Vec2 PixelLighting(Vector3 point)
    {
        Vec3 own = ProjectorFromWorld * Vec3.From(point);
        Vec2 pixel = HasLens
            ? Mirror(Lens.Project(own), Width, IsMirrored)
            : (_finder ??= new(Points, Width)).Find(point);
        if (!(pixel.X > -0.5 && pixel.Y > -0.5 && pixel.X < Width - 0.5 && pixel.Y < Height - 0.5))
            return Vec2.None;
        return Vector3.Distance(Points[(int)(pixel.Y + 0.5) * Width + (int)(pixel.X + 0.5)], point)
            < SamePlaceShare * own.Length ? pixel : Vec2.None;
    }

    /// <summary>The bilinear value, at a place in its picture, of numbers that are kept by pixel.</summary>
    [MethodImpl(Inline)]
    internal float Sample(float[] values, Vec2 pixel)
    {
        (float x, float y) =
            ((float)Math.Clamp(pixel.X, 0, Width - 1.001), (float)Math.Clamp(pixel.Y, 0, Height - 1.001));
        int i = (int)y * Width + (int)x;
        (x, y) = (x - (int)x, y - (int)y);
        return float.Lerp(
            float.Lerp(values[i], values[i + 1], x), float.Lerp(values[i + Width], values[i + Width + 1], x), y);
    }
}
