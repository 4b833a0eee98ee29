using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Overlens.Formats;

/// <summary>Reads JSON, with comments and trailing commas.</summary>
internal static partial class JsonSyntax
{
    /// <summary>The depth is past the tree's own limit, whose message is the clearer one.</summary>
    public static JsonReaderOptions Options => new()
    {
        CommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
        MaxDepth = DataNode.MaxDepth + 2,
    };

    public static DataNode Parse(TextFile file, string text, bool withLines = false)
    {
        var root = new DataNode(file);
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        var reader = new Utf8JsonReader(bytes, Options);
        LineCounter? lines = withLines ? new(bytes) : null;
        try
        {
            reader.Read();
            Fill(root, ref reader, lines);

            // The reader objects to anything after the end only when it is asked for more.
            reader.Read();
            return root;
        }
        catch (JsonException e)
        {
            throw Invalid(file, bytes, e);
        }
        catch (InvalidOperationException e)
        {
            throw file.Error("has a \\u escape that is half a character. Write the character itself.", e);
        }
    }

    /// <summary>The error for a syntax fault, with its line and its likeliest cause.</summary>
    public static InputException Invalid(TextFile file, ReadOnlySpan<byte> text, JsonException fault)
    {
        // A model's JSON may be one line of many megabytes.
        const int ReachBytes = 1000;
        for (long passed = 0; passed < fault.LineNumber; passed++)
            text = text[(text.IndexOf((byte)'\n') + 1)..];
        text = text.IndexOf((byte)'\n') is >= 0 and var end ? text[..end] : text;
        int at = (int)Math.Min(fault.BytePositionInLine ?? 0, text.Length);
        string near =
            Encoding.UTF8.GetString(text[Math.Max(at - ReachBytes, 0)..Math.Min(at + ReachBytes, text.Length)]);
        return file.ErrorAt($"line {(fault.LineNumber ?? 0) + 1}", $"this is not valid JSON. {Advice(near)}", fault);
    }

    /// <summary>The likeliest cause of a syntax error on this line.</summary>
    public static string Advice(ReadOnlySpan<char> line) =>
        DecimalComma().IsMatch(line) ? "A number seems to have a decimal comma; write a point in its place."
        : NotFinite().IsMatch(line) ? "JSON has no NaN or Infinity; give a number, or leave the item out."
        : CapitalWord().IsMatch(line) ? "Write true, false and null in small letters."
        : line.StartsWith(TextFile.CodeFence, StringComparison.Ordinal) ? "Remove the Markdown code fence."
        : line.TrimStart().StartsWith('#') ? "Start a comment with // in place of #."
        : line.ContainsAny("“”„'") ? "Put names and text in straight double quotes."
        : line.Contains('\\') ? "Write each backslash twice, or use / in paths."
        : line.Contains('\u00A0') ? "Replace its no-break spaces with ordinary ones."
        : "Look for a missing comma, quote or bracket, and check that the file isn't cut off.";

    private static void Fill(DataNode node, ref Utf8JsonReader reader, LineCounter? lines)
    {
        node.Line = lines?.At((int)reader.TokenStartIndex) ?? 0;
        switch (reader.TokenType)
        {
            case JsonTokenType.StartObject:
                node.Kind = DataKind.Map;
                while (reader.Read() && reader.TokenType != JsonTokenType.EndObject)
                {
                    DataNode field = node.Add(reader.GetString());
                    reader.Read();
                    Fill(field, ref reader, lines);
                }

                break;
            case JsonTokenType.StartArray:
                node.Kind = DataKind.List;
                while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
                    Fill(node.Add(null), ref reader, lines);
                break;
            case JsonTokenType.String:
                node.SetScalar(reader.GetString()!);
                break;
            case JsonTokenType.Number or JsonTokenType.True or JsonTokenType.False:
                node.SetScalar(Encoding.UTF8.GetString(reader.ValueSpan));
                break;
        }
    }

    /// <summary>A field's value such as 0,5, or digits with a leading zero that a comma has split off.</summary>
    [GeneratedRegex(@":\s*-?[0-9]+,[0-9]|[0-9],0[0-9]")]
    private static partial Regex DecimalComma();

    [GeneratedRegex(@"\b(NaN|Infinity)\b")]
    private static partial Regex NotFinite();

    [GeneratedRegex(@"[:,\[]\s*(True|TRUE|False|FALSE|None|NULL)\b")]
    private static partial Regex CapitalWord();

    /// <summary>Gives the lines of rising offsets.</summary>
    private sealed class LineCounter(byte[] bytes)
    {
        private int _offset, _line = 1;

        public int At(int offset)
        {
            (_line, _offset) = (_line + bytes.AsSpan(_offset..offset).Count((byte)'\n'), offset);
            return _line;
        }
    }
}
