using Overlens.Tracking;

namespace Overlens.Scenes;

/// <summary>
/// The virtual things. Nodes at the top are in the camera's frame; those under an anchor in its marker's. Use a scene
/// from one thread at a time.
/// </summary>
public sealed class Scene
{
    /// <summary>
    /// The most levels of nodes. Every walk is recursive, and this keeps it far from the stack's end.
    /// </summary>
    internal const int MaxDepth = 60;

    private readonly List<Anchor> _anchors = [];

    /// <summary>The top nodes.</summary>
    public IList<Node> Nodes { get; } = [];

    /// <summary>
    /// What letters the scene's labels and decodes its pictures. Without it the scene can have neither.
    /// </summary>
    public ISceneMedia? Media { get; set; }

    /// <summary>
    /// Whether an <c>Augmenter</c> tracks the room too, as <see cref="Tracking.TrackerOptions.World"/>. An anchor on
    /// <c>ground</c> asks for that by itself.
    /// </summary>
    public bool World { get; set; }

    /// <summary>
    /// Whether lit things, mirrors and glass take on the camera's exposure, tint, blur and grain, as its markers show
    /// them.
    /// </summary>
    public bool MatchesCamera { get; set; } = true;

    internal bool NeedsWorld => World || Targets().Any(target => target.Markers == Markers.Place.Ground);

    /// <summary>What the user should hear about the scene, such as a model's missing texture.</summary>
    public IEnumerable<string> Warnings =>
        Descendants().SelectMany(node => node.Fields).Select(held => held.Boxed).OfType<Models.ModelData>()
            .SelectMany(model => model.Warnings).Distinct();

    /// <summary>How the viewer has turned what stands on the markers.</summary>
    internal Turntable Turn { get; set; }

    /// <summary>
    /// An equirectangular panorama in the camera's frame, for mirrors, glass and the light to use in place of the
    /// video. Direction (x, y, z) is at u = 0.5 + atan2(x, z) / 2π, v = 0.5 + asin(y) / π.
    /// </summary>
    public Texture? Environment
    {
        get;
        set => (field, EnvironmentPath) = (value, null);
    }

    /// <summary>The full path of the environment, if it came from a file.</summary>
    internal string? EnvironmentPath { get; set; }

    /// <summary>The scene file, if it came from one.</summary>
    internal string? FilePath { get; init; }

    /// <summary>Every file that was read to make the scene.</summary>
    public IReadOnlyCollection<string> Files => FilesRead;

    internal HashSet<string> FilesRead { get; } = [];

    /// <summary>The anchors that the walk of this frame has drawn.</summary>
    internal HashSet<Anchor> Drawn { get; } = [];

    /// <summary>Every node, parents before their children.</summary>
    public IEnumerable<Node> Descendants()
    {
        var waiting = new Stack<Node>(Nodes.Reverse());
        while (waiting.TryPop(out Node? node))
        {
            yield return node;
            for (int i = node.Children.Count - 1; i >= 0; i--)
                waiting.Push(node.Children[i]);
        }
    }

    /// <summary>The one field with an address such as <c>ball.radius</c> or <c>ball.material.color</c>.</summary>
    /// <exception cref="InputException">There is none, or several nodes have that name.</exception>
    public Field Find(string address) => new FieldAddresses(this).One(address);

    /// <summary>What a tracker must look for to place this scene's anchors.</summary>
    public IEnumerable<MarkerTarget> Targets() =>
        Descendants().OfType<Anchor>()
            .Select(anchor => new MarkerTarget(anchor.Markers, anchor.Size) { Id = anchor.Id }).Distinct();

    /// <summary>Puts each anchor on those of a frame's markers that it names, and hides it if there are none.</summary>
    public void Place(ReadOnlySpan<Marker> markers)
    {
        _anchors.Clear();
        Visit(Nodes, _anchors, static (node, anchors) =>
        {
            if (node is Anchor anchor)
                anchors.Add(anchor);
        }, 1);
        for (int i = 0; i < _anchors.Count; i++)
            _anchors[i].Place(markers, _anchors);
    }

    /// <summary>Brings all animation to a time in seconds, which may be before the last one.</summary>
    public void Advance(double seconds)
    {
        if (!double.IsFinite(seconds))
            throw new ArgumentOutOfRangeException(nameof(seconds), "The time must be finite.");
        Visit(Nodes, seconds, static (node, seconds) => node.Advance(seconds), 1);
    }

    internal static void CheckDepth(IList<Node> nodes, int depth)
    {
        if (depth > MaxDepth && nodes.Count > 0)
            throw new InputException($"The scene is nested more than {MaxDepth} nodes deep. Make it flatter.");
    }

    private static void Visit<T>(IList<Node> nodes, T argument, Action<Node, T> visit, int depth)
    {
        CheckDepth(nodes, depth);
        for (int i = 0; i < nodes.Count; i++)
        {
            visit(nodes[i], argument);
            Visit(nodes[i].Children, argument, visit, depth + 1);
        }
    }
}
