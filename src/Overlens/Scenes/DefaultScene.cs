using Overlens.Imaging;
using Overlens.Markers;
using Overlens.Models;
using Overlens.Tracking;

namespace Overlens.Scenes;

/// <summary>What stands on the markers when the user names no scene: their model, or a ball on a plinth.</summary>
internal static class DefaultScene
{
    /// <summary>
    /// The share of a board's shorter side that is taken, so that markers still show around the object.
    /// </summary>
    private const double BoardShare = 0.7;

    public static Scene For(IEnumerable<MarkerTarget> targets)
    {
        var scene = new Scene();
        foreach (MarkerTarget target in targets)
            scene.Nodes.Add(On(target, null));
        return scene;
    }

    public static Anchor On(MarkerTarget target, ModelData? model, bool othersOnly = false)
    {
        var anchor = new Anchor(target.Markers)
        {
            Name = "marker",
            Id = target.Id,
            OthersOnly = othersOnly,
            Size = target.Size,
        };
        double size = target.Size;
        if (target.Markers is PictureFamily pictures)
            size *= Math.Min(target.Id is { } id ? pictures.AspectOf(id) : pictures.Pictures.Min(one => one.Aspect), 1);
        if (target.Markers is Board { Low: var low, High: var high } board)
        {
            size = Math.Max(
                BoardShare * Math.Min(high.X - low.X, high.Y - low.Y), board.Markers.Max(marker => marker.Size));
            anchor.Translation = new(Tidy((low.X + high.X) / 2), Tidy((low.Y + high.Y) / 2), Tidy(high.Z));
        }

        double Part(double share) => Tidy(share * size);
        Node[] things = model is not null ? [new Model(model) { Name = "model", Fit = model.IsPlaced ? 0 : Part(1) }] :
        [
            new Box
            {
                Name = "plinth",
                Size = new(Part(0.7), Part(0.7), Part(0.3)),
                Translation = new(0, 0, Part(0.15)),
                Material = Lit(0xff9a2e),
            },
            new Sphere
            {
                Name = "ball",
                Radius = Part(0.25),
                Translation = new(0, 0, Part(0.55)),
                Material = Lit(0x2e8bff),
            },
        ];
        foreach (Node thing in things)
            anchor.Children.Add(thing);
        return anchor;
    }

    /// <summary>To a nanometre, so that a saved scene has 0.07 and not 0.06999999999999999.</summary>
    private static double Tidy(double metres) => Math.Round(metres, 9);

    private static LitMaterial Lit(int rgb) => new() { Color = Color.FromRgb(rgb) };
}
