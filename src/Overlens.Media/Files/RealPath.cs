namespace Overlens.Media.Files;

/// <summary>Gives all spellings of a path one form, so that an output can be told from an input.</summary>
internal static class RealPath
{
    /// <summary>Linux gives up after this many symbolic links too; more means a loop.</summary>
    private const int MaxLinks = 40;

    public static string Full(string path)
    {
        if (path.Length == 0 || path.Contains('\0'))
            throw new InputException("A file name is empty or not valid. Give the path of a file or a folder.");

        // .NET puts this character for bytes that are not UTF-8, and then can't find the file by its name.
        return path.Contains('\uFFFD') && !Path.Exists(path[..EndOfName(path.LastIndexOf('\uFFFD'))])
            ? throw new InputException($"The name {path} is not UTF-8. Rename the file, as convmv does.")
            : Path.GetFullPath(path);

        int EndOfName(int inside) => path.IndexOf('/', inside) is >= 0 and var end ? end : path.Length;
    }

    /// <summary>The full path with every symbolic link followed. It need not exist.</summary>
    public static string Of(string path)
    {
        int links = 0;
        return Follow("", Full(path));

        string Follow(string current, string rest)
        {
            if (Path.GetPathRoot(rest) is { Length: > 0 } root)
                (current, rest) = (root, rest[root.Length..]);
            foreach (string part in rest.Split(['/', Path.DirectorySeparatorChar]))
            {
                if (part is "" or ".")
                    continue;
                string next = part == ".." ? Path.GetDirectoryName(current) ?? current : Path.Join(current, part);
                string? link = new FileInfo(next).LinkTarget;
                if (link is not null && ++links > MaxLinks)
                    throw new InputException($"The symbolic links of {path} form a loop. Give another path.");
                current = link is null ? next : Follow(current, link);
            }

            return current;
        }
    }

    /// <summary>Compares two results of <see cref="Of"/>. The disks of Windows and macOS ignore letter case.</summary>
    public static bool Same(string? a, string? b) => string.Equals(
        a, b, OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase);
}
