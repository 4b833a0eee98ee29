namespace Overlens.Scenes;

/// <summary>
/// Finds what <c>node.field</c> and <c>node.material.field</c> stand for. A node goes by its name, in any letter case,
/// and by its type's if no node has that name.
/// </summary>
internal sealed class FieldAddresses(Scene scene)
{
    public const string Material = "material";

    private readonly ILookup<string?, Node> _byName =
        scene.Descendants().Distinct().ToLookup(node => node.Name, StringComparer.OrdinalIgnoreCase);

    private readonly ILookup<string, Node> _byType =
        scene.Descendants().Distinct().ToLookup(node => node.Type.Name, StringComparer.OrdinalIgnoreCase);

    /// <summary>At least one node, whether their materials are meant, and the field's name.</summary>
    public (Node[] Nodes, bool InMaterial, string Name) Split(string address)
    {
        // From the right, since a node's name may have dots in it.
        int dot = address.LastIndexOf('.');
        if (dot <= 0)
            throw new InputException($"'{address}' names no field. Write node.field or node.material.field.");
        string name = address[..dot].Trim();
        bool inMaterial = !_byName.Contains(name) && name.EndsWith("." + Material, StringComparison.OrdinalIgnoreCase);
        name = inMaterial ? name[..^(Material.Length + 1)] : name;

        Node[] nodes = [.. _byName.Contains(name) ? _byName[name] : _byType[name]];
        return nodes.Length > 0
            ? (nodes, inMaterial, address[(dot + 1)..].Trim())
            : throw new InputException($"No node is named '{name}'. "
                + (_byType.Count == 0
                    ? "The scene is empty." : Spelling.Advice(name, scene.Descendants().Select(node => node.Title))));
    }

    public Field One(string address)
    {
        (Node[] nodes, bool inMaterial, string name) = Split(address);
        if (nodes.Length > 1)
            throw new InputException(
                $"'{address}' fits {nodes.Length} nodes. Give the one that is meant a name of its own.");
        Element? owner = inMaterial ? nodes[0][Material].Boxed as Element : nodes[0];
        return (owner
            ?? throw new InputException(
                $"{nodes[0].Title} has only its file's materials. Give it a 'material'."))[name];
    }
}
