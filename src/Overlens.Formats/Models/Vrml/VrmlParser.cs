using System.Buffers;

namespace Overlens.Formats.Models;

/// <summary>
/// VRML97's syntax. A value shows its kind, so nodes of every type are read alike. A name can be used only once its
/// node is complete, so the graph has no cycles.
/// </summary>
internal ref struct VrmlParser(ModelSource source, ModelLoad load)
{
    private static readonly SearchValues<byte> WordEnds =
        SearchValues.Create([.. Enumerable.Range(0, ' ' + 1).Select(c => (byte)c), .. ",#\"{}[]"u8]);

    /// <summary>The keywords and types that have a meaning here, as the standard spells them.</summary>
    private static readonly HashSet<string> Spellings = new(StringComparer.OrdinalIgnoreCase)
    {
        "NULL", "USE", "DEF", "TO", "Script", "Shape", "Transform", "Group", "Anchor", "Billboard",
        "Collision", "Switch",
        "LOD", "Inline", "ImageTexture", "IndexedFaceSet", "Extrusion", "Box", "Sphere", "Cylinder", "Cone",
    };

    private readonly ReadOnlySpan<byte> _text = source.Bytes.Span;
    private readonly Dictionary<string, VrmlNode> _named = [];
    private ReadOnlySpan<byte> _token;
    private int _end;

    public static List<VrmlNode> Parse(ModelSource source, ModelLoad load) => new VrmlParser(source, load).ReadFile();

    private List<VrmlNode> ReadFile()
    {
        if (_text.TrimStart(" \t\r\n"u8) is { Length: >= 8 } head && head[..8].Is("#VRML V1"u8))
            throw source.File.Error("is VRML 1.0, which can't be read. Export it as VRML97 (2.0) or GLB.");
        List<VrmlNode> nodes = [];
        for (Advance(); !_token.IsEmpty;)
        {
            if (!SkipDeclaration() && ReadNode(1) is { } node)
                nodes.Add(node);
        }

        return nodes;
    }

    private VrmlNode? ReadNode(int depth)
    {
        load.Depth.Check(depth);
        string type = TakeKeyword();
        if (type == "NULL")
            return null;
        if (type == "USE")
        {
            string used = TakeName();
            if (!_named.ContainsKey(used))
                load.Warn($"the node {TextFile.Quote(used)} is used before it is defined, and is left out.");
            return _named.GetValueOrDefault(used);
        }

        string? name = type == "DEF" ? TakeName() : null;
        load.Nodes.Spend(1);
        var node = new VrmlNode(name is null ? type : TakeKeyword(), source, _end - _token.Length);
        if (_token is not [(byte)'{'])
            throw Expected($"'{{' after {TextFile.Quote(node.Type)}");
        if (node.Type == "Script")
            SkipBrackets();
        else
            ReadFields(node, depth);
        return name is null ? node : _named[name] = node;
    }

    private void ReadFields(VrmlNode node, int depth)
    {
        // No standard node has a third as many.
        const int MaxFields = 64;
        for (Advance(); _token is not [(byte)'}'];)
        {
            if (SkipDeclaration())
                continue;
            (string name, var field) = (TakeName(), new VrmlField());
            if (node.Fields.Count < MaxFields)
                node.Fields[name] = field;
            if (_token is not [(byte)'['])
            {
                ReadValue(field, depth);
                continue;
            }

            for (Advance(); _token is not [(byte)']'];)
            {
                if (!SkipDeclaration())
                    ReadValue(field, depth);
            }

            Advance();
        }

        Advance();
    }

    /// <summary>A string, a flag, a node or a run of numbers.</summary>
    private void ReadValue(VrmlField field, int depth)
    {
        if (IsNumber())
        {
            for (; IsNumber(); Advance())
            {
                // Hexadecimal numbers are the pixels of a PixelTexture, which isn't drawn.
                if (_token is not [(byte)'0', (byte)'x' or (byte)'X', ..])
                    field.Numbers.Add(_token.TryNumber(out double value)
                        ? (float)value
                        : throw source.ErrorAt(_end, _token.NotANumber()));
                field.NoteSpelling(_token, _text[_end..]);
                if (field.Numbers.Count > 3 * ModelLimits.Vertices)
                    load.Vertices.Check(field.Numbers.Count);
            }
        }
        else if (_token is [(byte)'"', .. var inside, _])
        {
            load.Nodes.Spend(1);
            field.Strings.Add(inside.ToText());
            Advance();
        }
        else if (_token.Is("TRUE"u8) || _token.Is("FALSE"u8))
        {
            field.Numbers.Add(_token.Is("TRUE"u8) ? 1 : 0);
            Advance();
        }
        else if (ReadNode(depth + 1) is { } node)
        {
            field.Nodes.Add(node);
        }
    }

    private readonly bool IsNumber() =>
        _token is [>= (byte)'0' and <= (byte)'9' or (byte)'-' or (byte)'+' or (byte)'.', ..] || _token.Is("nan"u8)
        || _token.Is("inf"u8);

    private bool SkipDeclaration()
    {
        if (_token.Is("ROUTE"u8))
        {
            // ROUTE a.x TO b.y, where there may be spaces round the points.
            while (TakeKeyword() != "TO")
                continue;
            while (TakeName().EndsWith('.') || _token is [(byte)'.', ..])
                continue;
            return true;
        }

        if (!_token.Is("PROTO"u8) && !_token.Is("EXTERNPROTO"u8))
            return false;
        Advance();
        load.Warn($"nodes of the prototype {TextFile.Quote(TakeName())} are left out.");
        SkipBrackets();
        SkipBrackets();
        return true;
    }

    /// <summary>Passes over a bracket and all in it, or over one token.</summary>
    private void SkipBrackets()
    {
        int open = 0;
        do
        {
            open += _token switch
            {
                [] => throw source.CutOff(),
                [(byte)'{' or (byte)'['] =>
                1,
                [(byte)'}' or (byte)']'] => -1,
                _ => 0
            };
            Advance();
        }
        while (open > 0);
    }

    private string TakeKeyword() =>
        TakeName() is var word && Spellings.TryGetValue(word, out string? spelt) ? spelt : word;

    private string TakeName()
    {
        if (_token is [] or [(byte)'{' or (byte)'}' or (byte)'[' or (byte)']' or (byte)'"', ..])
            throw Expected("a name");
        string name = _token.ToText();
        Advance();
        return name;
    }

    private readonly InputException Expected(string wanted) => _token.IsEmpty
        ? source.CutOff()
        : source.ErrorAt(
            _end,
            $"expected {wanted}, but found {TextFile.Quote(_token.ToText())}. Correct it, or export the model again.");

    private void Advance()
    {
        ReadOnlySpan<byte> text = _text;
        int start = _end;
        while (start < text.Length && text[start] is <= (byte)' ' or (byte)',' or (byte)'#')
            start += text[start] == '#' ? Until(text[start..], text[start..].IndexOfAny((byte)'\n', (byte)'\r')) : 1;
        text = text[start..];
        _token = text[..(text switch
        {
            [] => 0,
            [(byte)'"', ..] => StringLength(text),
            _ => Math.Max(Until(text, text.IndexOfAny(WordEnds)), 1),
        })];
        _end = start + _token.Length;

        static int Until(ReadOnlySpan<byte> text, int found) => found < 0 ? text.Length : found;
    }

    private readonly int StringLength(ReadOnlySpan<byte> text)
    {
        for (int i = 1; i < text.Length; i += text[i] == '\\' ? 2 : 1)
        {
            if (text[i] == '"')
                return i + 1;
        }

        throw source.CutOff();
    }
}
