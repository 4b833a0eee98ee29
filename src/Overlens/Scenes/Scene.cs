namespace Overlens.Scenes;

/// <summary>The virtual things. Nodes at the top are in the camera's frame; those under an anchor in its marker's.</summary>
public sealed class Scene
{
    /// <summary>The top nodes.</summary>
    public IList<Node> Nodes { get; } = [];

    /// <summary>Every node, parents before their children.</summary>
    public IEnumerable<Node> Descendants() => Nodes.SelectMany(WithDescendants);

    private static IEnumerable<Node> WithDescendants(Node node) => node.Children.SelectMany(WithDescendants).Prepend(node);
}
