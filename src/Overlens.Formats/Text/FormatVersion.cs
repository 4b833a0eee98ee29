namespace Overlens.Formats;

/// <summary>The version of each of Overlens's own formats. A file that states none is of version 1.</summary>
internal static class FormatVersion
{
    public const int Scene = 1, Style = 1, Board = 1, Display = 1, Poses = 1;

    /// <summary>Refuses a later version. It comes before any other check, since new fields aren't mistakes.</summary>
    public static void Check(DataNode root, int current)
    {
        if (root.Find("version") is not { } field)
            return;
        if (field.Number() > current)
            throw root.File.Error(TooNew(field.Number(), current));
        field.Integer(1, current);
    }

    /// <summary>What to say after the name of a file.</summary>
    public static string TooNew(double version, int current) => FormattableString.Invariant(
        $"is of version {version}, and this Overlens reads up to version {current}. Update Overlens.");
}
