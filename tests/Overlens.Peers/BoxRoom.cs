using System.Numerics;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Scenes;

namespace Overlens.Peers;

/// <summary>
/// A room for displays, 4 m wide, 2.5 m high and 6 m long around the origin, and things to show in it.
/// </summary>
public static class BoxRoom
{
    public static Vec3 Half { get; } = new(2, 1.25, 3);

    public static Mesh Walls { get; } = new(
        [.. Enumerable.Range(0, 8)
            .Select(i => Half.ToSingle() * new Vector3((i & 1) * 2 - 1, (i & 2) - 1, (i & 4) / 2 - 1))],
        [0, 1, 3, 0, 3, 2, 4, 6, 7, 4, 7, 5, 0, 4, 5, 0, 5, 1, 2, 3, 7, 2, 7, 6, 0, 2, 6, 0, 6, 4, 1, 5, 7, 1, 7, 3]);

    /// <summary>An equidistant lens of 178° across its width.</summary>
    public static Lens Fisheye(int width, int height)
    {
        double focal = width / double.DegreesToRadians(178);
        return new FisheyeLens(new(width, height, focal, focal, (width - 1) / 2.0, (height - 1) / 2.0));
    }

    /// <summary>The pose of a projector at a place, turned to the right by an angle.</summary>
    public static Pose At(Vec3 place, double degrees = 0) =>
        new Pose(new Vec3(0, double.DegreesToRadians(degrees), 0), place).Inverse();

    /// <summary>Where a ray from within the room meets it.</summary>
    public static Vec3 Hit(Vec3 from, Vec3 ray) => from + ray * Math.Min(
        (Math.CopySign(Half.X, ray.X) - from.X) / ray.X,
        Math.Min((Math.CopySign(Half.Y, ray.Y) - from.Y) / ray.Y, (Math.CopySign(Half.Z, ray.Z) - from.Z) / ray.Z));

    /// <summary>A grey RGBA picture.</summary>
    public static Frame Picture(int width, int height, Func<int, int, double> level)
    {
        var frame = new Frame(width, height, PixelFormat.Rgba);
        Span<uint> pixels = System.Runtime.InteropServices.MemoryMarshal.Cast<byte, uint>(frame.Packed.Span);
        for (int i = 0; i < pixels.Length; i++)
            pixels[i] = 0xFF000000 | 0x010101u * byte.CreateSaturating(level(i % width, i / width) + 0.5);
        return frame;
    }
}
