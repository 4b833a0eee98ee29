using Overlens.Displays;
using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Markers;
using Overlens.Media;
using Overlens.Tests.Scenes;
using Overlens.Tracking;

namespace Overlens.Tests.Formats;

/// <summary>
/// A damaged file is refused by name, or can be tracked and drawn with. Models and ARToolKit's files have their own.
/// </summary>
[Trait("Speed", "Slow")]
public sealed class MutatedFileTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public static TheoryData<string> Kinds => [.. Samples.All.Except([nameof(Samples.Display)])];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void TheTrialsMarkerIsFound()
    {
        MarkerFamily family = MarkerFamily.FromName("tag36h11");
        using Frame photograph = Trial.Photograph(family, 7);
        using var tracker = new Tracker(null, [new(family)]);
        Assert.Equal(7, Assert.Single(tracker.Track(photograph).ToArray()).Id);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void EachKind(string kind) => Assert.InRange(
        Mutations.Run(Samples.Text(kind), 1500, text =>
            Trial.Use(Samples.Load(kind, _folder.Write("sample.txt", text))), "sample.txt"), 0.02, 2 / 3.0);

    [Fact]
    public void ASceneWithEveryNode()
    {
        // The fixture has more materials than the scene that comes with these files.
        string path = EveryNode.Write(_folder), sample = File.ReadAllText(FixtureTests.Fixture("scene-v1/scene.json"));
        double taken = Mutations.Run(
            sample, 150, text => Trial.Use(SceneFile.Load(_folder.Write("scene.json", text), new SceneMedia())), path);
        Assert.InRange(taken, 0.02, 0.9);
    }

    [Theory]
    [InlineData("display.json")]
    [InlineData("surface.obj")]
    public void ADisplayFolder(string name)
    {
        foreach (string file in Directory.GetFiles(FixtureTests.Fixture("display-v1")))
            File.Copy(file, _folder[Path.GetFileName(file)]);
        using var picture = new Frame(16, 8, PixelFormat.Rgb24);
        double taken = Mutations.Run(File.ReadAllText(_folder[name]), 200, text =>
        {
            _folder.Write(name, text);
            using var renderer = new SoftwareDisplayRenderer(DisplayFolder.Load(_folder.Root), threads: 1);
            renderer.Render(DisplayContent.Panorama(picture));
        }, _folder.Root);
        Assert.InRange(taken, 0.02, 0.9);
    }
}
