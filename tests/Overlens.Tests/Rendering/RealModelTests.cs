using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Media;
using Overlens.Scenes;
using Overlens.Tracking;

namespace Overlens.Tests.Rendering;

[Trait("Speed", "Slow")]
public class RealModelTests
{
    [Fact]
    public void EveryModelOfTheTestDataIsDrawnAlikeByBothRenderers()
    {
        string[] kinds = [".obj", ".stl", ".ply", ".glb", ".gltf", ".wrl", ".dat"];
        string[] files = [.. Directory.GetFiles(TestData.Path("models"), "*", SearchOption.AllDirectories)
            .Where(file => kinds.Contains(Path.GetExtension(file).ToLowerInvariant()))];
        Lens lens = Studio.Lenses["endoscope"];
        var target = new MarkerTarget(MarkerFamily.FromName("tag36h11"));
        using Frame video = BothRenderers.Painted(lens.Width, lens.Height, (x, y) => (90 + x / 16, 110, 90 + y / 12));
        Assert.InRange(files.Length, 19, int.MaxValue);
        Assert.All(files, file =>
        {
            var scene = new Scene { Nodes = { DefaultScene.On(target, ModelFile.Load(file, ImageFile.Decode)) } };
            scene.Place([new(target.Markers.Name, 0, default, Shot.At(lens, 440, 360, 200, tilt: -50), 0)]);
            BothRenderers.Agreeing(video, scene, lens: lens);
        });
    }
}
