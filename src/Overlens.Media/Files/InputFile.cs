using Overlens.Imaging;

namespace Overlens.Media.Files;

/// <summary>Opens an input, and words the errors that all kinds of input share.</summary>
internal static class InputFile
{
    /// <summary>Opens the file without a buffer.</summary>
    public static FileStream Open(string path)
    {
        string full = RealPath.Full(path);
        if (Directory.Exists(full))
            throw new InputException($"{path} is a folder. Give the name of a file in it.");

        FileStream stream;
        try
        {
            stream = new(full, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException($"{path} does not exist. Check the name and the folder.", e);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw Unreadable(path, e);
        }

        if (stream.CanSeek && stream.Length == 0)
        {
            stream.Dispose();
            throw Empty(path);
        }

        return stream;
    }

    public static void CheckSize(string name, long width, long height)
    {
        if (width <= 0 || height <= 0)
            throw Damaged(name, "it gives no size for its picture");
        if (width > Frame.MaxSide || height > Frame.MaxSide || width * height > Frame.MaxPixels)
        {
            throw new InputException(FormattableString.Invariant($"{name} is {width}×{height} pixels, past the limit ")
                + $"of {Frame.MaxSide} a side and {Frame.MaxPixels} in all. Scale it down first.");
        }
    }

    public static InputException Empty(string name) => new($"{name} is empty. Copy or make it again.");

    public static InputException CutOff(string name) =>
        new($"{name} is cut off: its data ends early. Copy or make it again.");

    public static InputException Damaged(string name, string cause) =>
        new($"{name} is damaged: {cause}. Copy or make it again.");

    public static InputException Unreadable(string name, Exception cause) =>
        new($"Can't read {name}: {cause.Message.TrimEnd('.')}. Check its permissions.", cause);
}
