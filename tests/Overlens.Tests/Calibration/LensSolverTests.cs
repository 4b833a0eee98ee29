using Overlens.Calibration;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Peers;
using Overlens.Tests.Formats;
using static Overlens.Tests.Calibration.KnownLenses;

namespace Overlens.Tests.Calibration;

public class LensSolverTests
{
    private static readonly Lens Webcam = Named("webcam");

    [Theory]
    [InlineData("webcam", LensModel.Brown)]
    [InlineData("wide", LensModel.Rational)]
    [InlineData("fisheye", LensModel.Fisheye)]
    public void FormulaIsTheLensesAndHasTheRightDerivatives(string name, LensModel model)
    {
        const double Step = 1e-7;
        Lens lens = Named(name);
        var camera = new Camera(
            model,
            [lens.Intrinsics.Fx, lens.Intrinsics.Fy, lens.Intrinsics.Cx, lens.Intrinsics.Cy, .. lens.Coefficients]);
        var byValue = new Vec2[Camera.MostValues];
        foreach (Vec3 ray in (Vec3[])[new(0, 0, 2), lens.Unproject(new(30, 300)) * 3, lens.Unproject(new(500, 70))])
        {
            Vec2 pixel = camera.Project(ray, byValue, out Vec3 xByRay, out Vec3 yByRay);
            Assert.InRange((pixel - lens.Project(ray)).Length, 0, 1e-9);
            foreach (Vec3 axis in (Vec3[])[new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)])
                Assert.InRange(((camera.Project(ray + axis * Step) - pixel) * (1 / Step) - new Vec2(
                    xByRay.Dot(axis), yByRay.Dot(axis))).Length, 0, 0.01);
            for (int i = 0; i < camera.Values.Length; i++)
            {
                Camera moved =
                    camera with { Values = [.. camera.Values.Select((value, k) => k == i ? value + Step : value)] };
                Assert.InRange(((moved.Project(ray) - pixel) * (1 / Step) - byValue[i]).Length, 0, 0.01);
            }
        }
    }

    [Theory]
    [InlineData("webcam", LensModel.Brown)]
    [InlineData("telephoto", LensModel.Brown)]
    [InlineData("shifted", LensModel.Brown)]
    [InlineData("wide", LensModel.Rational)]
    [InlineData("fisheye", LensModel.Fisheye)]
    [InlineData("shifted fisheye", LensModel.Fisheye)]
    public void FindsTheLensAndItsModelWithNoGuess(string name, LensModel model)
    {
        for (int seed = 1; seed <= 5; seed++)
        {
            var sweep = new TargetSweep(Board, Named(name), seed);
            Pose[] poses = [.. sweep.Poses().Take(20)];
            Assert.InRange(WorstMiss(sweep.Lens, Solve(sweep.Lens, sweep.Views(poses, noise: 0))), 0, 0.01);

            // With noise, a long lens's principal point is loose by a hundred times as much, and the fit has to say so.
            LensFit fit = Solve(sweep.Lens, sweep.Views(poses, noise: 0.002));
            Assert.Equal((model, 0), (fit.Model, fit.LeftOut.Count));
            Assert.InRange(WorstMiss(sweep.Lens, fit), 0, 4 * fit.Deviations[..4].Max());
        }
    }

    [Theory]
    [InlineData("webcam")]
    [InlineData("wide")]
    [InlineData("fisheye")]
    [InlineData("shifted fisheye")]
    public void FewNoisyViewsStillReachTheMinimum(string name)
    {
        for (int seed = 1; seed <= 15; seed++)
        {
            var sweep = new TargetSweep(Board, Named(name), seed);
            LensFit fit = Solve(sweep.Lens, sweep.Views(sweep.Poses().Take(5), noise: 0.3));
            Assert.Empty(fit.LeftOut);
            Assert.InRange(fit.Trials.Where(trial => trial.Fit is not null).Min(trial => trial.Rms), 0.35, 0.47);
        }
    }

    [Theory]
    [InlineData("webcam", "chessboard:9x7:25mm")]
    [InlineData("wide", "chessboard:9x7:25mm")]
    [InlineData("fisheye", "chessboard:9x7:25mm")]
    [InlineData("webcam", "acircles:4x11:10mm")]
    [InlineData("fisheye", "circles:7x6:30mm")]
    [InlineData("webcam", "charuco:8x7:40mm:28mm:DICT_4X4_50")]
    [Trait("Speed", "Slow")]
    public void LensFromDrawnTargetsIsWithinATenthOfAPixel(string name, string spec)
    {
        var sweep = new TargetSweep(TargetSpec.Parse(spec), Named(name));
        var shot = new TargetShot(sweep.Target, sweep.Lens);
        LensFit fit =
            LensFit.Solve(sweep.Target, sweep.Lens.Width, sweep.Lens.Height, sweep.Poses().Take(30).Select((pose, i) =>
        {
            using Frame picture = shot.Take(pose, seed: i);
            return sweep.Target.Find(picture);
        }));
        double miss = WorstMiss(sweep.Lens, fit), field = fit.Verdict.SeenDegrees;
        TestContext.Current.TestOutputHelper!.WriteLine(
            $"{fit.Model}, {fit.Views.Length} views, {field:F0}°, RMS {fit.Rms:F3}, worst {miss:F3} px");
        Assert.InRange(miss, 0, 0.1);
        Assert.True(name != "fisheye" || field > 185, $"The points span only {field}°.");
    }

    /// <summary>
    /// A slightly decentred fisheye whose target stayed in the middle: only Brown's models have such terms.
    /// </summary>
    [Fact]
    public void OfCloseFitsAutoTakesOneWithRaysForTheWholePicture()
    {
        var sweep = new TargetSweep(Board, Named("fisheye")) { WidestDegrees = 62 };
        Vec2 Decentred(Vec2 pixel) =>
            pixel + new Vec2(Math.Pow((pixel - new Vec2(363, 356)).Length / 220, 4) * 0.45, 0);
        LensFit fit = Solve(sweep.Lens, sweep.Views(sweep.Poses().Take(25), noise: 0.05)
            .Select(view =>
                new TargetView([.. view.Points.Select(point => point with { Pixel = Decentred(point.Pixel) })])));
        Assert.NotEqual(LensModel.Fisheye, fit.Trials.MinBy(trial => trial.HeldOutRms)!.Model);
        Assert.Equal(LensModel.Fisheye, fit.Model);
        Assert.True(fit.Lens.Unproject(new(715, 356)).IsFinite);
    }

    [Fact]
    public void DiscsCentroidsAreCorrected()
    {
        var sweep = new TargetSweep(TargetSpec.Parse("circles:5x4:30mm"), Named("fisheye"));
        TargetView[] views = sweep.Views(sweep.Poses().Take(15), noise: 0);
        TargetView[] bare =
            [.. views.Select(view => new TargetView([.. view.Points.Select(point => point with { Area = 0 })]))];
        Assert.InRange(WorstMiss(sweep.Lens, LensFit.Solve(sweep.Target, 720, 720, views)), 0, 0.02);
        Assert.InRange(WorstMiss(sweep.Lens, LensFit.Solve(sweep.Target, 720, 720, bare)), 0.2, 100);
    }

    [Theory]
    [InlineData("webcam")]
    [InlineData("shifted")]
    [InlineData("fisheye")]
    [InlineData("shifted fisheye")]
    public void OneViewOfARoomIsEnough(string name)
    {
        Lens lens = Named(name);
        var random = new Random(1);
        Pose cameraFromRoom = new(new Vec3(0.1, 0.5, -0.05), new(0.2, -0.1, -0.3));
        Pose roomFromCamera = cameraFromRoom.Inverse();
        Vec2[] pixels = [.. Enumerable.Range(0, 3000)
            .Select(_ => new Vec2(lens.Width * random.NextDouble(), lens.Height * random.NextDouble()))
            .Where(pixel => lens.Unproject(pixel).Z > -0.17)];
        Vec3[] points = [.. pixels.Select(pixel => roomFromCamera.Axes * lens.Unproject(pixel)).Select(ray =>
            roomFromCamera.Translation + ray * (1 / Math.Max(
                Math.Abs(ray.X) / 1.5, Math.Max(Math.Abs(ray.Y) / 1.2, Math.Abs(ray.Z) / 3))))];
        View view = new(0, "room", points, [.. pixels.Select(pixel => pixel + TargetSweep.Noise(random) * 0.02)]);
        LensFit fit = LensSolver.Solve(new("projector", lens.Width, lens.Height, [view]), null);
        Assert.Equal(lens.GetType(), fit.Lens.GetType());
        Assert.InRange(WorstMiss(lens, fit.Lens, pixels), 0, 0.3);
        Assert.InRange((fit.Views[0].CameraFromPoints.Translation - cameraFromRoom.Translation).Length, 0, 0.001);
    }

    [Fact]
    public void DeviationsMatchTheScatterOfRepeatedFits()
    {
        Pose[] poses = [.. new TargetSweep(Board, Webcam).Poses().Take(8)];
        LensFit[] fits = [.. Enumerable.Range(0, 40)
            .Select(seed => Solve(Webcam, new TargetSweep(Board, Webcam, seed).Views(poses, 0.2), LensModel.Brown))];
        double[] truth = [560, 562, 324, 236, .. Webcam.Coefficients];
        for (int i = 0; i < truth.Length; i++)
            Assert.InRange(Math.Sqrt(
                fits.Average(fit => Math.Pow((fit.Camera.Values[i] - truth[i]) / fit.Deviations[i], 2))), 0.65, 1.4);
    }

    /// <summary>
    /// One linear step stands for each refit, which is exact for small steps: many views, or little noise.
    /// </summary>
    [Theory]
    [InlineData(16, 0.1)]
    [InlineData(8, 0.001)]
    public void HeldOutErrorIsThatOfRealRefits(int count, double noise)
    {
        var sweep = new TargetSweep(Board, Webcam);
        TargetView[] views = sweep.Views(sweep.Poses().Take(count), noise);
        LensFit fit = Solve(Webcam, views, LensModel.Brown);
        double real = FittedView.RmsOf(fit.Views.Select((view, i) =>
        {
            Camera others = Solve(Webcam, views.Where((_, k) => k != i), LensModel.Brown).Camera with { Free = 0 };
            return new Bundle([others], [new(view.CameraFromPoints, [view.View])]).Minimize().Fitted(0)[0];
        }));
        Assert.InRange((fit.Trials[0].HeldOutRms - fit.Rms) / (real - fit.Rms), 0.98, 1.02);
    }

    [Fact]
    public void BadViewsAreLeftOutWithTheirReasons()
    {
        TargetView[] views = Views(12);
        views[2] = new([], "no chessboard was found");
        views[5] = new([.. views[5].Points.Select(point => point with { Index = (point.Index + 3) % 63 })]);
        views[7] = new([.. views[7].Points.Take(9)]);
        LensFit fit = Solve(Webcam, views);
        Assert.Equal([2, 5, 7], fit.LeftOut.Keys);
        Assert.Equal("no chessboard was found", fit.LeftOut[2]);
        Assert.Contains("px off", fit.LeftOut[5]);
        Assert.Contains("in a line", fit.LeftOut[7]);
        Assert.InRange(fit.Rms, 0.12, 0.15);
    }

    [Fact]
    public void HopelessViewsAreRefusedWithTheCause()
    {
        var sweep = new TargetSweep(Board, Webcam);
        var other = new TargetView([], "no chessboard was found") { OtherSize = (8, 6) };
        Samples.AssertRefused(() => Solve(Webcam, Views(2)), "Too few views", "has 2");
        Samples.AssertRefused(
            () => Solve(Webcam, sweep.Views(Enumerable.Repeat(sweep.Poses().First(), 10), 0.1)), "all alike");
        Samples.AssertRefused(() => Solve(Webcam, [other, other, other]), "8x6", "inner corners");
        Samples.AssertRefused(() => Solve(Webcam, [other with { OtherSize = null }]), "no chessboard was found");
        Samples.AssertRefused(() => Solve(Webcam, sweep.Views(sweep.Poses().Take(10), noise: 8)), "fit failed");

        var wide = new TargetSweep(Board, Named("fisheye"));
        Samples.AssertRefused(() => Solve(wide.Lens, wide.Views(wide.Poses().Take(15), 0.1), LensModel.Brown), "brown",
            "off the axis", "--lens auto");
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    public void ParallelViewsAreRefused(double tilt)
    {
        for (int seed = 1; seed <= 5; seed++)
        {
            var sweep = new TargetSweep(Board, Webcam, seed);
            Pose[] poses = [.. sweep.Poses().Take(10)
                .Select(pose => new Pose(new Vec3(tilt, 0, 0), pose * Board.Points[31] - Board.Points[31]))];
            Samples.AssertRefused(() => Solve(Webcam, sweep.Views(poses, 0.1)), "parallel", "Tilt");
        }
    }

    [Fact]
    public void VerdictNamesWhereViewsAreMissing()
    {
        TargetView[] views = Views(40);
        Assert.Empty(Solve(Webcam, views).Advice);
        LensFit fit =
            Solve(Webcam, views.Where(view => !view.Points.Any(point => point.Pixel is { X: < 220, Y: < 165 })));
        Assert.Contains("no views near the top left.", fit.Advice[0]);
    }

    [Fact]
    public void SharpAndVariedFramesArePicked()
    {
        // Ten positions, each held for twelve frames, of which the first eight are smeared.
        TargetView[] views = Views(10);
        Exposure[] picked = FrameChoice.Pick(
            Exposures(
                Webcam, Enumerable.Range(0, 120).Select(i => views[i / 12] with { Blur = i % 12 < 8 ? 3 : 0.9 })));
        Assert.Equal(Enumerable.Range(0, 10), picked.Select(frame => frame.Number / 12));
        Assert.All(picked, frame => Assert.Equal(0.9, frame.Seen.Blur));
    }

    private static TargetView[] Views(int count)
    {
        var sweep = new TargetSweep(Board, Webcam);
        return sweep.Views(sweep.Poses().Take(count), noise: 0.1);
    }
}
