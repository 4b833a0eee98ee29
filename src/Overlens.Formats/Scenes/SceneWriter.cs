using Overlens.Markers;
using Overlens.Models;
using Overlens.Scenes;
using JsonMap = System.Collections.Generic.OrderedDictionary<string, object>;

namespace Overlens.Formats;

/// <summary>Turns a scene into a file's text, by the descriptors of its types. Defaults are left out.</summary>
internal sealed class SceneWriter
{
    private readonly string _folder;
    private readonly List<(Node Node, JsonMap Map)> _nodes = [];

    private SceneWriter(string? folder) => _folder = Path.GetFullPath(string.IsNullOrEmpty(folder) ? "." : folder);

    public static string Text(Scene scene, string? folder)
    {
        var writer = new SceneWriter(folder);
        var root = new JsonMap { ["version"] = FormatVersion.Scene };
        if (scene.Environment is not null)
        {
            root["environment"] = writer.Relative(
                scene.EnvironmentPath
                    ?? throw new InputException("The scene's environment came from no file, so it can't be saved."));
        }

        if (scene.World)
            root["world"] = true;
        if (!scene.MatchesCamera)
            root["match"] = false;
        root["nodes"] = writer.WriteNodes(scene.Nodes, 1);
        if (writer.WriteConnections() is { Length: > 0 } connections)
            root["connections"] = connections;
        return JsonText.Of(root);
    }

    private object[] WriteNodes(IList<Node> nodes, int depth)
    {
        Scene.CheckDepth(nodes, depth);
        return [.. nodes.Select(node =>
        {
            JsonMap map = WriteFields(node);
            _nodes.Add((node, map));
            if (node.Children.Count > 0)
                map["children"] = WriteNodes(node.Children, depth + 1);
            return map;
        })];
    }

    private JsonMap WriteFields(Element element)
    {
        var map = new JsonMap { ["type"] = element.Type.Name };

        // A new one shows what a reader starts from, which a constructor may have changed from the descriptor's
        // default.
        Field[] fresh = element.Type.Create().Fields;
        foreach ((Field field, Field usual) in element.Fields.Zip(fresh))
        {
            FieldSpec spec = field.Spec;
            bool given = spec.IsRequired
                || (field.Source is null && !spec.IsOutput && !Equals(field.Boxed, usual.Boxed));
            if (!given || field.Boxed is not { } value)
                continue;
            if (value is not Material material)
                map[spec.Name] = spec.Kind is FieldKind.Markers or FieldKind.Model or FieldKind.Picture
                    ? Origin(field) : SceneValues.Write(spec, value);
            else if (WriteFields(material) is var written
                && (written.Count > 1 || (usual.Boxed as Material)?.Type != material.Type))
                map[spec.Name] = written;
        }

        return map;
    }

    private string Origin(Field field) => field switch
    {
        { Origin: { } origin } =>
            origin.Before + (origin.FullPath is null ? "" : Relative(origin.FullPath)) + origin.After,
        { Source: { } source } => Origin(source),
        { Boxed: ModelData { Files: [string path, ..] } } => Relative(path),
        { Boxed: Trackable markers } when ReferenceEquals(BuiltInFamilies.Find(markers.Name), markers) => markers.Name,
        _ => throw new InputException(
            $"{field} can't be saved because its file is not known. Give it with SceneFile.Set."),
    };

    private string Relative(string path) =>
        Path.GetRelativePath(_folder, path).Replace(Path.DirectorySeparatorChar, '/');

    /// <summary>
    /// A node or material that is used in several places is written in each, and each gets its connections.
    /// </summary>
    private object[] WriteConnections()
    {
        (Field Field, int Node, string Path)[] fields =
        [
            .. from entry in _nodes.Index()
               from owner in entry.Item.Node.Fields.Where(field => field.Source is null)
                   .Select(field => field.Boxed).OfType<Element>().Prepend(entry.Item.Node)
               from field in owner.Fields
               where field.Source is not null || field.Targets.Count > 0
               select (field, entry.Index, (owner is Node ? "" : FieldAddresses.Material + ".") + field.Spec.Name),
        ];
        ILookup<Field, (Field Field, int Node, string Path)> places = fields.ToLookup(place => place.Field);
        Dictionary<string, int> uses = new(_nodes.Select(entry => entry.Node.Name).OfType<string>()
            .CountBy(name => name, StringComparer.OrdinalIgnoreCase), StringComparer.OrdinalIgnoreCase);
        return
        [
            .. from target in fields
               where target.Field.Source is not null
               let source = places.Contains(target.Field.Source!)
                   ? places[target.Field.Source!].First()
                   : throw new InputException($"{target.Field} is connected from {target.Field.Source}, "
                       + "which is not in the scene. Add that node, or disconnect it.")
               select new JsonMap
               {
                   ["from"] = $"{OwnName(source.Node, uses)}.{source.Path}",
                   ["to"] = $"{OwnName(target.Node, uses)}.{target.Path}",
               },
        ];
    }

    /// <summary>A name that only this node has in the file. If it has none, it is given one there.</summary>
    private string OwnName(int index, Dictionary<string, int> uses)
    {
        (Node node, JsonMap map) = _nodes[index];
        if (map.GetValueOrDefault("name") is string name && uses[name] == 1)
            return name;
        string fresh = Enumerable.Range(1, int.MaxValue).Select(number => $"{node.Title}{number}")
            .First(candidate => uses.TryAdd(candidate, 1));
        map.Remove("name");
        map.Insert(1, "name", fresh);
        return fresh;
    }
}
