using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using JsonMap = System.Collections.Generic.OrderedDictionary<string, object>;

namespace Overlens.Formats;

/// <summary>
/// Writes maps, arrays and plain values as JSON for people to edit: what fits on a line stays on one, where
/// System.Text.Json would give each number its own.
/// </summary>
internal static class JsonText
{
    /// <summary>Characters, not counting the indentation and the name.</summary>
    private const int MaxLine = 96;

    public static string Of(object value)
    {
        var text = new StringBuilder();
        Append(text, value, 0);
        return text.Append('\n').ToString();
    }

    private static void Append(StringBuilder text, object value, int depth)
    {
        int start = text.Length;
        if (TryOneLine(text, value, start + MaxLine) || value is not (JsonMap or object[]))
            return;
        text.Length = start;
        text.Append(value is JsonMap ? '{' : '[');
        foreach ((int index, (string name, object item)) in Members(value).Index())
        {
            text.Append(index > 0 ? ",\n" : "\n").Append(' ', 2 * depth + 2).Append(name);
            Append(text, item, depth + 1);
        }

        text.Append('\n').Append(' ', 2 * depth).Append(value is JsonMap ? '}' : ']');
    }

    private static bool TryOneLine(StringBuilder text, object value, int limit)
    {
        if (value is not (JsonMap or object[]))
            return text.Append(Plain(value)).Length <= limit;
        text.Append(value is JsonMap ? "{ " : "[");
        foreach ((int index, (string name, object item)) in Members(value).Index())
        {
            if (!TryOneLine(text.Append(index > 0 ? ", " : "").Append(name), item, limit))
                return false;
        }

        text.Append(value is JsonMap ? " }" : "]");
        return true;
    }

    private static IEnumerable<(string Name, object Value)> Members(object value) => value is JsonMap map
        ? map.Select(member => ($"{Plain(member.Key)}: ", member.Value))
        : ((object[])value).Select(item => ("", item));

    private static string Plain(object value) => value switch
    {
        string text => $"\"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"",
        bool flag => flag ? "true" : "false",
        _ => ((IFormattable)value).ToString(null, CultureInfo.InvariantCulture),
    };
}
