using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Models;
using Overlens.Scenes;

namespace Overlens.Tests.Support;

/// <summary>A model on a marker, seen from the front on both renderers.</summary>
internal static class ModelShow
{
    private static readonly Lens Lens = PinholeLens.FromFieldOfView(400, 400, 30);

    public static Frame Video() => BothRenderers.Painted(400, 400, (x, y) => (60 + x / 4, 160 - y / 4, 90));

    public static Frame Draw(ModelData model, Frame video)
    {
        var anchor = new Anchor(MarkerFamily.FromName(Staged.Family)) { Children = { new Model(model) { Fit = 0.1 } } };
        return Staged.Draw(new() { Nodes = { anchor } }, Lens, video, new(new Vec3(1.7, 0, 0), new(0, 0.05, 0.3)));
    }
}
