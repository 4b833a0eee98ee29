using System.Numerics;
using CsCheck;
using Overlens.Geometry;
using Overlens.Lenses;

namespace Overlens.Tests.Lenses;

public class LensTests
{
    private static readonly Intrinsics Square = new(800, 800, 200, 200, 399.5, 399.5);

    [Fact]
    public void EveryRayThatLandsInThePictureComesBack() => LensSamples.All.SampleSeeded(400, lens =>
    {
        Assert.True(lens.Project(new(0, 0, 1)).IsFinite);
        for (int i = 0; i < 1000; i++)
        {
            Vec3 ray = LensSamples.Ray(Math.PI * i / 1000, 2.4 * i);
            if (lens.Project(ray * 3.7) is { X: >= 0 and < 1280, Y: >= 0 and < 720 } pixel)
                Assert.True(lens.Unproject(pixel).AngleTo(ray) < 1e-6, $"{ray} at {pixel}: {lens.Describe()}");
        }
    });

    [Fact]
    public void EveryPixelThatHasARayIsWhereItLands() => LensSamples.All.SampleSeeded(300, lens =>
    {
        Assert.True(lens.Unproject(new(640, 360)).IsFinite);
        for (int i = 0; i < 600; i++)
        {
            var pixel = new Vec2(i % 30 * 44.1, i / 30 * 37.8);
            if (lens.Unproject(pixel) is not { IsFinite: true } ray)
                continue;
            Assert.Equal(1, ray.Length, 1e-12);
            Assert.True((lens.Project(ray) - pixel).Length < 1e-5, $"{pixel}: {lens.Describe()}");
        }
    });

    [Fact]
    public void FisheyeSeesBehindItself() => Gen.Select(Gen.Double[90, 179], Gen.Double[0, 7]).SampleSeeded(200, at =>
    {
        var lens = new FisheyeLens(Square);
        (double angle, double around) = (double.DegreesToRadians(at.Item1), at.Item2);
        Vec3 ray = LensSamples.Ray(angle, around);
        Vec2 expected = new Vec2(399.5, 399.5) + new Vec2(Math.Cos(around), Math.Sin(around)) * (200 * angle);
        Assert.InRange((lens.Project(ray) - expected).Length, 0, 1e-9);
        Assert.InRange(lens.Unproject(expected).AngleTo(ray), 0, 1e-9);
    });

    /// <summary>x·(1 + k·x²) peaks at x² = -1 / 3k, where it is 2x / 3.</summary>
    [Fact]
    public void NothingIsSeenBeyondTheFold() =>
        Gen.Select(Gen.Double[-0.6, -0.05], Gen.Bool).SampleSeeded(100, sample =>
        {
            (double k, bool fisheye) = sample;
            Lens lens = fisheye ? new FisheyeLens(Square, k) : new BrownLens(Square, k, 0, 0, 0);
            double peak = Math.Sqrt(-1 / (3 * k)), fold = fisheye ? peak : Math.Atan(peak), rim = 200 * peak * 2 / 3;
            Assert.True(lens.Project(LensSamples.Ray(fold - 1e-4, 1)).IsFinite);
            Assert.True(lens.Unproject(new(399.5 + rim - 0.01, 399.5)).IsFinite);
            for (double angle = fold + 1e-4; angle < Math.PI; angle += 0.05)
                Assert.False(lens.Project(LensSamples.Ray(angle, 1)).IsFinite);
            for (double beyond = 0.01; beyond < 2000; beyond *= 2)
                Assert.False(lens.Unproject(new(399.5 + rim + beyond, 399.5)).IsFinite);
        });

    [Fact]
    public void NoRayAndNoPixelGiveNone() => LensSamples.All.SampleSeeded(30, lens =>
    {
        Assert.False(lens.Project(default).IsFinite);
        Assert.False(lens.Project(new(0, 0, -1)).IsFinite);
        Assert.False(lens.Project(Vec3.None).IsFinite);
        Assert.False(lens.Unproject(Vec2.None).IsFinite);
    });

    [Fact]
    public void ResizeKeepsEachRayOnItsSpot() =>
        Gen.Select(LensSamples.All, Gen.Int[4, 240]).SampleSeeded(100, sample =>
        {
            (Lens lens, int units) = sample;
            Lens resized = lens.Resize(16 * units, 9 * units);
            Vec3 ray = LensSamples.Ray(0.3, units);
            var half = new Vec2(0.5, 0.5);
            Assert.Equal((lens.GetType(), 16 * units, 9 * units), (resized.GetType(), resized.Width, resized.Height));
            Assert.InRange((resized.Project(ray) + half - (lens.Project(ray) + half) * (units / 80.0)).Length, 0, 1e-9);
        });

    [Fact]
    public void ResizeAllowsRoundedSizesButNoOtherAspect()
    {
        Lens lens = PinholeLens.FromFieldOfView(1920, 1080, 60);
        Assert.Equal(426.5, lens.Resize(854, 480).Intrinsics.Cx, 1e-9);
        Assert.Contains("640×480", Assert.Throws<InputException>(() => lens.Resize(640, 480)).Message);
    }

    [Fact]
    public void ProjectionMatrixAgreesWithProject() => LensSamples.Pinholes.SampleSeeded(100, lens =>
    {
        Matrix4x4 projection = lens.ProjectionMatrix(0.1, 10);
        foreach ((double z, double depth) in new[] { (0.1, -1.0), (10, 1) })
        {
            Vec3 point = new Vec3(0.31, -0.17, 1) * z;
            var clip = Vector4.Transform(new Vector4(point.ToSingle(), 1), projection);
            var pixel = new Vec2((clip.X / clip.W + 1) * 640 - 0.5, (1 - clip.Y / clip.W) * 360 - 0.5);
            Assert.InRange((pixel - lens.Project(point)).Length, 0, 1e-3);
            Assert.Equal(depth, clip.Z / clip.W, 1e-5);
        }
    });

    [Fact]
    public void FieldOfViewSpansTheLongerSide()
    {
        Lens lens = PinholeLens.FromFieldOfView(480, 640, 60);
        Assert.Equal(Math.PI / 3, lens.Unproject(new(239.5, -0.5)).AngleTo(lens.Unproject(new(239.5, 639.5))), 1e-12);
    }

    [Fact]
    public void ImpossibleLensesAreRefused()
    {
        Assert.Throws<ArgumentException>(() => new PinholeLens(Square with { Fx = 0 }));
        Assert.Throws<ArgumentException>(() => new PinholeLens(Square with { Height = 0 }));
        Assert.Throws<ArgumentException>(() => new PinholeLens(Square with { Cy = double.NaN }));
        Assert.Throws<ArgumentException>(() => new BrownLens(Square, 0.1, 0, 0));
        Assert.Throws<ArgumentException>(() => new BrownLens(Square, double.NaN, 0, 0, 0));
        Assert.Throws<ArgumentException>(() => new FisheyeLens(Square, 0, 0, 0, 0, 0));
        Assert.Throws<ArgumentOutOfRangeException>(() => PinholeLens.FromFieldOfView(640, 480, 180));
    }
}
