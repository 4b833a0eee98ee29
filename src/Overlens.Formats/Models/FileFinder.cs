namespace Overlens.Formats.Models;

/// <summary>
/// Finds the files that a model names, though it was made on another machine. It never goes to a network.
/// </summary>
internal sealed class FileFinder
{
    /// <summary>Of a path that leads nowhere, so many last folders are tried beside the model.</summary>
    private const int MaxTail = 8;

    private static readonly string[] UsualFolders = ["textures", "maps", "images"];

    private readonly Dictionary<string, ILookup<string, string>> _listings = [];

    /// <summary>The path of a file that isn't empty, a pipe or a device; or null.</summary>
    public string? Find(ModelSource from, string reference)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(from.Path))!;
        return reference.Contains('\0') ? null
            : Find(folder, reference)
                ?? (reference.Contains('%') ? Find(folder, Uri.UnescapeDataString(reference)) : null);
    }

    private string? Find(string folder, string reference)
    {
        string path = reference.Replace('\\', '/');
        string[] steps = path.Split('/', StringSplitOptions.RemoveEmptyEntries);
        if (steps.Length == 0)
            return null;
        if (path.StartsWith("file:///", StringComparison.OrdinalIgnoreCase))
            path = path[(OperatingSystem.IsWindows() ? "file:///" : "file://").Length..];

        // Windows takes two slashes, or /??/, as the way to another host.
        bool isLocal = path is [_, ':', '/', ..] or ['/', not ('/' or '?'), ..];
        if (isLocal && Path.IsPathFullyQualified(path) && RegularFile.Length(path) > 0)
            return path;
        return Enumerable.Range(0, steps.Length).TakeLast(MaxTail).Prepend(0).Distinct().Select(first => steps[first..])
            .Concat(UsualFolders.Select(usual => new[] { usual, steps[^1] }))
            .Select(tail => Follow(folder, tail))
            .FirstOrDefault(found => found is not null && RegularFile.Length(found) > 0);
    }

    private string? Follow(string? path, string[] steps)
    {
        for (int i = 0; i < steps.Length && path is not null; i++)
            path = steps[i] switch { "." => path, ".." => Path.GetDirectoryName(path), var name => Entry(path, name) };
        return path;
    }

    /// <summary>The exact name wins over one in other letter case.</summary>
    private string? Entry(string folder, string name)
    {
        string exact = Path.Join(folder, name);
        if (Path.Exists(exact))
            return exact;
        if (!_listings.TryGetValue(folder, out ILookup<string, string>? listing))
            _listings[folder] = listing =
                List(folder).ToLookup(entry => Path.GetFileName(entry), StringComparer.OrdinalIgnoreCase);
        return listing[name].Min(StringComparer.Ordinal);
    }

    private static string[] List(string folder)
    {
        try
        {
            return Directory.GetFileSystemEntries(folder);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }
}
