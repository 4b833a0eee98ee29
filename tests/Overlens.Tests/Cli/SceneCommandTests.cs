using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Markers;
using Overlens.Media;
using Overlens.Scenes;
using Overlens.Tests.Scenes;

namespace Overlens.Tests.Cli;

public sealed class SceneCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public SceneCommandTests()
    {
        EveryNode.Write(_folder);
        using var shot = new Shot(Shot.Webcam);
        shot.Add(Print.OpenCvMarker("DICT_6X6_250", 1), Shot.At(Shot.Webcam, 300, 240, 120));
        using Frame photo = shot.Develop(seed: 1);
        ImageFile.Save(photo, _folder["photo.png"]);
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void AWrittenSceneDrawsWhatItsOptionsDraw()
    {
        _folder.Write("art/wedge.mtl", "newmtl red\nKd 1 0 0\nmap_Kd lost.png\n");
        string[] options = ["--markers", "DICT_6X6_250", "--model", "art/wedge.obj", "--set", "model.fit=15cm", "--set",
            "marker.shadow=0"];
        Assert.Contains(
            "lost.png", Tool.Run(_folder, ["augment", "photo.png", .. options, "-o", "a.png"]).Succeeded().Errors);
        Tool.Run(_folder, ["scene", "write", .. options, "-o", "art/mine.json"]).Succeeded();
        Tool.Run(_folder, "augment", "photo.png", "--scene", "art/mine.json", "-o", "b.png").Succeeded();

        Assert.Contains("\"file\": \"wedge.obj\", \"fit\": 0.15", File.ReadAllText(_folder["art/mine.json"]));
        Assert.Equal(File.ReadAllBytes(_folder["a.png"]), File.ReadAllBytes(_folder["b.png"]));
        using Frame drawn = ImageFile.Load(_folder["a.png"]), rgb = drawn.ConvertTo(PixelFormat.Rgb24);
        Assert.InRange(rgb.Packed.ToArray().Chunk(3).Count(pixel => pixel[0] > pixel[1] + 50), 1000, 20_000);
    }

    [Theory]
    [InlineData("augment photo.png --scene scene.json -o art/red.png", "art/red.png")]
    [InlineData("scene write --scene scene.json -o art/../scene.json", "scene.json")]
    [InlineData("scene write --markers tag36h11 --model art/wedge.obj -o art/wedge.mtl", "art/wedge.mtl")]
    public void NoFileOfTheSceneIsOverwritten(string call, string file)
    {
        byte[] before = File.ReadAllBytes(_folder[file]);
        Outcome outcome = Tool.Run(_folder, call.Split(' '));
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains("input", outcome.Errors);
        Assert.Equal(before, File.ReadAllBytes(_folder[file]));
    }

    [Fact]
    public void ABoardGetsOneObjectOfItsOwnSize()
    {
        var board = (Board)MarkerSpec.Load("grid:5x7:40mm:10mm:DICT_6X6_250");
        var anchor = (Anchor)Assert.Single(DefaultScene.For([new(board)]).Nodes);
        Assert.InRange((anchor.Translation - (board.Low + board.High) * 0.5).Length, 0, 1e-8);
        Assert.Equal(0.7 * 0.7 * 0.24, ((Box)anchor.Children[0]).Size.X, 1e-8);
    }
}
