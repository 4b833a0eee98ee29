using Overlens.Markers;

namespace Overlens.Formats;

/// <summary>Marker families as users name them: a built-in name, or a file.</summary>
public static class MarkerSpec
{
    /// <summary>The family of a built-in name in any letter case, or of an OpenCV dictionary file.</summary>
    /// <param name="spec">The name or path. A file's family is named after the file, without its folder.</param>
    /// <param name="relativeTo">The folder that a relative path starts in; the current one by default.</param>
    /// <exception cref="InputException">The name is unknown, or the file can't be used.</exception>
    public static Trackable Load(string spec, string? relativeTo = null) => Locate(spec, relativeTo) is { } path
        ? DictionaryFile.Load(path)
        : MarkerFamily.FromName(spec.Trim());

    /// <summary>The path that a spec stands for, or null if it is meant as a name.</summary>
    internal static string? Locate(string spec, string? relativeTo)
    {
        if (BuiltInFamilies.Find(spec.Trim()) is not null || string.IsNullOrWhiteSpace(spec))
            return null;

        string path = Path.Combine(relativeTo ?? "", spec);
        if (Path.Exists(path))
            return path;

        // A scene that was written on Windows should open elsewhere.
        string portable = Path.Combine(relativeTo ?? "", spec.Replace('\\', '/'));
        return Path.Exists(portable) ? portable : spec.AsSpan().ContainsAny(@"./\") ? path : null;
    }
}
