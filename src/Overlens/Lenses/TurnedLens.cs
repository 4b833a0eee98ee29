using Overlens.Geometry;

namespace Overlens.Lenses;

/// <summary>
/// A pinhole that looks another way than along z, so that several views can share one frame and its light.
/// </summary>
/// <param name="intrinsics">The picture's size and camera matrix.</param>
/// <param name="axes">The picture's right, down and forward.</param>
internal sealed class TurnedLens(Intrinsics intrinsics, Mat3 axes) : Lens(intrinsics, [])
{
    private protected override Vec2 Distort(Vec3 ray) =>
        axes.TransposedTimes(ray) is { Z: > 0 } own ? new Vec2(own.X, own.Y) * (1 / own.Z) : Vec2.None;

    private protected override Vec3 Undistort(Vec2 point) => axes * new Vec3(point.X, point.Y, 1).Normalized();

    private protected override Lens With(Intrinsics intrinsics) => new TurnedLens(intrinsics, axes);
}
