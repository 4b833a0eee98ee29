using System.Text.Json.Nodes;
using Overlens.Calibration;
using Overlens.Displays;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Media;

namespace Overlens.Tests.Displays.Files;

[Trait("Speed", "Slow")]
public sealed class DisplayCalibrateCommandTests(DisplayCalibrateCommandTests.Photos photos)
    : IClassFixture<DisplayCalibrateCommandTests.Photos>, IDisposable
{
    private const string Sizes = "--resolution 128x96 --resolution p10=160x96";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void PatternsReplaceThoseOfAnEarlierRun()
    {
        Tool.Run(_folder, "display", "patterns", "--resolution", "64x48", "-o", ".").Succeeded();
        Tool.Run(_folder, "display", "patterns", "--resolution", "20x12", "-o", ".").Succeeded();
        var code = new GrayCode(20, 12);
        Assert.Equal(20, _folder.Entries.Length);
        foreach ((int i, string name) in _folder.Entries.Index())
        {
            using Frame written = ImageFile.Load(_folder[name]), pattern = code.Pattern(i);
            Assert.Equal(pattern.Packed.ToArray(), written.Packed.ToArray());
        }
    }

    [Theory]
    [InlineData("", "2 planes")]
    [InlineData(" --surface walls.obj", "the given model")]
    public void ARoomIsCalibrated(string more, string surface)
    {
        _folder.Write(
            "walls.obj",
            "v -4 -3 3.02\nv 1.02 -3 3.02\nv 1.02 3 3.02\nv -4 3 3.02\nv 1.02 -3 -1\nv 1.02 3 -1\nf 1 2 "
            + "3 4\nf 2 5 6 3\n");
        JsonNode result = JsonNode.Parse(Calibrate($"{Sizes} --rig RIG --json{more}").Succeeded().Output)!;

        Assert.Equal(surface, (string?)result["surface"]);
        Assert.Equal(["p2", "p10"], result["projectors"]!.AsArray().Select(one => (string?)one!["name"]));
        Display display = DisplayFolder.Load(_folder["room"]);
        foreach ((int i, (_, Lens lens, Pose pose)) in SmallRoom.Projectors.Index())
        {
            Assert.Equal(lens.Intrinsics.Fx, (double)result["projectors"]![i]!["fx"]!, 0.02 * lens.Intrinsics.Fx);
            Assert.Equal(lens.Width, display.Projectors[i].Lens.Width);
            Assert.Equal(
                0, (display.Projectors[i].PointAt(30, 20) - SmallRoom.Hit(pose, lens.Unproject(new(30, 20)))).Length,
                0.01);
        }

        string report = File.ReadAllText(_folder["room/report.html"]);
        Assert.Contains("Projector p10", report);
        Assert.DoesNotContain("NaN ", report);
    }

    [Fact]
    public void ARealProjectorIsCalibratedAgainstAChessboard()
    {
        string[] call =
            ["display", "calibrate", TestData.Path("real/projector-chessboard"), "--target", "chessboard:9x7:75mm"];
        JsonNode result = JsonNode.Parse(
            Tool.Run(_folder, [.. call, "--resolution", "front=1024x768", "-o", "board", "--json"])
                .Succeeded().Output)!;
        Assert.InRange((double)result["projectors"]![0]!["rms"]!, 0.01, 0.43);
        Assert.Equal(1934, (double)result["projectors"]![0]!["fx"]!, 0.03 * 1934);
        Assert.Equal("front", Assert.Single(DisplayFolder.Load(_folder["board"]).Projectors).Name);
    }

    [Theory]
    [InlineData(Sizes, "either --rig")]
    [InlineData("--resolution 128x96 --rig RIG", "has 32 pictures")]
    [InlineData("--resolution p2=128x96 --rig RIG", "p10 has no resolution")]
    [InlineData(Sizes + " --resolution p3=8x8 --rig RIG", "not among the projectors: p2, p10")]
    [InlineData("--resolution 128 --rig RIG", "a size such as")]
    [InlineData("--resolution 128x96 --target chessboard:9x7:75mm", "Give --rig")]
    [InlineData(Sizes + " --rig RIG --surface room.obj", "room.obj")]
    public void AWrongCallWritesNothing(string arguments, string message)
    {
        Outcome outcome = Calibrate(arguments);
        Assert.Contains(message, outcome.Errors);
        Assert.Equal(2, outcome.ExitCode);
        Assert.Empty(_folder.Entries);
    }

    [Fact]
    public void TheUsersModelIsNotReplaced()
    {
        Directory.CreateDirectory(_folder["room"]);
        _folder.Write("room/surface.obj", "v 0 0 3\nv 1 0 3\nv 0 1 3\nf 1 2 3\n");
        Assert.Contains("overwrite the input", Calibrate($"{Sizes} --rig RIG --surface room/surface.obj").Errors);
        Assert.Single(Directory.GetFiles(_folder["room"]));
    }

    private Outcome Calibrate(string arguments) => Tool.Run(
        _folder,
        ["display", "calibrate", photos.Folder["captures"], "-o", "room",
            .. arguments.Split(' ').Select(word => word == "RIG" ? photos.Folder["rig.yml"] : word)]);

    public sealed class Photos : IDisposable
    {
        public Photos() => SmallRoom.Photograph(Folder);

        internal ScratchFolder Folder { get; } = new();

        public void Dispose() => Folder.Dispose();
    }
}
