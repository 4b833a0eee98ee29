using System.Text.Json;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Markers;
using Overlens.Media;
using Overlens.Scenes;
using Overlens.Tests.Media.Printing;
using Overlens.Tracking;

namespace Overlens.Tests.Cli;

/// <summary><c>--size IDS=LENGTH</c>.</summary>
public sealed class MarkerSizeTests : IDisposable
{
    private const string Family = "DICT_6X6_250";

    private static readonly string[] Options =
        ["--markers", Family, "--size", "7=40mm", "--size", "6cm", "--size", "0-3,9=0.08"];

    private static readonly (int Id, double Size, Pose Pose)[] Prints =
    [
        (2, 0.08, Shot.At(Shot.Webcam, 130, 240, 150)),
        (5, 0.06, Shot.At(Shot.Webcam, 330, 240, 150)),
        (7, 0.04, Shot.At(Shot.Webcam, 510, 240, 150)),
    ];

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void EachMarkerIsTrackedAtItsOwnSize()
    {
        Photograph();
        JsonElement[] found =
        [
            .. JsonElement.Parse(Run(["track", "photo.png", "--camera", "camera.yml", .. Options]).Succeeded().Output)
                .GetProperty("markers").EnumerateArray(),
        ];
        Assert.Equal(Prints.Select(print => print.Id), found.Select(marker => marker.GetProperty("id").GetInt32()));
        Assert.All(found.Zip(Prints), pair =>
            Assert.Equal(pair.Second.Pose.Translation.Z, pair.First.GetProperty("translation")[2].GetDouble(), 0.002));
    }

    [Fact]
    public void EachMarkerGetsOneObjectInProportionAndSoDoesItInTheWrittenScene()
    {
        Photograph();
        string[] augment = ["augment", "photo.png", "--camera", "camera.yml", "--renderer", "cpu"];
        Run([.. augment, .. Options, "-o", "own.png"]).Succeeded();
        Run(["scene", "write", .. Options, "-o", "scene.json"]).Succeeded();
        Run([.. augment, "--scene", "scene.json", "-o", "written.png"]).Succeeded();
        Assert.Equal(File.ReadAllBytes(_folder["own.png"]), File.ReadAllBytes(_folder["written.png"]));

        // A marker and its object that grow together move away and look the same.
        Run([.. augment, "--markers", Family, "-o", "same.png"]).Succeeded();
        Assert.Equal(ColoredPixels("same.png"), ColoredPixels("own.png"), tolerance: 20);
        Assert.InRange(ColoredPixels("own.png"), 5000, 30_000);

        Scene scene = SceneFile.Load(_folder["scene.json"]);
        scene.Place([.. Prints.Select(print => new Marker(Family, print.Id, default, print.Pose, 0))]);
        Assert.Equal(
            [(0.04, Prints[2].Pose), (0.06, Prints[1].Pose), (0.08, Prints[0].Pose)],
            scene.Nodes.Cast<Anchor>()
                .SelectMany(anchor => anchor.Prints.Select(one => (anchor.Size, pose: one.CameraFromMarker)))
                .OrderBy(placed => placed.Size));
    }

    [Theory]
    [InlineData("--ids 1-3 --size 3cm --size 2=5cm", new[] { 1, 2, 3 }, new[] { 0.03, 0.05, 0.03 })]
    [InlineData("--size 4-5=3in --size 9=40mm --size 5=76.2mm", new[] { 4, 5, 9 }, new[] { 0.0762, 0.0762, 0.04 })]
    public void EachMarkerIsPrintedAtItsOwnSize(string options, int[] ids, double[] sizes)
    {
        Run(["marker", "print", Family, .. options.Split(' '), "-o", "m.svg"]).Succeeded();
        using Scan scan = Scan.Of(_folder["m.svg"]);
        Marker[] found = scan.Track(MarkerFamily.FromName(Family));
        Assert.Equal(ids, found.Select(marker => marker.Id));
        Assert.All(found.Zip(sizes), pair => scan.AssertUpright(pair.First, pair.Second));
    }

    [Theory]
    [InlineData("track in --markers DICT_4X4_50 --size 0-3=8cm --size 3=4cm", "give id 3 two sizes")]
    [InlineData("track in --markers DICT_4X4_50 --size 8cm --size 4cm", "give all markers two sizes")]
    [InlineData("track in --markers DICT_4X4_50 --size 48-50=4cm", "the ids of DICT_4X4_50 end at 49")]
    [InlineData("track in --markers DICT_4X4_50 --size 3-1=4cm", "rising ranges")]
    [InlineData("track in --markers DICT_4X4_50 --size 40mm=7", "before the =")]
    [InlineData("track in --markers DICT_4X4_50 --size =4cm", "before the =")]
    [InlineData("track in --markers DICT_4X4_50 --size 7=", "In --size 7=:")]
    [InlineData("track in --markers DICT_4X4_50 --size 7=0", "more than zero")]
    [InlineData("track in --markers DICT_4X4_50 --size 7=4cm,8=5cm", "once for each length")]
    [InlineData("track in --markers DICT_4X4_50 --size 7=40", "write 7=40mm")]
    [InlineData("track in --markers DICT_4X4_50 --size 0-2147483647=4cm", "more than 1000 ids")]
    [InlineData("augment in -o out --markers aprilgrid:6x6:88mm:0.3 --size 7=4cm", "a board has its own sizes")]
    [InlineData("augment in -o out --scene s.json --size 7=4cm", "name their own markers and sizes")]
    [InlineData("web -o site --markers DICT_4X4_50 --size 50=4cm", "end at 49")]
    [InlineData("marker print chessboard:4x6:30mm --size 7=4cm -o m.pdf", "a board has its own sizes")]
    public void AWrongCallIsExplained(string arguments, string advice)
    {
        Outcome outcome = Run(arguments.Split(' '));
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(advice, outcome.Errors);
        Assert.Empty(_folder.Entries);
    }

    private Outcome Run(string[] arguments) => Tool.Run(_folder, arguments);

    private void Photograph()
    {
        using var shot = new Shot(Shot.Webcam);
        foreach ((int id, double size, Pose pose) in Prints)
            shot.Add(Print.OpenCvMarker(Family, id), pose, size);
        using Frame photo = shot.Develop();
        ImageFile.Save(photo, _folder["photo.png"]);
        CameraFile.Save(Shot.Webcam, _folder["camera.yml"]);
    }

    private double ColoredPixels(string file)
    {
        using Frame drawn = ImageFile.Load(_folder[file]), rgb = drawn.ConvertTo(PixelFormat.Rgb24);
        return rgb.Packed.ToArray().Chunk(3).Count(pixel => Math.Abs(pixel[0] - pixel[2]) > 20);
    }
}
