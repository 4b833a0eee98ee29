using Overlens.Formats.Models;
using Overlens.Markers;
using Overlens.Models;
using Overlens.Scenes;

namespace Overlens.Formats;

/// <summary>
/// Loads the markers, models and pictures that a scene names, each once, and notes the files in the scene.
/// </summary>
internal sealed class SceneAssets(Scene scene, string? folder)
{
    /// <summary>Different families, models and pictures in one scene.</summary>
    public const int MaxAssets = 1_000;

    private const string NeedsMedia = "a picture needs something to decode it. "
        + "Pass a SceneMedia from Overlens.Media to SceneFile.Load, or set it as the scene's Media.";

    /// <summary>By file name, since that is all that a found marker says about its family.</summary>
    private readonly Dictionary<string, string> _markerFiles = new(StringComparer.OrdinalIgnoreCase);

    private readonly Dictionary<(FieldKind, string), (object, FieldOrigin)> _loaded = [];
    private readonly TextureBudget _textures = new(PictureFiles.MaxPixels);

    public (object Asset, FieldOrigin Origin) Load(FieldKind kind, DataNode name)
    {
        string text = name.Text();
        try
        {
            return Load(kind, text);
        }
        catch (InputException e)
        {
            throw name.Error(e.Message, e);
        }
    }

    public (object Asset, FieldOrigin Origin) Load(FieldKind kind, string name)
    {
        if (string.IsNullOrWhiteSpace(name) || name.Contains('\0'))
            throw new InputException("The name is empty or not valid. Give one.");
        name = kind == FieldKind.Markers ? name : Locate(name);
        if (_loaded.TryGetValue((kind, name), out (object, FieldOrigin) known))
            return known;
        if (_loaded.Count == MaxAssets)
            throw new InputException($"A scene may name {MaxAssets} different files and families. Leave some out.");
        return _loaded[(kind, name)] = kind == FieldKind.Markers ? LoadMarkers(name)
            : (kind == FieldKind.Model ? LoadModel(name) : LoadPicture(name), new("", Path.GetFullPath(name)));
    }

    /// <summary>A scene that was written on Windows should open elsewhere.</summary>
    private string Locate(string name) => Path.Combine(folder ?? "", name) is var path && Path.Exists(path)
        ? path
        : Path.Combine(folder ?? "", name.Replace('\\', '/'));

    private (object, FieldOrigin) LoadMarkers(string spec)
    {
        var loader = new MarkerLoader(scene.Media);
        Trackable markers = loader.Load(spec, folder);
        scene.FilesRead.UnionWith(loader.Files);
        if (loader.Source is not { } source)
            return (markers, new(spec, null));

        // The relative path compares letter case as this system's files do.
        string fullPath =
            Path.TrimEndingDirectorySeparator(Path.GetFullPath(source)), name = Path.GetFileName(fullPath);
        if (!_markerFiles.TryAdd(name, fullPath) && Path.GetRelativePath(_markerFiles[name], fullPath) != ".")
            throw new InputException(
                $"'{_markerFiles[name]}' has the same name, so their markers couldn't be told apart. Rename one.");

        // A grid and a ChArUco board have four parts before their family's path, and any path may have suffixes.
        string before = MarkerLoader.SpellsBoard(spec) ? string.Join(':', spec.Split(':')[..4]) + ":" : "";
        string after =
            markers is PictureFamily ? "" : spec[(spec.LastIndexOf(name, StringComparison.Ordinal) + name.Length)..];
        return (markers, new(before, fullPath, after));
    }

    private ModelData LoadModel(string path)
    {
        ModelData model = ModelFile.Load(path, scene.Media is { } media ? media.Decode : null);
        scene.FilesRead.UnionWith(model.Files);
        return model;
    }

    private Texture LoadPicture(string path)
    {
        ISceneMedia media = scene.Media ?? throw new InputException(NeedsMedia);
        Texture texture = PictureFiles.Decode(path, bytes => _textures.Decode(bytes, path, media.Decode));
        scene.FilesRead.Add(path);
        return texture;
    }
}
