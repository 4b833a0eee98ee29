using System.Text.Json.Nodes;
using Overlens.Formats;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Media;
using Overlens.Media.Printing;
using Overlens.Scenes;
using Overlens.Tracking;
using static System.FormattableString;

namespace Overlens.Sites;

/// <summary>
/// The user's part of a site: the scene with its files, the markers to print, and site.json, which lists them. Files
/// are numbered on the host, so that any name works; the page gives them their paths back, from the folder that they
/// share.
/// </summary>
internal sealed class SiteContent
{
    public const string Manifest = "site.json", Folder = "scene";

    /// <summary>Where the page puts the files, in the runtime's memory.</summary>
    private const string Mount = "/site/";

    private readonly Scene _scene;
    private readonly string? _sceneFile, _camera, _style;
    private readonly Lens? _lens;
    private readonly string[] _files;
    private readonly string _root;

    /// <param name="scene">The scene.</param>
    /// <param name="camera">The camera file, if any.</param>
    /// <param name="style">The style's name or file, then the files that it names; empty for no style.</param>
    public SiteContent(Scene scene, string? camera, IReadOnlyList<string> style)
    {
        (_scene, _camera, _style) = (scene, camera, style.Count > 0 ? style[0] : null);
        _lens = camera is null ? null : CameraFile.Load(camera, Warnings.Add);

        // The scene is written anew, with its settings and without its comments, so its own file stays at home.
        _sceneFile = scene.FilePath;
        _files =
        [
            .. scene.Files.Where(file => file != _sceneFile).Concat(style.Skip(HasShippedStyle ? 1 : 0)).Append(camera)
                .OfType<string>().Select(Path.GetFullPath).Distinct().Order(StringComparer.Ordinal),
        ];
        _root = SharedFolder(_files);
    }

    public List<string> Warnings { get; } = [];

    private bool HasShippedStyle => _style is not null && StyleFile.Text(_style) is not null;

    /// <summary>
    /// The runtime's readers that none of the files needs. The page loads an assembly only when it is used.
    /// </summary>
    public IEnumerable<string> LeftOut()
    {
        if (!_scene.Descendants().OfType<Model>().Any())
            yield return "SharpGLTF.Core.wasm";
        if (!_files.Any(MayBeXml))
            yield return "System.Private.Xml.wasm";

        static bool MayBeXml(string file)
        {
            using FileStream stream = File.OpenRead(file);
            int first;
            while ((first = stream.ReadByte()) is (>= 0 and <= ' ') or > 0x7F)
            {
            }

            return first == '<';
        }
    }

    public void Write(string site)
    {
        Directory.CreateDirectory(Path.Join(site, Folder));
        string scenePath = Mount + "overlens-scene.json", sceneUrl = $"{Folder}/scene.json";
        string text = SceneWriter.Text(_scene, _root);
        File.WriteAllText(Path.Join(site, sceneUrl), text);
        JsonArray files = [new JsonObject { ["url"] = sceneUrl, ["path"] = scenePath }];
        void Add(Stream content, string path)
        {
            string url = Invariant($"{Folder}/file-{files.Count - 1}.bin");
            using (content)
            using (FileStream copy = File.Create(Path.Join(site, url)))
                content.CopyTo(copy);
            files.Add(new JsonObject { ["url"] = url, ["path"] = path });
        }

        foreach (string file in _files)
            Add(File.OpenRead(file), Mounted(file));
        foreach (string family in Families()
            .Where(name => name.StartsWith(CodeTable.LeftOutPrefix, StringComparison.Ordinal)))
        {
            if (CodeTable.Open(family) is { } table)
                Add(table, CodeTable.BrowserFolder + family);
        }

        string? style = _style is null ? null : HasShippedStyle ? _style.ToLowerInvariant() : Mounted(_style);
        var manifest = new JsonObject
        {
            ["title"] = Path.GetFileNameWithoutExtension(_sceneFile) is { } name and not "scene" ? name : "Overlens",
            ["scene"] = scenePath,
            ["camera"] = _lens is null ? null
                : new JsonObject { ["path"] = Mounted(_camera!), ["width"] = _lens.Width, ["height"] = _lens.Height },
            ["style"] = style,
            ["styles"] = new JsonArray([.. Styles(style)]),
            ["markers"] = new JsonArray([.. PrintMarkers(site)]),
            ["files"] = files,
            ["leftOut"] = new JsonArray([.. LeftOut().Select(name => JsonValue.Create(name))]),
            ["world"] = _scene.NeedsWorld,
            ["faintColors"] = WriteFaintColors(site, text),
        };
        File.WriteAllText(Path.Join(site, Manifest), manifest.ToJsonString(new() { WriteIndented = true }));
    }

    private static string SharedFolder(string[] files)
    {
        string? folder = files.Length == 0 ? Environment.CurrentDirectory : Path.GetDirectoryName(files[0]);
        while (folder is not null && !files.All(file => IsWithin(folder, file)))
            folder = Path.GetDirectoryName(folder);
        return folder ?? throw new InputException("The scene's files are on several drives. Put them on one.");
    }

    private static bool IsWithin(string folder, string file) => Path.GetRelativePath(folder, file) is var way
        && !Path.IsPathRooted(way) && !way.StartsWith(".." + Path.DirectorySeparatorChar, StringComparison.Ordinal);

    /// <summary>The id to print for a target: its own, or the first that is not tracked at another size.</summary>
    private static int? SampleId(MarkerTarget target, MarkerTarget[] all) =>
        target.Markers is Board ? 0 : target.Id ?? Enumerable.Range(0, target.Markers.Count).Cast<int?>()
            .Except(all.Where(other => other.Markers == target.Markers && other.Size != target.Size)
                .Select(other => other.Id))
            .FirstOrDefault();

    private IEnumerable<string> Families() => _scene.Targets()
        .SelectMany(target =>
            target.Markers is Board board ? board.Markers.Select(marker => marker.Family.Name) : [target.Markers.Name])
        .Distinct();

    private string Mounted(string file) =>
        Mount + Path.GetRelativePath(_root, file).Replace(Path.DirectorySeparatorChar, '/');

    private IEnumerable<JsonObject> Styles(string? chosen)
    {
        yield return new() { ["name"] = "plain", ["value"] = null };
        if (chosen is not null && !HasShippedStyle)
            yield return new() { ["name"] = Path.GetFileNameWithoutExtension(_style), ["value"] = chosen };
        foreach (string name in StyleFile.Names)
            yield return new() { ["name"] = name, ["value"] = name };
    }

    private JsonObject WriteFaintColors(string site, string sceneText)
    {
        JsonObject urls = [];
        new FaintColors((digest, colors) =>
        {
            string url = Invariant($"{Folder}/colors-{urls.Count}.png");
            ImageFile.Save(colors, Path.Join(site, url));
            urls[digest] = url;
        }).Find(sceneText, _root);
        return urls;
    }

    private List<JsonObject> PrintMarkers(string site)
    {
        List<JsonObject> prints = [];
        MarkerTarget[] targets = [.. _scene.Targets()];
        foreach (MarkerTarget target in targets)
        {
            if (target.Markers == Place.Ground || SampleId(target, targets) is not { } id)
                continue;
            (Trackable markers, string stem) = (target.Markers, Invariant($"{Folder}/marker-{prints.Count}"));
            var options = new PrintOptions { Ids = markers is Board ? null : [id], Size = target.Size };
            try
            {
                SheetFile print = MarkerPrinter.LayOut(markers, options) with { OutlinedText = true };
                print.Save(Path.Join(site, stem + ".svg"));
                print.Save(Path.Join(site, stem + ".pdf"));
            }
            catch (InputException error)
            {
                File.Delete(Path.Join(site, stem + ".svg"));
                Warnings.Add($"The page won't offer {markers.Name} to print. {error.Message}");
                continue;
            }

            string name = markers is Board ? markers.Name
                : Invariant($"{markers.Name}, number {id}, {target.Size * 1000:0.#} mm");
            prints.Add(new() { ["name"] = name, ["picture"] = stem + ".svg", ["print"] = stem + ".pdf" });
        }

        return prints;
    }
}
