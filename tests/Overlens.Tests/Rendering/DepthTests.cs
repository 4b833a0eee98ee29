using System.Text;
using OpenCvSharp;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Media;

namespace Overlens.Tests.Rendering;

public sealed class DepthTests : IDisposable
{
    private const string Wall = """
        { "type": "plane", "size": 9, "translation": [0, 0, 1.2], "material": { "type": "unlit", "color": "#f0f" } }
        """;

    private static readonly Lens Lens = new BrownLens(new(480, 360, 400, 400, 240, 180), -0.2, 0.05, 0, 0);

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(480, 3, 9)]
    [InlineData(64, 4, 0)]
    [InlineData(960, 0, 0)]
    public void ACoarseFatOrHoledMapGetsTheVideosEdges(int width, double fat, double hole)
    {
        static double Outside(double x, double y) => double.Hypot(x - 260, y - 170) - 90;
        using Frame video = Staged.Plain(Lens, 0);
        (var depth, var random) = (new DepthFrame(width, width * 3 / 4), new Random(1));
        for (int i = 0; i < video.Packed.Length; i++)
            video.Packed.Span[i] = (byte)((Outside(i / 3 % 480, i / 3 / 480) < 0 ? 170 : 90) + random.Next(9));
        for (int i = 0; i < depth.Metres.Length; i++)
        {
            (double x, double y) = ((i % width + 0.5) * 480 / width - 0.5, (i / width + 0.5) * 480 / width - 0.5);
            depth.Metres[i] = hole > 0
                && i % 97 == 0 ? float.NaN : Outside(x, y) < fat ? 0.8f : Outside(x + hole, y) < fat ? 0 : 2;
        }

        using Frame drawn = Staged.Draw(Staged.Of(Wall), Lens, video, default, depth);
        for (int i = 0; i < 480 * 360; i++)
        {
            (int x, int y) = (i % 480, i / 480);
            if (Math.Abs(Outside(x, y)) > 2)
                Assert.True(drawn.At(x, y) == (Outside(x, y) < 0 ? video.At(x, y) : 0), $"({x}, {y})");
        }
    }

    [Theory]
    [InlineData("depth/kinect/frames", "depth/kinect/depth", 1.0, 0.25, 0.6, 0.85, 0.25)]
    [InlineData("depth/phone/frames", "depth/phone/depth/0000.png", 2.6, 0.1, 0.55, 0.6, 0.2)]
    [InlineData("world/visp-board/clip.mp4", "world/visp-board/depth/0000.png", 0.8, 0.67, 0.5, 0.45, 0.25)]
    public void RealThingsHideAWallBehindThem(
        string video, string depth, double distance, double nearX, double nearY, double farX, double farY)
    {
        _folder.Write(
            "scene.json", $$"""{ "nodes": [{{Wall.Replace("1.2", FormattableString.Invariant($"{distance}"))}}] }""");
        Tool.Run(_folder, "augment", TestData.Path($"real/{video}"), "--scene", "scene.json", "--depth",
            TestData.Path($"real/{depth}"), "-o", "out.y4m").Succeeded();
        using MediaReader result = MediaReader.Open(_folder["out.y4m"]);
        using Frame drawn = result.Select(frame => frame.ConvertTo(PixelFormat.Rgb24)).First();
        bool IsWall(double x, double y) =>
            drawn.Around(new(x * drawn.Width, y * drawn.Height), channel: 2)
                - drawn.Around(new(x * drawn.Width, y * drawn.Height)) > 230;
        Assert.Equal((false, true), (IsWall(nearX, nearY), IsWall(farX, farY)));
    }

    [Theory]
    [InlineData("square.pgm", "mm", "'square.pgm' is 8×8, which is not the shape")]
    [InlineData("few", "mm", "few has 1 depth picture, and the video has more")]
    [InlineData("many", "mm", "many has 3 depth pictures, and the video has 2")]
    [InlineData("few/0.pgm", "m", "--depth-unit")]
    [InlineData("few/0.pgm", "furlong", "furlong")]
    [InlineData("video/0.png", "mm", "is not a depth picture")]
    public void AWrongSizeUnitOrCountIsAnErrorAndLeavesNoOutput(string path, string unit, string cause)
    {
        foreach (string folder in (string[])["video", "few", "many"])
            Directory.CreateDirectory(_folder[folder]);
        foreach (string name in (string[])["video/0.png", "video/1.png"])
            ImageFile.Save(Staged.Plain(Lens, 99), _folder[name]);
        foreach (string name in (string[])["few/0", "many/0", "many/1", "many/2", "square"])
            File.WriteAllBytes(_folder[$"{name}.pgm"], Pgm(8, name == "square" ? 8 : 6));
        _folder.Write("scene.json", $$"""{ "nodes": [{{Wall}}] }""");
        Outcome outcome = Tool.Run(_folder, "augment", "video", "--scene", "scene.json", "--depth", path,
            "--depth-unit", unit, "-o", "out.y4m");
        Assert.Contains(cause, outcome.Errors);
        Assert.False(File.Exists(_folder["out.y4m"]));
    }

    [Theory]
    [InlineData("mm", "")]
    [InlineData("2mm", "warning")]
    [InlineData("cm", "error")]
    public void AUnitThatTheMarkersContradictIsNamed(string unit, string kind)
    {
        string set = TestData.Path("real/world/visp-board");
        using (MediaReader clip = MediaReader.Open($"{set}/clip.mp4"))
            ImageFile.Save(clip.Select(frame => frame.ConvertTo(PixelFormat.Rgb24)).First(), _folder["first.png"]);
        Outcome outcome = Tool.Run(_folder, "augment", "first.png", "--markers", "tag36h11", "--size", "95.5mm",
            "--camera", $"{set}/camera.yml", "--depth", $"{set}/depth/0000.png", "--depth-unit", unit, "-o", "out.png");
        Assert.Equal(
            (kind != "", kind != "error"), (outcome.Errors.Contains("--depth-unit"), File.Exists(_folder["out.png"])));
    }

    [Theory]
    [InlineData(".pgm")]
    [InlineData(".png")]
    public void ADamagedFileIsRefusedByNameOrCanBeUsed(string kind)
    {
        using var picture = new Mat(6, 8, MatType.CV_16U, new Scalar(1500));
        using var augmenter = new Augmenter(null, Staged.Of(Wall));
        Assert.InRange(Mutations.Run(picture.ImEncode(kind), 400, bytes =>
        {
            File.WriteAllBytes(_folder[$"depth{kind}"], bytes);
            augmenter.Depth = new DepthReader(_folder[$"depth{kind}"]).Read();
            using var frame = new Frame(32, 24, PixelFormat.I420);
            augmenter.Process(frame);
        }, $"depth{kind}"), 0.01, 0.99);
    }

    private static byte[] Pgm(int width, int height) =>
        [.. Encoding.ASCII.GetBytes($"P5 {width} {height} 65535\n"), .. Enumerable.Repeat((byte)4, 2 * width * height)];
}
