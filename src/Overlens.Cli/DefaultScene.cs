using Overlens.Imaging;
using Overlens.Scenes;
using Overlens.Tracking;

namespace Overlens.Cli;

/// <summary>What stands on the markers when the user names no scene: a ball on a plinth.</summary>
internal static class DefaultScene
{
    public static Scene For(IEnumerable<MarkerTarget> targets)
    {
        var scene = new Scene();
        foreach ((var family, double size) in targets)
        {
            scene.Nodes.Add(new Anchor(family)
            {
                Size = size,
                Scale = new(size, size, size),
                Children =
                {
                    new Box { Size = new(0.7, 0.7, 0.3), Translation = new(0, 0, 0.15), Material = Lit(0xff9a2e) },
                    new Sphere { Radius = 0.25, Translation = new(0, 0, 0.55), Material = Lit(0x2e8bff) },
                },
            });
        }

        return scene;
    }

    private static LitMaterial Lit(int rgb) => new() { Color = Color.FromRgb(rgb) };
}
