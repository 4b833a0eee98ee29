using System.Text;

namespace Overlens.Formats;

/// <summary>Writes a file whole or not at all: beside its place first, then renamed into it.</summary>
internal static class WholeFile
{
    public static void Write(string path, string text)
    {
        if (Directory.Exists(path) || Path.GetFileName(path).Length == 0 || path.Contains('\0'))
            throw new InputException($"'{path}' can't be written because it isn't a file's name. Name a file.");

        string draft = Path.Join(Path.GetDirectoryName(path), $".{Path.GetRandomFileName()}.part");
        try
        {
            using (var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write))
            {
                stream.Write(Encoding.UTF8.GetBytes(text));
                stream.Flush(flushToDisk: true);
            }

            File.Move(draft, path, overwrite: true);
        }
        catch (DirectoryNotFoundException e)
        {
            throw new InputException($"'{path}' can't be written because its folder doesn't exist. Create it.", e);
        }
        catch (Exception e) when (e is UnauthorizedAccessException or PathTooLongException)
        {
            throw new InputException($"The system doesn't allow '{path}' to be written. Choose another place.", e);
        }
        finally
        {
            if (File.Exists(draft))
                File.Delete(draft);
        }
    }
}
