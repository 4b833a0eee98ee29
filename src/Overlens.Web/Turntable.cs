using Overlens.Scenes;

namespace Overlens.Web;

/// <summary>
/// Turns what stands on each marker about the marker's upright. Phantoms stay with their real things.
/// </summary>
internal sealed class Turntable
{
    private readonly List<Group> _plates = [];

    public Turntable(Scene scene)
    {
        foreach (Anchor anchor in scene.Descendants().OfType<Anchor>().Distinct().ToArray())
        {
            var plate = new Group();
            foreach (Node child in anchor.Children.Where(child => !HoldsPhantom(child)).ToArray())
            {
                anchor.Children.Remove(child);
                plate.Children.Add(child);
            }

            anchor.Children.Add(plate);
            _plates.Add(plate);
        }
    }

    public void Turn(double radians)
    {
        foreach (Group plate in _plates)
            plate.Rotation = new(0, 0, radians);
    }

    private static bool HoldsPhantom(Node node) =>
        node.Fields.Any(field => field.Boxed is PhantomMaterial) || node.Children.Any(HoldsPhantom);
}
