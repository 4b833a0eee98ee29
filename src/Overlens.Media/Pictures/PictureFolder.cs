using Overlens.Formats;
using Overlens.Media.Files;
using Overlens.Media.Video;

namespace Overlens.Media.Pictures;

/// <summary>The pictures of a folder in natural order, and a warning about what else is there.</summary>
internal sealed record PictureFolder(string[] Pictures, string[] Warnings)
{
    /// <summary>Enough names to show what sort of file was skipped, in one line.</summary>
    private const int StraysNamed = 3;

    /// <summary>A file with such a name is meant as a frame: if it is none, skipping it would shift the rest.</summary>
    private static readonly string[] Extensions =
        [.. PictureEncoder.Extensions, ".bmp", ".gif", ".pnm", ".tif", ".tiff"];

    private static readonly string[] HeifExtensions = [".heic", ".heif", ".hif", ".avif"];

    public static PictureFolder Scan(string folder)
    {
        List<FileSystemInfo> entries;
        try
        {
            entries = [.. new DirectoryInfo(folder).EnumerateFileSystemInfos().Where(entry => !IsHidden(entry))];
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw InputFile.Unreadable(folder, e);
        }

        entries.Sort((a, b) => NaturalOrder.Compare(a.Name, b.Name));
        HashSet<FileSystemInfo> frames = [.. entries.Where(IsPicture)];
        string[] warnings = AddHeif(entries, frames);
        ILookup<bool, string> names = entries.ToLookup(frames.Contains, entry => entry.Name);
        string[] pictures = [.. names[true].Select(name => Path.Join(folder, name))], strays = [.. names[false]];
        string examples = string.Join(", ", strays.Take(StraysNamed)) + (strays.Length > StraysNamed ? ", ..." : "");
        if (pictures.Length == 0)
        {
            throw new InputException(
                $"The folder {folder} holds no "
                + $"pictures{(strays.Length > 0 ? $" that can be read, only {examples}" : "")}. "
                + "Give a video, or a folder of PNG, JPEG, TIFF, WebP, HEIC, BMP, GIF, PGM or PPM files.");
        }

        string what = strays.Length == 1 ? "entry that is not a picture" : "entries that are not pictures";
        string skipped = $"Skipped {strays.Length} {what} in {folder}: {examples}";
        return new(pictures, strays.Length == 0 ? [] : [skipped, .. warnings]);
    }

    public static bool HasPictureExtension(string path) =>
        Extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);

    /// <summary>
    /// Adds the HEIC and AVIF photos, but not one that lies beside its own export. Among other pictures they are left
    /// out, with the returned warning, if nothing here reads them.
    /// </summary>
    private static string[] AddHeif(List<FileSystemInfo> entries, HashSet<FileSystemInfo> frames)
    {
        HashSet<string> stems = [.. frames.Select(entry => Path.GetFileNameWithoutExtension(entry.Name))];
        FileSystemInfo[] photos = [..
            from entry in entries
            where entry is FileInfo && !SpecialFile.Is(entry.FullName)
                && HeifExtensions.Contains(entry.Extension, StringComparer.OrdinalIgnoreCase)
                && !stems.Contains(Path.GetFileNameWithoutExtension(entry.Name))
            select entry];
        try
        {
            if (frames.Count > 0 && photos is [var first, ..])
                HeifDecoder.Load(first.FullName, FfmpegInstallation.Default).Dispose();
        }
        catch (Exception e) when (e is FfmpegMissingException or InputException)
        {
            return [e.Message];
        }

        frames.UnionWith(photos);
        return [];
    }

    private static bool IsHidden(FileSystemInfo entry) =>
        entry.Name.StartsWith('.') || (entry.Exists && entry.Attributes.HasFlag(FileAttributes.Hidden));

    private static bool IsPicture(FileSystemInfo entry)
    {
        // Opening a pipe would wait for its writer.
        if (entry is not FileInfo || SpecialFile.Is(entry.FullName))
            return false;
        if (HasPictureExtension(entry.Name))
            return true;
        try
        {
            using FileStream stream = InputFile.Open(entry.FullName);

            // A TIFF by another name is a camera's raw file, which lies beside the same photo as a JPEG.
            return FileSignature.Of(stream) is { IsBuiltInPicture: true } and not FileKind.Tiff;
        }
        catch (InputException)
        {
            return false;
        }
    }
}
