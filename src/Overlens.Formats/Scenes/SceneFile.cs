using Overlens.Scenes;

namespace Overlens.Formats;

/// <summary>Scenes as JSON files.</summary>
public static class SceneFile
{
    /// <summary>Reads a scene that has no labels, pictures or textures, and the files that it names.</summary>
    /// <exception cref="InputException">The file can't be used. The message gives the place in it.</exception>
    public static Scene Load(string path) => Load(path, null);

    /// <summary>Reads a scene and the files that it names.</summary>
    /// <param name="path">The scene file.</param>
    /// <param name="media">
    /// What decodes pictures and draws text, usually <c>new SceneMedia()</c> from Overlens.Media.
    /// </param>
    /// <param name="ownTypes">The descriptors of your own types of node.</param>
    /// <exception cref="InputException">The file can't be used. The message gives the place in it.</exception>
    public static Scene Load(string path, ISceneMedia? media, params ElementType[] ownTypes)
    {
        var file = new TextFile(path, "scene file");
        DataNode root = JsonSyntax.Parse(file, file.ReadAll(), withLines: true);
        FormatVersion.Check(root, FormatVersion.Scene);
        var scene = new Scene { Media = media, FilePath = path, Files = { path } };
        new SceneReader(scene, Path.GetDirectoryName(path), NodeTypes(ownTypes)).Read(root);
        return scene;
    }

    /// <summary>
    /// Writes a scene with its connections, whole or not at all. Paths are made relative to the new file.
    /// </summary>
    /// <exception cref="InputException">
    /// The path can't be written, or the scene holds a picture or markers whose file is not known.
    /// </exception>
    public static void Save(Scene scene, string path) =>
        WholeFile.Write(path, SceneWriter.Text(scene, Path.GetDirectoryName(path)));

    /// <summary>
    /// Applies a setting such as <c>ball.radius=2cm</c> or <c>ball.material.color=#f80</c> to all nodes of that name.
    /// Paths start in the current folder.
    /// </summary>
    /// <exception cref="InputException">There is no such node or field, or the value doesn't suit it.</exception>
    public static void Set(Scene scene, string setting) => SceneSetting.Apply(scene, setting);

    /// <summary>The JSON Schema of scene files, which lets an editor complete and check them.</summary>
    /// <param name="ownTypes">The descriptors of your own types of node.</param>
    public static string Schema(params ElementType[] ownTypes) => SceneSchema.Text(NodeTypes(ownTypes));

    private static ElementType[] NodeTypes(ElementType[] ownTypes)
    {
        ElementType[] all = [.. BuiltInTypes.Nodes.Union(ownTypes)];
        return all.GroupBy(type => DataNode.Fold(type.Name)).FirstOrDefault(named => named.Count() > 1) is { } twice
            ? throw new ArgumentException($"Two types of node are named '{twice.First().Name}'.", nameof(ownTypes))
            : all;
    }
}
