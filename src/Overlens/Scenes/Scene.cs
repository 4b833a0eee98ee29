using Overlens.Tracking;

namespace Overlens.Scenes;

/// <summary>The virtual things. Nodes at the top are in the camera's frame; those under an anchor in its marker's.</summary>
public sealed class Scene
{
    /// <summary>The top nodes.</summary>
    public IList<Node> Nodes { get; } = [];

    /// <summary>Every node, parents before their children.</summary>
    public IEnumerable<Node> Descendants() => Nodes.SelectMany(WithDescendants);

    /// <summary>What a tracker must look for to place this scene's anchors.</summary>
    public IEnumerable<MarkerTarget> Targets() =>
        Descendants().OfType<Anchor>().Select(anchor => new MarkerTarget(anchor.Markers, anchor.Size) { Id = anchor.Id }).Distinct();

    /// <summary>Puts each anchor on those of a frame's markers that it names, and hides it if there are none.</summary>
    public void Place(ReadOnlySpan<Marker> markers) => Place(Nodes, markers);

    private static void Place(IList<Node> nodes, ReadOnlySpan<Marker> markers)
    {
        for (int i = 0; i < nodes.Count; i++)
        {
            if (nodes[i] is Anchor anchor)
                anchor.Place(markers);
            Place(nodes[i].Children, markers);
        }
    }

    private static IEnumerable<Node> WithDescendants(Node node) => node.Children.SelectMany(WithDescendants).Prepend(node);
}
