using System.Text.RegularExpressions;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Overlens.Formats;

/// <summary>Reads the first document of a YAML file, OpenCV's dialect included. Tags are ignored.</summary>
internal sealed partial class YamlSyntax
{
    private readonly Parser _parser;
    private readonly Dictionary<AnchorName, DataNode> _anchors = [];

    private YamlSyntax(string text) => _parser = new(new StringReader(text));

    public static DataNode Parse(TextFile file, string text)
    {
        // Tabs grow fourfold below, and only a table has so many.
        if (text.AsSpan().Count('\t') > DataNode.MaxValues)
            throw DataNode.TooManyValues(file);

        // YAML forbids OpenCV's "%YAML:1.0", and the blanks that editors and web pages leave. Lines keep their numbers.
        string spaced = text.Replace('\u00A0', ' ').Replace("\t", "    ", StringComparison.Ordinal);
        var syntax = new YamlSyntax(MissingSpace().Replace(Directive().Replace(spaced, ""), "$0 "));
        try
        {
            return syntax.ReadFirstDocument(file);
        }
        catch (Exception e) when (e is YamlException or InvalidOperationException or ArgumentException)
        {
            // YamlDotNet's scanner gives up on some broken files with the base library's exceptions.
            long line = (e as YamlException)?.Start.Line ?? syntax._parser.Current?.End.Line ?? 1;
            string advice = text.Contains("\n\t", StringComparison.Ordinal)
                ? "Some lines are indented with tabs; use spaces throughout, and check the brackets."
                : "Check the brackets and the indentation, and that the file isn't cut off.";
            throw file.ErrorAt($"line {line}", $"this is not valid YAML. {advice}", e);
        }
    }

    private DataNode ReadFirstDocument(TextFile file)
    {
        var root = new DataNode(file);
        _parser.Consume<StreamStart>();
        while (root.Kind == DataKind.Null && _parser.TryConsume<DocumentStart>(out _))
        {
            Fill(root);
            _parser.Consume<DocumentEnd>();
        }

        return root;
    }

    private void Fill(DataNode node)
    {
        if (_parser.TryConsume<AnchorAlias>(out AnchorAlias? alias))
        {
            node.ShareValueOf(_anchors.GetValueOrDefault(alias.Value)
                ?? throw new YamlException(alias.Start, alias.End, "The alias has no anchor."));
            return;
        }

        NodeEvent start = _parser.Consume<NodeEvent>();
        switch (start)
        {
            case MappingStart:
                node.Kind = DataKind.Map;
                while (!_parser.TryConsume<MappingEnd>(out _))
                    Fill(node.Add(_parser.Consume<Scalar>().Value));
                break;
            case SequenceStart:
                node.Kind = DataKind.List;
                while (!_parser.TryConsume<SequenceEnd>(out _))
                    Fill(node.Add(null));
                break;
            case Scalar scalar and not { Style: ScalarStyle.Plain, Value: "" or "~" or "null" }:
                node.SetScalar(scalar.Value);
                break;
        }

        if (!start.Anchor.IsEmpty)
            _anchors[start.Anchor] = node;
    }

    [GeneratedRegex(@"^ *%[Yy][Aa][Mm][Ll].*", RegexOptions.Multiline)]
    private static partial Regex Directive();

    /// <summary>Other readers take "rows:3", and a list of numbers that wraps with no indentation.</summary>
    [GeneratedRegex(@"^ *[A-Za-z_][A-Za-z0-9_.]*:(?=\S)|, *\n *(?=-?\.?[0-9])", RegexOptions.Multiline)]
    private static partial Regex MissingSpace();
}
