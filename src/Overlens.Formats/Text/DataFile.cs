namespace Overlens.Formats;

/// <summary>Reads a file in any of the syntaxes of OpenCV's FileStorage.</summary>
internal static class DataFile
{
    /// <summary>The content tells the syntax, as it does for OpenCV: extensions are often wrong.</summary>
    public static DataNode Load(TextFile file) => Parse(file, file.ReadAll());

    /// <summary>The same for a file that has been read already.</summary>
    public static DataNode Parse(TextFile file, string text)
    {
        return text.AsSpan().TrimStart()[0] switch
        {
            '<' => XmlSyntax.Parse(file, text),
            '{' or '/' => JsonSyntax.Parse(file, text),
            _ => YamlSyntax.Parse(file, text),
        };
    }
}
