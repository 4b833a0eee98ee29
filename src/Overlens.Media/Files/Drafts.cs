namespace Overlens.Media.Files;

/// <summary>The hidden files and folders of this process's unfinished outputs.</summary>
internal static class Drafts
{
    private static readonly string Prefix = $".overlens-{Guid.NewGuid():N}-";
    private static readonly HashSet<string> Folders = [];
    private static long _count;

    /// <summary>Held while a draft has the only copy of something, or several outputs are moved into place.</summary>
    public static Lock Gate { get; } = new();

    /// <summary>A fresh path in a folder. It is hidden, so a reader of that folder passes over it.</summary>
    public static string NewPath(string folder)
    {
        lock (Gate)
        {
            Folders.Add(folder);
            return Path.Join(folder, $"{Prefix}{++_count}");
        }
    }

    /// <summary>For a process that must end without unwinding. The gate stays shut, so that no draft follows.</summary>
    public static void Abandon()
    {
        Gate.Enter();
        foreach (string folder in Folders)
        {
            OutputErrors.CleaningUp(() =>
            {
                Array.ForEach(Directory.GetFiles(folder, Prefix + "*"), File.Delete);
                Array.ForEach(Directory.GetDirectories(folder, Prefix + "*"), draft => Directory.Delete(draft, true));
            });
        }
    }
}
