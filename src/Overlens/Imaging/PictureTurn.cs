using Overlens.Geometry;

namespace Overlens.Imaging;

/// <summary>
/// One of the eight ways from a picture as it is stored to the picture as it is shown: rows and columns change places
/// first, and then the result is mirrored. A quarter turn clockwise is a swap and a flip of x.
/// </summary>
internal readonly record struct PictureTurn(bool Swaps, bool FlipsX, bool FlipsY)
{
    /// <summary>In the order of EXIF's orientations, which count from 1.</summary>
    private static readonly PictureTurn[] ByExif =
    [
        new(false, false, false), new(false, true, false), new(false, true, true), new(false, false, true),
        new(true, false, false), new(true, true, false), new(true, true, true), new(true, false, true),
    ];

    public static PictureTurn None => default;

    /// <summary>EXIF's number for it, 1 to 8.</summary>
    public int Exif => Array.IndexOf(ByExif, this) + 1;

    public PictureTurn Inverse => Swaps ? new(true, FlipsY, FlipsX) : this;

    public static PictureTurn FromExif(int orientation) => ByExif[orientation - 1];

    /// <summary>This turn, and then another.</summary>
    public PictureTurn Then(PictureTurn next) => next.Swaps
        ? new(!Swaps, FlipsY ^ next.FlipsX, FlipsX ^ next.FlipsY)
        : new(Swaps, FlipsX ^ next.FlipsX, FlipsY ^ next.FlipsY);

    /// <summary>A picture's size after the turn, or before it.</summary>
    public (int Width, int Height) Size(int width, int height) => Swaps ? (height, width) : (width, height);

    /// <summary>A step across the picture, as it points after the turn.</summary>
    public Vec2 Step(Vec2 step)
    {
        (double x, double y) = Swaps ? (step.Y, step.X) : (step.X, step.Y);
        return new(FlipsX ? -x : x, FlipsY ? -y : y);
    }

    /// <summary>A direction in the camera's frame, whose x and y go with the picture.</summary>
    public Vec3 Ray(Vec3 ray)
    {
        (double x, double y) = Step(new(ray.X, ray.Y));
        return new(x, y, ray.Z);
    }

    /// <summary>Where a pixel goes, in a picture that has this size before the turn.</summary>
    public Vec2 Pixel(Vec2 pixel, int width, int height)
    {
        (int across, int down) = Size(width, height);
        return Step(pixel) + new Vec2(FlipsX ? across - 1 : 0, FlipsY ? down - 1 : 0);
    }
}
