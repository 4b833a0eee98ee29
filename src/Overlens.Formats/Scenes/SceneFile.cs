using Overlens.Scenes;

namespace Overlens.Formats;

/// <summary>Scenes as JSON files.</summary>
public static class SceneFile
{
    private const int Version = 1;

    /// <summary>Reads a scene, and the marker files that it names.</summary>
    /// <exception cref="InputException">The file can't be used. The message gives the place in it.</exception>
    public static Scene Load(string path)
    {
        var file = new TextFile(path, "scene file");
        DataNode root = JsonSyntax.Parse(file, file.ReadAll());

        // Before the fields are checked: a later version's new ones aren't mistakes.
        if (root.Find("version")?.Integer(1, int.MaxValue) is int version and > Version)
            throw file.Error($"is of version {version}, and this Overlens reads version {Version}. Update Overlens.");
        root.AllowOnly("version", "nodes");

        var reader = new NodeReader(Path.GetDirectoryName(path));
        var scene = new Scene();
        foreach (DataNode node in root.Require("nodes").Items())
            scene.Nodes.Add(reader.Read(node));
        return scene;
    }
}
