namespace Overlens.Formats;

/// <summary>Tells files that can be read twice from pipes and devices, without opening them.</summary>
internal static class RegularFile
{
    /// <summary>The bytes in a file, or in the one that it links to; 0 for anything else.</summary>
    public static long Length(string path)
    {
        try
        {
            return File.Exists(path)
                && (File.ResolveLinkTarget(Path.GetFullPath(path), returnFinalTarget: true) ?? new FileInfo(path))
                    is FileInfo { Exists: true } file ? file.Length : 0;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return 0;
        }
    }
}
