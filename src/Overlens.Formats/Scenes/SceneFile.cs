using Overlens.Markers;
using Overlens.Models;
using Overlens.Scenes;
using Overlens.Tracking;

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
        var scene = new Scene { Media = media, FilePath = path, FilesRead = { path } };
        new SceneReader(scene, Path.GetDirectoryName(path), NodeTypes(ownTypes)).Read(root);
        return scene;
    }

    /// <summary>A scene with one model on every marker, or else a ball on a plinth. It can be saved.</summary>
    /// <param name="specs">The markers, as <see cref="MarkerSpec.LoadWith"/> takes them.</param>
    /// <param name="size">The side of their black square or a picture's width, in metres.</param>
    /// <param name="model">A model's file, which is fitted to the marker.</param>
    /// <param name="media">What decodes the model's textures.</param>
    /// <param name="sizes">Metres by id, for markers that have another size.</param>
    /// <exception cref="InputException">A spec or the model can't be used.</exception>
    public static Scene OnMarkers(
        IEnumerable<string> specs, double size = MarkerTarget.DefaultSize, string? model = null,
        ISceneMedia? media = null, IReadOnlyDictionary<int, double>? sizes = null)
    {
        var scene = new Scene { Media = media };
        var assets = new SceneAssets(scene, null);
        ModelData? shown = model is null ? null : (ModelData)assets.Load(FieldKind.Model, model).Asset;
        foreach ((object markers, FieldOrigin origin) in
            specs.Select(spec => assets.Load(FieldKind.Markers, spec)).DistinctBy(loaded => loaded.Asset))
        {
            var all = new MarkerTarget((Trackable)markers, size);
            MarkerTarget[] targets = sizes is null ? [all] : [.. all.WithSizes(sizes)];
            foreach (MarkerTarget target in targets)
            {
                Anchor anchor = DefaultScene.On(target, shown, othersOnly: target.Id is null && targets.Length > 1);
                anchor["markers"].Origin = origin;
                scene.Nodes.Add(anchor);
            }
        }

        return scene;
    }

    /// <summary>
    /// A scene for a <see cref="TrackedCamera"/>: a model whose own coordinates are those of the base, as segmented and
    /// registered anatomy's are. Without a model it is a ball on a plinth at the base's origin.
    /// </summary>
    /// <param name="model">The model's file.</param>
    /// <param name="unit">Metres to one of its lengths.</param>
    /// <param name="media">What decodes the model's textures.</param>
    /// <exception cref="InputException">The model can't be used.</exception>
    public static Scene OnBase(string? model, double unit = 1, ISceneMedia? media = null)
    {
        Scene scene = OnMarkers([Place.Base.Name], model: model, media: media);
        if (scene.Nodes is [Anchor { Children: [Model shown] } anchor])
        {
            (anchor.Shadow, shown.Fit, shown.Scale) = (0, 0, new(unit, unit, unit));
            shown.Upright = new(shown.Data.IsTurned ? -Math.PI / 2 : 0, 0, 0);
        }

        return scene;
    }

    /// <summary>
    /// Writes a scene with its connections, whole or not at all. Paths are made relative to the new file.
    /// </summary>
    /// <exception cref="InputException">
    /// The path can't be written, or the scene holds a picture or markers whose file is not known.
    /// </exception>
    public static void Save(Scene scene, string path) => WholeFile.Write(path, Format(scene, path));

    /// <summary>The text that <see cref="Save"/> would write to that path.</summary>
    /// <exception cref="InputException">The scene holds a picture or markers whose file is not known.</exception>
    public static string Format(Scene scene, string path) => SceneWriter.Text(scene, Path.GetDirectoryName(path));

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
