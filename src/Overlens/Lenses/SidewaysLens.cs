using Overlens.Geometry;
using Overlens.Imaging;

namespace Overlens.Lenses;

/// <summary>
/// Another lens with its picture turned or mirrored, where its own model can't say that. A skew, for one, would have
/// to go below the camera matrix's diagonal after a quarter turn.
/// </summary>
internal sealed class SidewaysLens(Lens lens, PictureTurn turn) : Lens(lens.Intrinsics.Turned(turn), [])
{
    private protected override Vec2 Distort(Vec3 ray)
    {
        Intrinsics k = Intrinsics;
        Vec2 pixel = turn.Pixel(lens.Project(turn.Inverse.Ray(ray)), lens.Width, lens.Height);
        double y = (pixel.Y - k.Cy) / k.Fy;
        return new((pixel.X - k.Cx - k.Skew * y) / k.Fx, y);
    }

    private protected override Vec3 Undistort(Vec2 point)
    {
        Intrinsics k = Intrinsics;
        var pixel = new Vec2(k.Fx * point.X + k.Skew * point.Y + k.Cx, k.Fy * point.Y + k.Cy);
        return turn.Ray(lens.Unproject(turn.Inverse.Pixel(pixel, Width, Height)));
    }

    private protected override Lens With(Intrinsics intrinsics)
    {
        (int width, int height) = turn.Size(intrinsics.Width, intrinsics.Height);
        return new SidewaysLens(lens.Scaled(width, height), turn);
    }
}
