using Overlens.Formats.Models;
using Overlens.Imaging;
using Overlens.Markers;
using Overlens.Scenes;

namespace Overlens.Formats;

/// <summary>Reads a picture to track, or a folder of them.</summary>
internal static class PictureFiles
{
    /// <summary>A file is held whole while it is decoded.</summary>
    private const int MaxBytes = 256 << 20;

    /// <summary>The largest panoramas in use.</summary>
    public const int MaxPixels = 16384 * 8192;

    private static readonly string[] Extensions =
    [
        ".png", ".jpg", ".jpeg", ".jfif", ".webp", ".gif", ".bmp", ".pgm", ".ppm", ".pnm", ".tif", ".tiff", ".heic",
        ".heif", ".avif",
    ];

    /// <summary>Whether a path is a folder or has a picture's extension.</summary>
    public static bool Describes(string path) => Directory.Exists(path) || HasExtension(path);

    /// <summary>The file itself, or a folder's pictures in natural order.</summary>
    public static string[] List(string path)
    {
        if (!Directory.Exists(path))
            return [path];
        try
        {
            string[] files =
                [.. Directory.EnumerateFiles(path)
                    .Where(file => HasExtension(file) && Path.GetFileName(file)[0] != '.')];
            Array.Sort(files, NaturalOrder.Compare);
            if (files.Length == 0)
            {
                throw new InputException($"'{path}' is a folder without pictures. Name a marker file, a picture, or a "
                    + "folder of PNG or JPEG files.");
            }

            return files.Length <= PictureFamily.MaxPictures ? files : throw PictureFamily.WrongCount(path);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new TextFile(path, "folder of pictures").Unreadable(e);
        }
    }

    /// <summary>A file's bytes, decoded by the caller.</summary>
    public static T Decode<T>(string path, Func<byte[], T> decode)
    {
        var file = new TextFile(path, "picture");
        if (!File.Exists(path))
            throw file.Error("doesn't exist. Check its name and folder.");
        if (RegularFile.Length(path) is 0 or > MaxBytes)
            throw file.Error($"is empty, larger than {MaxBytes >> 20} MB or not an ordinary file. Name another.");
        try
        {
            return decode(File.ReadAllBytes(path));
        }
        catch (OutOfMemoryException e)
        {
            throw file.OutOfMemory(e);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw file.Unreadable(e);
        }
    }

    public static FlatPicture Read(string path, ISceneMedia? media) => Decode(path, bytes =>
    {
        if (media is null)
        {
            throw new InputException($"'{path}' is a picture, which needs something to decode it. Pass a SceneMedia "
                + "from Overlens.Media to MarkerSpec.LoadWith or SceneFile.Load.");
        }

        using Frame picture = new TextureBudget(MaxPixels).Picture(bytes, path, media.Decode);
        return media is IDeferringMedia && picture is { Width: 1, Height: 1 }
            ? FlatPicture.StandIn(path)
            : new FlatPicture(path, picture) { File = Path.GetFullPath(path) };
    });

    private static bool HasExtension(string path) =>
        Extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);
}
