namespace Overlens.Formats;

/// <summary>Tells files that can be read twice from pipes and devices, without opening them.</summary>
internal static class RegularFile
{
    /// <summary>Up to so many of a file's first bytes; none of anything else, or if they can't be read.</summary>
    public static byte[] Head(string path, int count)
    {
        try
        {
            byte[] head = new byte[Math.Min(Length(path), count)];
            if (head.Length == 0)
                return head;
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            stream.ReadExactly(head);
            return head;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }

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
