using Overlens.Geometry;

namespace Overlens.Lenses;

/// <summary>
/// ARToolKit's lens: a pinhole picture that is then distorted with a centre and scales of its own. Those need not be
/// the pinhole's, so it is a Brown lens that looks at sheared rays, and it ends where that one folds back.
/// </summary>
internal sealed class OffCenterLens : Lens
{
    /// <summary>
    /// In focal lengths, so about a thousandth of a pixel: files keep some numbers in single precision.
    /// </summary>
    private const double NegligibleShear = 1e-6;

    private readonly BrownLens _bend;
    private readonly Mat3 _shear, _unshear;

    /// <summary><paramref name="bend"/> takes sheared rays to the picture at focal length 1.</summary>
    private OffCenterLens(Intrinsics intrinsics, BrownLens bend, in Mat3 shear)
        : base(intrinsics, [.. bend.Coefficients]) => (_bend, _shear, _unshear) = (bend, shear, shear.Inverse());

    /// <summary>The lens that sees a ray where <paramref name="brown"/> sees the sheared one.</summary>
    /// <param name="brown">The distortion, without skew. It is the result if the shear changes nothing.</param>
    /// <param name="shear">Upper triangular, with a positive diagonal that ends in 1.</param>
    /// <returns>Null if the distortion folds back before it reaches the axis.</returns>
    public static Lens? Create(BrownLens brown, in Mat3 shear)
    {
        Mat3 none = Mat3.Identity;
        if ((shear.X - none.X).Length + (shear.Y - none.Y).Length + (shear.Z - none.Z).Length < NegligibleShear)
            return brown;
        if (brown.Project(shear.Z) is not { IsFinite: true } axis)
            return null;

        // The camera matrix is the one that holds near the axis; the bend is the Brown lens with that matrix undone.
        Intrinsics b = brown.Intrinsics;
        Intrinsics k =
            b with { Fx = b.Fx * shear.X.X, Skew = b.Fx * shear.Y.X, Fy = b.Fy * shear.Y.Y, Cx = axis.X, Cy = axis.Y };
        (double fy, double cy) = (b.Fy / k.Fy, (b.Cy - k.Cy) / k.Fy);
        Intrinsics unit =
            new(1, 1, b.Fx / k.Fx, fy, (b.Cx - k.Cx - k.Skew * cy) / k.Fx, cy) { Skew = -k.Skew * fy / k.Fx };
        return new OffCenterLens(k, new(unit, [.. brown.Coefficients]), shear);
    }

    private protected override Vec2 Distort(Vec3 ray) => _bend.Project(_shear * ray);

    private protected override Vec3 Undistort(Vec2 point) => (_unshear * _bend.Unproject(point)).Normalized();

    private protected override Lens With(Intrinsics intrinsics) => new OffCenterLens(intrinsics, _bend, _shear);
}
