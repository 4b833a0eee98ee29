namespace Overlens;

/// <summary>
/// A file, name or value from the user can't be used. The message is written for that user: it names the file,
/// the cause and the way out.
/// </summary>
public sealed class InputException : Exception
{
    /// <summary>Creates the error from a message that is fit to show.</summary>
    public InputException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }

    /// <summary>A value from the user in quotes, cut to fit in a message.</summary>
    internal static string Quote(string value)
    {
        const int MaxLength = 40;
        string shown = value.Length > MaxLength ? value[..MaxLength] + "..." : value;
        return $"'{string.Concat(shown.Select(c => char.IsControl(c) ? ' ' : c))}'";
    }
}
