using System.Text.Json.Nodes;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Lenses;

namespace Overlens.Tests.Formats;

public sealed class ArToolKitCameraTests : IDisposable
{
    private static readonly double[] Matrix = [700, 0.4, 316.5, 0, 0, 726, 241.5, 0, 0, 0, 1, 0];

    private static readonly double[][] Factors =
    [
        [318.5, 263.5, 26.2, 1.013],
        [318.5, 263.5, 1.013, 26.2, -3.5],
        [318.5, 263.5, 1.013, 0.97, 26.2, -3.5],
        [0.1, -0.09, -0.002, 0.001, 690, 705, 320, 238, 0.97],
        [0.1, -0.09, -0.002, 0.001, 0.02, 0.01, -0.02, 0.003, 0.001, -0.002, 0.003, 0.001, 690, 705, 320, 238, 0.97],
    ];

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void ProjectsAsArToolKitDoes()
    {
        Lens lens = Assert.IsType<BrownLens>(CameraFile.Load(TestData.Path("real/artoolkit/camera_para.dat")));
        JsonArray cases =
            JsonNode.Parse(File.ReadAllText(TestData.Path("real/artoolkit/expected-projections.json")))!.AsArray();
        Assert.NotEmpty(cases);
        foreach (JsonNode? known in cases)
        {
            (JsonNode ray, JsonNode pixel) = (known!["ray"]!, known["pixel"]!);
            Vec2 found = lens.Project(new((double)ray[0]!, (double)ray[1]!, (double)ray[2]!));
            Assert.InRange((found - new Vec2((double)pixel[0]!, (double)pixel[1]!)).Length, 0, 0.001);
        }

        CameraFile.Save(lens, _folder["camera.yml"]);
        Assert.Equal(lens.Project(new(0.4, 0.3, 1)), CameraFile.Load(_folder["camera.yml"]).Project(new(0.4, 0.3, 1)));
    }

    [Theory]
    [InlineData(640, 480)]
    [InlineData(1600, 1200)]
    [InlineData(1280, 720)]
    public void EveryVersionFollowsItsFormulaAtAnySize(int width, int height)
    {
        foreach (double[] factors in Factors)
        {
            List<string> warnings = [];
            Lens lens = CameraFile.Load(Write(Bytes([.. Matrix, .. factors])), width, height, warnings.Add);
            Assert.Equal(width * 3 == height * 4 ? 0 : 1, warnings.Count);
            for (int i = 0; i < 25; i++)
            {
                var ray = new Vec3(0.2 * (i % 5 - 2), 0.15 * (i / 5 - 2), 1);
                Vec2 pixel = Observed(factors, ray, width / 640.0, height / 480.0);
                Assert.InRange((lens.Project(ray) - pixel).Length, 0, 1e-8);
                Assert.InRange((lens.Unproject(pixel) - ray.Normalized()).Length, 0, 1e-9);
                Assert.InRange(
                    (lens.Resize(2 * width, 2 * height).Project(ray) - pixel * 2 - new Vec2(0.5, 0.5)).Length, 0, 1e-8);
            }
        }
    }

    [Fact]
    public void TheOlderModelEndsAtItsFoldAndIsNotSaved()
    {
        Lens lens = CameraFile.Load(Write([.. Bytes([.. Matrix, .. Factors[0]]), .. Bytes([.. Matrix, 1, 2, 3, 4])]));
        Assert.True(lens.Project(new(1.5, 0, 1)).IsFinite);
        Assert.False(lens.Project(new(2.7, 0, 1)).IsFinite);
        Assert.False(lens.Project(new(0, 0, -1)).IsFinite);
        Assert.False(lens.Unproject(new(3000, 240)).IsFinite);
        Assert.Contains(
            "camera_para.dat",
            Assert.Throws<InputException>(() => CameraFile.Save(lens, _folder["camera.yml"])).Message);
        Assert.Equal(["calibration"], _folder.Entries);
    }

    [Fact]
    public void TheOlderModelAboutThePrincipalPointIsBrowns() => Assert.IsType<BrownLens>(
        CameraFile.Load(Write(Bytes([700, 0, 316.5, 0, 0, 700, 241.5, 0, 0, 0, 1, 0, 316.5, 241.5, 26.2, 1.013]))));

    [Fact]
    public void DamageGivesALensOrAnErrorThatNamesTheFile()
    {
        byte[] good = Bytes([.. Matrix, .. Factors[3]]);
        Samples.AssertRefused(() => CameraFile.Load(Write(good[..100])), "calibration", "100 bytes");
        Samples.AssertRefused(() => CameraFile.Load(Write(Bytes([.. Matrix, 1, 2, double.NaN, 1]))), "no lens has");
        Samples.AssertRefused(() => CameraFile.Load(Write(Bytes([.. Matrix, 1, 2, 3, 0]))), "no lens has");
        Samples.AssertRefused(
            () => CameraFile.Load(Write(Bytes([.. Matrix[..11], 5, .. Factors[0]]))), "at the origin");
        foreach (double[] factors in Factors)
        {
            double taken = Mutations.Run(
                Bytes([.. Matrix, .. factors]), 80, bytes => Trial.Use(CameraFile.Load(Write(bytes), 800, 600)),
                "calibration");
            Assert.InRange(taken, 0.02, 0.9);
        }
    }

    /// <summary>ARToolKit's way, in pixels: the pinhole's picture, then the distortion of that.</summary>
    private static Vec2 Observed(double[] f, Vec3 ray, double sx, double sy)
    {
        var ideal =
            new Vec2((Matrix[0] * ray.X + Matrix[1] * ray.Y + Matrix[2]) * sx, (Matrix[5] * ray.Y + Matrix[6]) * sy);
        if (f.Length > 6)
        {
            var k = new Intrinsics(1, 1, f[^5] * sx, f[^4] * sy, f[^3] * sx, f[^2] * sy);
            return new BrownLens(k, f.AsSpan(..^5))
                .Project(new((ideal.X - k.Cx) * f[^1] / k.Fx, (ideal.Y - k.Cy) * f[^1] / k.Fy, 1));
        }

        (double scale, double aspect, double square, double fourth) =
            f.Length == 4 ? (f[3], 1, f[2], 0) : (f[2], f.Length == 6 ? f[3] : 1, f[^2], f[^1]);
        var center = new Vec2(f[0] * sx, f[1] * sy);
        Vec2 p = (ideal - center) * scale;
        double r2 = p.Dot(p) / (sx * sy);
        return center + new Vec2(p.X * aspect, p.Y) * (1 - square * 1e-8 * r2 - fourth * 1e-13 * r2 * r2);
    }

    private static byte[] Bytes(double[] values) =>
        [0, 0, 640 >> 8, 640 & 255, 0, 0, 480 >> 8, 480 & 255,
            .. values.SelectMany(value => Enumerable.Reverse(BitConverter.GetBytes(value)))];

    private string Write(byte[] bytes) => _folder.Write("calibration", bytes);
}
