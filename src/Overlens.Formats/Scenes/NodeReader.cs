using Overlens.Markers;
using Overlens.Scenes;
using Overlens.Tracking;

namespace Overlens.Formats;

/// <summary>Makes the nodes and materials of one scene file.</summary>
/// <param name="folder">Where the file's relative paths start.</param>
internal sealed class NodeReader(string? folder)
{
    private static readonly string[] CommonFields = ["type", "name", "translation", "rotation", "scale", "children"];

    /// <summary>By file name, since that is all that a found marker says about its family.</summary>
    private readonly Dictionary<string, string> _markerFiles = new(StringComparer.OrdinalIgnoreCase);

    private readonly Dictionary<string, Trackable> _bySpec = [];

    public Node Read(DataNode data)
    {
        Node node = Create(data);
        node.Name = data.Find("name")?.Text();
        node.Translation = data.Find("translation")?.Position() ?? node.Translation;
        node.Rotation = data.Find("rotation")?.Rotation() ?? node.Rotation;
        node.Scale = data.Find("scale")?.Factors() ?? node.Scale;
        if (node is Shape shape && data.Find("material") is { } material)
            shape.Material = ReadMaterial(material);
        foreach (DataNode child in data.Find("children")?.Items() ?? [])
            node.Children.Add(Read(child));
        return node;
    }

    private static Material ReadMaterial(DataNode data)
    {
        DataNode? type = data.Find("type");
        Material material = DataNode.Fold(type?.Text() ?? "lit") switch
        {
            "unlit" => new UnlitMaterial(),
            "lit" => new LitMaterial(),
            _ => throw type!.Expected("unlit or lit"),
        };
        data.AllowOnly("type", "color");
        material.Color = data.Find("color")?.Color() ?? material.Color;
        return material;
    }

    private Node Create(DataNode data)
    {
        const string Types = "anchor, group, box, sphere or plane";
        DataNode type = data.Find("type") ?? throw data.Error($"'type' is missing. Add one of {Types}.");
        switch (DataNode.Fold(type.Text()))
        {
            case "anchor":
                data.AllowOnly([.. CommonFields, "markers", "id", "size"]);
                Trackable family = ReadFamily(data.Require("markers"));
                return new Anchor(family)
                {
                    Id = data.Find("id")?.Integer(0, family.Count - 1),
                    Size = data.Find("size")?.Extent() ?? MarkerTarget.DefaultSize,
                };
            case "group":
                data.AllowOnly(CommonFields);
                return new Group();
            case "box":
                data.AllowOnly([.. CommonFields, "size", "material"]);
                return data.Find("size") is { } sides ? new Box { Size = sides.Extents3() } : new Box();
            case "sphere":
                data.AllowOnly([.. CommonFields, "radius", "material"]);
                return data.Find("radius") is { } radius ? new Sphere { Radius = radius.Extent() } : new Sphere();
            case "plane":
                data.AllowOnly([.. CommonFields, "size", "material"]);
                return data.Find("size") is { } size ? new Rectangle { Size = size.Extents2() } : new Rectangle();
            default:
                throw type.Expected(Types);
        }
    }

    private Trackable ReadFamily(DataNode field)
    {
        string spec = field.Text();
        try
        {
            if (MarkerSpec.Locate(spec, folder) is { } path && File.Exists(path))
            {
                // The relative path compares letter case as this system's files do.
                string name = Path.GetFileName(path), fullPath = Path.GetFullPath(path);
                if (!_markerFiles.TryAdd(name, fullPath) && Path.GetRelativePath(_markerFiles[name], fullPath) != ".")
                    throw new InputException($"'{_markerFiles[name]}' has the same name, so their markers couldn't be told apart. Rename one.");
            }

            return _bySpec.GetValueOrDefault(spec) ?? (_bySpec[spec] = MarkerSpec.Load(spec, folder));
        }
        catch (InputException e)
        {
            throw field.Error(e.Message, e);
        }
    }
}
