using System.IO.Compression;
using System.Text.RegularExpressions;
using Overlens.Media.Files;

namespace Overlens.Sites;

/// <summary>Puts a site together from the page that this library carries and the user's content.</summary>
internal static partial class SiteFolder
{
    private const string Runtime = "runtime";

    /// <summary>Fills an empty folder.</summary>
    public static void Stage(SiteContent content, string folder)
    {
        Stream bundle = typeof(SiteFolder).Assembly.GetManifestResourceStream("web.zip") ?? throw new IOException(
            "This overlens was built without its web page. Use ./run.sh web, or build with -p:WebBundle=true.");
        using (var page = new ZipArchive(bundle))
        {
            string[] leftOut = ["", .. content.LeftOut()];
            foreach (ZipArchiveEntry entry in page.Entries.Where(entry => !leftOut.Contains(entry.Name)))
            {
                // GitHub Pages leaves out folders whose names start with an underscore.
                string path =
                    Path.Join(folder, entry.FullName.Replace("_framework", Runtime, StringComparison.Ordinal));
                Directory.CreateDirectory(Path.GetDirectoryName(path)!);
                using Stream source = entry.Open(), target = OutputStream.Open(path, FileMode.CreateNew, path);
                source.CopyTo(target);
            }
        }

        content.Write(folder);
    }

    /// <summary>
    /// Copies a staged site into the user's folder, whole or not at all. It replaces only an earlier site.
    /// </summary>
    public static void Publish(string staged, string target, string[] inputs)
    {
        string[] files = [.. Directory.GetFiles(staged, "*", SearchOption.AllDirectories)
            .Select(file => Path.GetRelativePath(staged, file))];
        bool isSite = File.Exists(Path.Join(target, SiteContent.Manifest))
            && File.Exists(Path.Join(target, Runtime, "dotnet.js"));
        if (!isSite && files.FirstOrDefault(file => Path.Exists(Path.Join(target, file))) is { } taken)
            throw new InputException(
                $"'{target}' has its own {taken}, which the site would replace. Give it another folder.");

        using var top = new PendingFolder(target, inputs);
        using var runtime = new PendingFolder(Path.Join(target, Runtime), inputs);
        using var scene = new PendingFolder(Path.Join(target, SiteContent.Folder), inputs);
        foreach (string file in files)
        {
            using FileStream source = File.OpenRead(Path.Join(staged, file));
            PendingFolder folder = Path.GetDirectoryName(file) switch
            {
                Runtime => runtime,
                SiteContent.Folder => scene,
                _ => top,
            };
            folder.Write(Path.GetFileName(file), source.CopyTo);
        }

        runtime.Commit();
        scene.Commit();
        top.Commit();

        // A model that has left the scene must not stay on the web.
        string[] kept = [.. inputs.Select(Path.GetFullPath)];
        foreach (string file in isSite ? Directory.GetFiles(scene.Name) : [])
        {
            if (Numbered().IsMatch(Path.GetFileName(file))
                && !files.Contains(Path.GetRelativePath(target, file)) && !kept.Contains(Path.GetFullPath(file)))
            {
                File.Delete(file);
            }
        }
    }

    [GeneratedRegex(@"^(file-\d+\.bin|colors-\d+\.png|marker-\d+\.(svg|pdf))$")]
    private static partial Regex Numbered();
}
