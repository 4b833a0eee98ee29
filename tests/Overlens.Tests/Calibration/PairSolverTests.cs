using Overlens.Calibration;
using Overlens.Geometry;
using Overlens.Peers;
using Overlens.Tests.Formats;
using static Overlens.Tests.Calibration.KnownLenses;

namespace Overlens.Tests.Calibration;

public class PairSolverTests
{
    private static readonly Pose RightFromLeft = new(new Vec3(0.02, 0.15, -0.03), new(-0.12, 0.004, 0.01));
    private static readonly TargetSweep Left = new(Board, Named("webcam")), Right = new(Board, Named("wide"), Seed: 2);

    private readonly TargetView[] _left, _right;

    public PairSolverTests()
    {
        Pose[] poses =
            [.. Left.Poses()
                .Where(pose => Board.Points.All(point => Right.Sees(RightFromLeft * (pose * point)))).Take(14)];
        _left = Left.Views(poses, noise: 0.02);
        _right = Right.Views(poses.Select(pose => RightFromLeft * pose), noise: 0.02);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void UnlikeCamerasAreJoinedHoweverTheTargetIsNumbered(int turnedEvery)
    {
        int[] turn = Board.Symmetries[1];
        StereoFit pair = Join(_right.Select((view, i) => i % turnedEvery > 0
            ? view
            : new([.. view.Points.Select(point => point with { Index = turn[point.Index] })])));
        Assert.Equal(14, pair.Pairs);
        AssertTrue(pair);
    }

    [Fact]
    public void PairsFromDifferentMomentsAreLeftOut()
    {
        (_right[3], _right[9], _right[5]) = (_right[9], _right[3], new([], "no chessboard was found"));
        StereoFit pair = Join(_right);
        Assert.Equal(11, pair.Pairs);
        Assert.Equal([3, 9], pair.Left.LeftOut.Keys);
        Assert.Equal([3, 5, 9], pair.Right.LeftOut.Keys);
        Assert.Contains("same moment", pair.Left.LeftOut[3]);
        AssertTrue(pair);
    }

    [Fact]
    public void PicturesOutOfStepAreRefused() =>
        Samples.AssertRefused(() => Join([.. _right[1..], _right[0]]), "paired by order");

    [Fact]
    public void SwappedCamerasAreNoticed()
    {
        Assert.Empty(Join(_right).Advice);
        Assert.Contains(
            "swap",
            Assert.Single(PairSolver.Solve(Solve(Right.Lens, _right), Solve(Left.Lens, _left)).Advice));
    }

    private static void AssertTrue(StereoFit pair)
    {
        Assert.InRange(pair.Rms, 0.02, 0.035);
        Assert.InRange((pair.Rig.RightFromLeft.Translation - RightFromLeft.Translation).Length, 0, 0.0002);
        Assert.InRange(pair.Rig.RightFromLeft.AngleTo(RightFromLeft), 0, 0.001);
        Assert.InRange(Math.Abs(pair.Rig.Baseline - RightFromLeft.Translation.Length), 0, 4 * pair.BaselineDeviation);
    }

    private StereoFit Join(IEnumerable<TargetView> right) =>
        PairSolver.Solve(Solve(Left.Lens, _left), Solve(Right.Lens, right));
}
