using Overlens.Calibration;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Lenses;
using Overlens.Peers;
using Overlens.Tests.Formats;

namespace Overlens.Tests.Calibration;

/// <summary>A camera on a robot's hand, with ray-traced views and known poses.</summary>
public class HandEyeTests(ITestOutputHelper output)
{
    internal static readonly Pose CameraFromHand = new(new Vec3(0.4, -1.9, 0.7), new(0.02, 0.13, -0.25));
    private static readonly Pose BaseFromPoints = new(new Vec3(2, 0.3, -0.5), new(0.4, -0.2, 0.6));
    private static readonly Lens Lens = KnownLenses.Named("webcam");

    /// <summary>The chessboard looks the same upside down, and the views roll all the way round.</summary>
    private static readonly Lazy<(LensFit Fit, Pose[] Hands)> Chessboard = new(() => Photograph("chessboard:9x7:25mm"));

    [Theory]
    [InlineData("chessboard:9x7:25mm")]
    [InlineData("circles:6x6:30mm")]
    [InlineData("charuco:9x7:25mm:18mm:DICT_4X4_50")]
    [InlineData("aprilgrid:5x4:35mm:0.3")]
    public void ExactPosesGiveAnExactPlace(string spec)
    {
        (LensFit fit, Pose[] hands) = Photograph(spec);
        HandEyeFit found = Solve(fit, hands);
        (double metres, double degrees) = Miss(found);
        output.WriteLine($"{1000 * metres:F4} mm, {degrees:F4}°, {found.Rms:F3} px");
        Assert.InRange(metres, 0, 1e-4);
        Assert.InRange(degrees, 0, 0.02);
        Assert.Equal(hands.Length, found.ViewsUsed);
        Assert.Empty(found.Advice);
    }

    [Fact]
    public void ANoisyTrackersErrorIsWithinTheUncertaintyAndLeavesTheLensAlone()
    {
        (LensFit fit, Pose[] hands) = Chessboard.Value;
        var random = new Random(5);
        Vec3 Noise(double size) =>
            new Vec3(random.NextDouble() - 0.5, random.NextDouble() - 0.5, random.NextDouble() - 0.5) * size;
        double[] ratios = [.. Enumerable.Range(0, 12).Select(_ =>
        {
            HandEyeFit found = Solve(fit, hands.Select(hand => hand * new Pose(Noise(0.006), Noise(0.0008))));
            Assert.Same(fit, found.Camera);
            Assert.InRange(Miss(found).Metres, 0, 0.004);
            return Miss(found).Metres / found.Uncertainty.Metres;
        })];
        Assert.InRange(Math.Sqrt(ratios.Average(ratio => ratio * ratio)), 0.4, 2);
    }

    [Fact]
    public void LostAndLatePosesAreLeftOut()
    {
        (LensFit fit, Pose[] hands) = Chessboard.Value;
        HandEyeFit found = HandEyeFit.Solve(fit, [.. hands.Select((hand, i) => i switch
        {
            2 => (Pose?)null,
            5 => hands[4],
            9 => hand * new Pose(default(Vec3), new(0.004, 0, 0)),
            _ => hand,
        })]);
        Assert.Equal([2, 5, 9], found.LeftOut.Select(view => view.Number));
        Assert.InRange(Miss(found).Metres, 0, 3e-4);
    }

    [Fact]
    public void TheUsualMistakesAreNamed()
    {
        (LensFit fit, Pose[] hands) = Chessboard.Value;
        void Refused(IEnumerable<Pose> poses, string cause) => Samples.AssertRefused(() => Solve(fit, poses), cause);
        IEnumerable<Pose> Scaled(double factor) =>
            hands.Select(hand => new Pose(hand.Rotation, hand.Translation * factor));
        Refused(Scaled(1000), "--pose-unit mm");
        Refused(Scaled(0.001), "--pose-unit m.");
        Refused(Scaled(100), "multiplied by 0.01");
        Refused(hands.Select(hand => hand.Inverse()), "the other way round");
        Refused(hands.Reverse(), "in the same order");
        Refused(hands.Take(3), "Too few poses");
        Refused(hands.Select((hand, i) => new Pose(new Vec3(0, 0.2 * i, 0), hand.Translation)), "one axis");
        Refused(hands.Select(hand => new Pose(default(Vec3), hand.Translation)), "one axis");
    }

    private static HandEyeFit Solve(LensFit fit, IEnumerable<Pose> hands) =>
        HandEyeFit.Solve(fit, [.. hands.Cast<Pose?>()]);

    private static (double Metres, double Degrees) Miss(HandEyeFit found) => (
        (found.CameraFromHand.Translation - CameraFromHand.Translation).Length,
        double.RadiansToDegrees(found.CameraFromHand.AngleTo(CameraFromHand)));

    private static (LensFit Fit, Pose[] Hands) Photograph(string spec)
    {
        var shot = new TargetShot(TargetSpec.Parse(spec), Lens);
        Pose[] views = [.. Enumerable.Range(0, 12).Select(i => shot.At(
            320 + 90 * Math.Cos(2.4 * i), 240 + 40 * Math.Sin(2.4 * i), 1.75 + 0.1 * (i % 3), 67 * i,
                20 + 5 * (i % 4), 100 * i))];
        return (
            LensFit.Solve(
                shot.Target, Lens.Width, Lens.Height, views.Select((view, i) => shot.Target.Find(shot.Take(view, i)))),
            Array.ConvertAll(views, view => BaseFromPoints * view.Inverse() * CameraFromHand));
    }
}
