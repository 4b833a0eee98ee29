using System.Numerics;
using CsCheck;
using OpenCvSharp;
using Overlens.Geometry;

namespace Overlens.Tests.Geometry;

public class PoseTests
{
    private static readonly Gen<Vec3> Points =
        Gen.Select(Gen.Double[-2, 2], Gen.Double[-2, 2], Gen.Double[-2, 2], (x, y, z) => new Vec3(x, y, z));

    private static readonly Gen<Vec3> Axes = Gen.OneOf(
        Points.Where(p => p.Length > 0.1),
        Gen.OneOf<Vec3>(new Vec3(1, 0, 0), new(0, -1, 0), new(0, 0, 1), new(1, 1, 0), new(1, -1, 1)))
        .Select(p => p.Normalized());

    private static readonly Gen<double> Angles = Gen.OneOf(
        Gen.Double[0, 3.14],
        Gen.Int[1, 12].Select(digits => Math.PI - Math.Pow(10, -digits)),
        Gen.Int[1, 12].Select(digits => Math.Pow(10, -digits)));

    private static readonly Gen<Vec3> Rotations = Gen.Select(Axes, Angles, (axis, angle) => axis * angle);
    private static readonly Gen<Pose> Poses = Gen.Select(Rotations, Points, (r, t) => new Pose(r, t));

    [Fact]
    public void AxesAreThoseOfRodrigues() => Rotations.SampleSeeded(500, rotation =>
    {
        Cv2.Rodrigues([rotation.X, rotation.Y, rotation.Z], out double[,] m, out _);
        Mat3 axes = new Pose(rotation, default).Axes;
        AssertNear(new(m[0, 0], m[1, 0], m[2, 0]), axes.X);
        AssertNear(new(m[0, 1], m[1, 1], m[2, 1]), axes.Y);
        AssertNear(new(m[0, 2], m[1, 2], m[2, 2]), axes.Z);
    });

    [Fact]
    public void RotationComesBackAlsoNearZeroAndPi() =>
        Rotations.SampleSeeded(1000, rotation => AssertNear(rotation, new Pose(rotation, default).Rotation));

    [Fact]
    public void HalfTurnComesBackAboutEitherEndOfItsAxis() => Axes.SampleSeeded(200, axis =>
        Assert.Equal(Math.PI, Math.Abs(new Pose(axis * Math.PI, default).Rotation.Dot(axis)), 1e-12));

    [Fact]
    public void TurnPastPiComesBackTheShortWay() =>
        AssertNear(new(0, 4 - Math.Tau, 0), new Pose(new Vec3(0, 4, 0), default).Rotation);

    [Fact]
    public void ChainAndInverseMovePointsAsTheySay() => Gen.Select(Poses, Poses, Points).SampleSeeded(300, sample =>
    {
        (Pose a, Pose b, Vec3 point) = sample;
        AssertNear(a * (b * point), a * b * point);
        AssertNear(point, a.Inverse() * (a * point));
        AssertNear(a * point, Vec3.From(Vector3.Transform(point.ToSingle(), a.ToMatrix())), 1e-5);
    });

    [Fact]
    public void AngleToIsTheTurnBetweenPoses() => Gen.Select(Poses, Rotations).SampleSeeded(200, sample =>
    {
        (Pose pose, Vec3 turn) = sample;
        Assert.Equal(turn.Length, pose.AngleTo(pose * new Pose(turn, default)), 1e-12);
    });

    [Fact]
    public void FacingIsARotationOntoTheDirection() => Axes.SampleSeeded(200, direction =>
    {
        Mat3 facing = Mat3.Facing(direction);
        AssertNear(direction, facing * new Vec3(0, 0, 1));
        AssertNear(new(1, 2, 3), facing.TransposedTimes(facing * new Vec3(1, 2, 3)));
        Assert.Equal(1, facing.Determinant, 1e-12);
    });

    [Fact]
    public void InverseUndoesAnyRegularMatrix() => Gen.Select(Points, Points, Points, (x, y, z) => new Mat3(x, y, z))
        .Where(m => Math.Abs(m.Determinant) > 0.1)
        .SampleSeeded(200, m => AssertNear(new(1, 2, 3), m.Inverse() * (m * new Vec3(1, 2, 3)), 1e-10));

    private static void AssertNear(Vec3 expected, Vec3 actual, double tolerance = 1e-12) =>
        Assert.True((expected - actual).Length <= tolerance, $"Expected {expected}, but got {actual}.");
}
