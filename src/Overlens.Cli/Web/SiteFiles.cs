using System.Diagnostics.CodeAnalysis;

namespace Overlens.Cli.Web;

/// <summary>A site's files, read once. A request only picks from this table, and never reaches the disk.</summary>
internal sealed class SiteFiles
{
    /// <summary>Far more than a phone can load, and a sign that the folder is not a site.</summary>
    private const int MostFiles = 10_000, MostBytes = 1 << 30;

    private readonly Dictionary<string, byte[]> _files = new(StringComparer.Ordinal);

    public SiteFiles(string folder)
    {
        if (!Directory.Exists(folder))
            throw new InputException($"The site's folder '{folder}' doesn't exist. Check its name.");

        // This leaves out what is in such folders too. Hidden files are those like .git and .env.
        var plain = new EnumerationOptions
        {
            RecurseSubdirectories = true,
            AttributesToSkip = FileAttributes.ReparsePoint | FileAttributes.Hidden | FileAttributes.System,
        };
        long total = 0;
        foreach (FileInfo file in new DirectoryInfo(folder).EnumerateFiles("*", plain))
        {
            string path = "/" + Path.GetRelativePath(folder, file.FullName).Replace(Path.DirectorySeparatorChar, '/');
            if (path.Contains("/.", StringComparison.Ordinal))
                continue;
            if ((total += file.Length) > MostBytes || _files.Count == MostFiles)
                throw new InputException(
                    $"'{folder}' has over {MostFiles} files or 1 GB. Serve the site's own folder.");

            // A pipe or a device has no length, and opening it could wait for ever.
            _files[path] = file.Length == 0 ? [] : File.ReadAllBytes(file.FullName);
        }
    }

    public static string TypeOf(string path) => Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".html" => "text/html; charset=utf-8",
        ".js" or ".mjs" => "text/javascript; charset=utf-8",
        ".css" => "text/css; charset=utf-8",
        ".txt" => "text/plain; charset=utf-8",
        ".wasm" => "application/wasm",
        ".json" or ".map" => "application/json",
        ".webmanifest" => "application/manifest+json",
        ".pdf" => "application/pdf",
        ".zip" => "application/zip",
        ".svg" => "image/svg+xml",
        ".png" => "image/png",
        ".jpg" or ".jpeg" => "image/jpeg",
        ".webp" => "image/webp",
        ".gif" => "image/gif",
        ".ico" => "image/vnd.microsoft.icon",
        ".glb" => "model/gltf-binary",
        ".gltf" => "model/gltf+json",
        ".woff2" => "font/woff2",
        ".mp4" => "video/mp4",
        ".webm" => "video/webm",
        _ => "application/octet-stream",
    };

    /// <summary>The file at a path such as <c>/lib/core.wasm</c>.</summary>
    public bool TryGet(string path, [NotNullWhen(true)] out byte[]? bytes) => _files.TryGetValue(path, out bytes);
}
