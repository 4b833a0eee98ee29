using Overlens.Scenes;

namespace Overlens.Formats;

/// <summary>Fills a scene from a file's tree, by the descriptors of its types.</summary>
/// <param name="scene">What to fill.</param>
/// <param name="folder">Where relative paths start.</param>
/// <param name="nodeTypes">The types that may occur.</param>
internal sealed class SceneReader(Scene scene, string? folder, ElementType[] nodeTypes)
{
    /// <summary>Far more than anyone writes, and still read in a few seconds.</summary>
    public const int MaxNodes = 50_000, MaxConnections = 2_000;

    /// <summary>Each of these may hold a whole frame's pixels.</summary>
    public const int MaxOverlays = 256;

    /// <summary>Each use of a model counts, or a few lines could have it drawn for hours.</summary>
    private const int MaxTriangles = 2 * Models.ModelLimits.Triangles;

    private readonly SceneAssets _assets = new(scene, folder);
    private int _nodeCount, _overlayCount;
    private long _triangleCount;

    public static ElementType TypeNamed(DataNode name, ElementType[] types)
    {
        string folded = DataNode.Fold(name.Text());
        return Array.Find(types, type => DataNode.Fold(type.Name) == folded)
            ?? throw name.Error($"{TextFile.Quote(name.Text())} is not a type. "
                + Spelling.Advice(name.Text(), types.Select(type => type.Name)));
    }

    public void Read(DataNode root)
    {
        AllowOnly(root, ["version", "nodes", "connections", "environment", "world", "match", "$schema"]);
        scene.MatchesCamera = root.Find("match")?.Boolean() ?? true;
        scene.World = root.Find("world")?.Boolean() ?? false;
        foreach (DataNode node in root.Require("nodes").Items())
            scene.Nodes.Add(ReadNode(node, 1));
        if (root.Find("environment") is { } environment
            && _assets.Load(FieldKind.Picture, environment) is (Texture panorama, var origin))
            (scene.Environment, scene.EnvironmentPath) = (panorama, origin.FullPath);
        if (root.Find("connections") is { } connections)
            Connect(connections);
    }

    /// <summary>Gives a field the value that a file or a setting has for it.</summary>
    public void Assign(Field field, DataNode value)
    {
        FieldSpec spec = field.Spec;
        if (spec.IsOutput)
            throw value.Error("the node computes this field, so it can't be given. Connect it to another instead.");
        if (spec.Kind is FieldKind.Markers or FieldKind.Model or FieldKind.Picture)
            (field.Boxed, field.Origin) = _assets.Load(spec.Kind, value);
        else
            field.Boxed = spec.Kind == FieldKind.Material ? ReadMaterial(value) : SceneValues.Read(spec, value);
    }

    /// <summary>Refuses any other field, since a misspelt one would otherwise do nothing in silence.</summary>
    public static void AllowOnly(DataNode data, string[] names)
    {
        foreach (DataNode field in data.Fields())
        {
            string key = field.Key!;
            if (!names.Contains(key) && !names.Select(DataNode.Fold).Contains(DataNode.Fold(key)))
                throw data.Error($"{TextFile.Quote(key)} is not a field. {Spelling.Advice(key, names)}", at: field);
        }
    }

    private Node ReadNode(DataNode data, int depth)
    {
        if (depth > Scene.MaxDepth)
            throw data.File.Error($"is nested more than {Scene.MaxDepth} nodes deep. Make it flatter.");
        if (++_nodeCount > MaxNodes)
            throw data.File.Error($"has more than {MaxNodes} nodes. Join them into a model.");
        DataNode type = data.Find("type")
            ?? throw data.Error(
                $"'type' is missing. Add one of {string.Join(", ", nodeTypes.Select(known => known.Name))}.");
        var node = (Node)TypeNamed(type, nodeTypes).Create();
        if (node is ScreenNode && ++_overlayCount > MaxOverlays)
            throw data.File.Error($"has more than {MaxOverlays} labels and pictures. Leave some out.");
        if (node is Label && scene.Media is null)
            throw data.Error(Label.NeedsMedia);

        Fill(node, data);
        _triangleCount += (node as Model)?.Data.TriangleCount ?? (node as Shape)?.Triangles.Indices.Length / 3 ?? 0;
        if (_triangleCount > MaxTriangles)
            throw data.File.Error(
                $"has more than {MaxTriangles} triangles, counting each use of a model. Leave some out.");
        foreach (DataNode child in data.Find("children")?.Items() ?? [])
            node.Children.Add(ReadNode(child, depth + 1));
        return node;
    }

    private Element ReadMaterial(DataNode data)
    {
        DataNode? type = data.Kind == DataKind.Scalar ? data : data.Find("type");
        Element material =
            (type is null ? BuiltInTypes.Materials[0] : TypeNamed(type, BuiltInTypes.Materials)).Create();
        if (data.Kind != DataKind.Scalar)
            Fill(material, data);
        return material;
    }

    private void Fill(Element element, DataNode data)
    {
        AllowOnly(data,
            ["type", .. element.Type.Specs.Select(spec => spec.Name), .. element is Node
                ? ["children"]
                : (string[])[]]);
        foreach (Field field in element.Fields)
        {
            if ((field.Spec.IsRequired ? data.Require(field.Spec.Name) : data.Find(field.Spec.Name)) is { } value)
                Assign(field, value);
        }

        if (element.FindFault() is var (spec, problem))
            throw (data.Find(spec.Name) ?? data).Error(problem);
    }

    private void Connect(DataNode connections)
    {
        if (connections.Items().Count > MaxConnections)
            throw connections.Error($"there are more than {MaxConnections}. Leave some out.");
        var addresses = new FieldAddresses(scene);
        foreach (DataNode connection in connections.Items())
        {
            AllowOnly(connection, ["from", "to"]);
            (string from, string to) = (connection.Require("from").Text(), connection.Require("to").Text());
            try
            {
                (Field source, Field target) = (addresses.One(from), addresses.One(to));
                if (target.Source is { } first)
                    throw new InputException($"{target} is already connected from {first}. A field has one source.");
                source.ConnectTo(target);
            }
            catch (InputException e)
            {
                throw connection.Error(e.Message, e);
            }
        }
    }
}
