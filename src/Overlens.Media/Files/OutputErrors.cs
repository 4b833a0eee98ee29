namespace Overlens.Media.Files;

/// <summary>Puts what goes wrong with an output into words for the user.</summary>
internal static class OutputErrors
{
    /// <summary>The system's words for a file past the limit of its disk, or of the user.</summary>
    public const string TooLarge = "File too large";

    public static InputException IsInput(string name) =>
        new($"Writing {name} would overwrite the input. Choose another place for the output.");

    public static InputException NoFrames(string name) =>
        new($"There is no frame to write to {name}. Check that the input has pictures.");

    public static IOException WriteFailed(string name, Exception cause) => WriteFailed(name, Reason(cause), cause);

    public static IOException WriteFailed(string name, string reason, Exception? cause = null) => new(
        $"Writing {name} failed: {reason}. " + (reason == TooLarge
            ? "Use a disk that takes larger files, or a more compact kind of output."
            : "Check that the disk has room or, for a pipe, that its reader still runs."),
        cause);

    /// <summary>Makes the first file or folder beside <paramref name="target"/>, which shows that we may.</summary>
    public static string Preparing(string name, string target, Func<string> create)
    {
        string? folder = Path.GetDirectoryName(target);
        if (folder is not null && !Directory.Exists(folder))
            throw new InputException($"Can't write {name}: there is no folder {folder}. Create it first.");
        try
        {
            return create();
        }
        catch (UnauthorizedAccessException e)
        {
            throw new InputException($"Can't write {name}: permission is denied. Choose another folder.", e);
        }
        catch (PathTooLongException e)
        {
            throw new InputException($"Can't write {name}: its name is too long. Choose a shorter one.", e);
        }
        catch (IOException e)
        {
            throw WriteFailed(name, e);
        }
    }

    /// <summary>Runs a removal whose failure must not hide the error that led to it.</summary>
    public static void CleaningUp(Action remove)
    {
        try
        {
            remove();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
        }
    }

    /// <summary>The system's words without the path that .NET adds, which would be the temporary one.</summary>
    private static string Reason(Exception cause) => cause.Message.Split(" : '")[0].TrimEnd('.');
}
