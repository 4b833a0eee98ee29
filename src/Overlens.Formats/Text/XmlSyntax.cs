using System.Text;
using System.Xml;

namespace Overlens.Formats;

/// <summary>Reads OpenCV's XML: elements are fields, and words or elements named <c>_</c> are a list's items.</summary>
internal static class XmlSyntax
{
    public static DataNode Parse(TextFile file, string text)
    {
        // A DTD is passed over, so no entity is expanded and no other file is opened.
        var settings = new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null };
        string trimmed = text.TrimStart();
        var root = new DataNode(file);
        try
        {
            using var reader = XmlReader.Create(new StringReader(trimmed), settings);
            reader.MoveToContent();
            Fill(root, reader);
            return root;
        }
        catch (XmlException e)
        {
            int line = Math.Max(e.LineNumber, 1) + text.AsSpan(0, text.Length - trimmed.Length).Count('\n');
            throw file.ErrorAt(
                $"line {line}", "this is not valid XML. Check that the tags match and that the file isn't cut off.", e);
        }
    }

    private static void Fill(DataNode node, XmlReader reader)
    {
        if (reader.IsEmptyElement)
            return;

        var content = new StringBuilder();
        while (reader.Read() && reader.NodeType != XmlNodeType.EndElement)
        {
            if (reader.NodeType == XmlNodeType.Element)
            {
                if (node.Kind == DataKind.Null)
                    node.Kind = reader.LocalName == "_" ? DataKind.List : DataKind.Map;
                Fill(node.Add(node.Kind == DataKind.Map ? reader.LocalName : null), reader);
            }
            else if (reader.NodeType is XmlNodeType.Text or XmlNodeType.CDATA or XmlNodeType.Whitespace)
            {
                content.Append(reader.Value);
            }
        }

        if (node.Kind == DataKind.Null)
            FillFromWords(node, content.ToString().Trim());
    }

    private static void FillFromWords(DataNode node, string content)
    {
        const string Spaces = " \t\n\r";
        if (content is ['"', .., '"'])
        {
            node.SetScalar(content[1..^1]);
        }
        else if (content.AsSpan().ContainsAny(Spaces))
        {
            node.Kind = DataKind.List;
            foreach (Range word in content.AsSpan().SplitAny(Spaces))
            {
                if (content[word] is { Length: > 0 } item)
                    node.Add(null).SetScalar(item);
            }
        }
        else if (content.Length > 0)
        {
            node.SetScalar(content);
        }
    }
}
