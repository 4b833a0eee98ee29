using System.Globalization;

namespace Overlens.Formats;

internal enum DataKind
{
    Null,
    Scalar,
    List,
    Map,
}

/// <summary>
/// A value of a JSON, YAML or XML file. It knows its place, so that every complaint about it can say where it is.
/// Scalars stay text until they are asked for, and names match in any letter case, with or without underscores.
/// </summary>
internal sealed class DataNode
{
    /// <summary>Allows sixty levels of scene nodes, and keeps recursive readers far from the stack's end.</summary>
    public const int MaxDepth = 128;

    /// <summary>Holds a file's tree to about 100 MB. A scene of 50,000 nodes fits.</summary>
    public const int MaxValues = 1_000_000;

    private readonly DataNode? _parent;
    private readonly DataNode _root;
    private readonly int _depth, _index;
    private string _text = "";
    private List<DataNode>? _children;
    private ILookup<string, DataNode>? _fields;
    private int _valueCount;

    /// <summary>The root of a file's tree.</summary>
    public DataNode(TextFile file) => (File, _root) = (file, this);

    private DataNode(DataNode parent, string? key, int index) =>
        (File, _root, _parent, _depth, Key, _index) =
            (parent.File, parent._root, parent, parent._depth + 1, key, index);

    public TextFile File { get; }

    public DataKind Kind { get; set; }

    /// <summary>The name of the field, as the file spells it. Null in a list.</summary>
    public string? Key { get; }

    /// <summary>The line that the value starts in, from 1; 0 if messages are not to give it.</summary>
    public int Line { get; set; }

    public IReadOnlyList<DataNode> Children => _children ?? (IReadOnlyList<DataNode>)[];

    /// <summary>Whether <see cref="Text"/> will succeed.</summary>
    public bool IsText => Kind == DataKind.Scalar && !_text.Contains(TextFile.Undecodable);

    /// <summary>Such as <c>nodes[0].material</c>.</summary>
    private string Place => _parent is null ? ""
        : Key is null ? $"{_parent.Place}[{_index}]"
        : _parent == _root ? Key : $"{_parent.Place}.{Key}";

    /// <summary>A decimal comma leaves a whole number, and then digits that have no point.</summary>
    private bool MayHoldSplitNumbers => Children.Zip(Children.Skip(1)).Any(pair =>
        long.TryParse(pair.First._text, CultureInfo.InvariantCulture, out _)
        && pair.Second._text is [>= '0' and <= '9', ..] && !pair.Second._text.Contains('.'));

    /// <summary>The form in which names are compared.</summary>
    public static string Fold(string name) => string.Concat(name.Split(['_', '-', ' '])).ToLowerInvariant();

    public static InputException TooManyValues(TextFile file) =>
        file.Error($"holds more than {MaxValues} values. Check that it is the right file.");

    /// <summary>Adds a field, or with no key a list's item.</summary>
    public DataNode Add(string? key)
    {
        if (_depth >= MaxDepth)
            throw File.Error($"is nested more than {MaxDepth} levels deep. Make it flatter.");
        if (++_root._valueCount > MaxValues)
            throw TooManyValues(File);
        _children ??= [];
        _children.Add(new(this, key, _children.Count));
        return _children[^1];
    }

    public void SetScalar(string text) => (Kind, _text) = (DataKind.Scalar, text);

    /// <summary>Makes this a list of scalars that starts in a line.</summary>
    public void SetWords(IEnumerable<string> words, int line)
    {
        (Kind, _text, Line) = (DataKind.List, "", line);
        foreach (string word in words)
            Add(null).SetScalar(word);
    }

    public void ShareValueOf(DataNode other) => (Kind, _text, _children) = (other.Kind, other._text, other._children);

    /// <summary>The field with the first of these names that the map has. A null counts as absent.</summary>
    public DataNode? Find(params ReadOnlySpan<string> names)
    {
        _fields ??= Fields().ToLookup(field => Fold(field.Key!), StringComparer.Ordinal);
        foreach (string name in names)
        {
            IEnumerable<DataNode> matches = _fields[Fold(name)];
            if (matches.ElementAtOrDefault(1) is { } repeated)
                throw repeated.Error("this field is given twice. Remove one.");
            if (matches.FirstOrDefault() is { Kind: not DataKind.Null } field)
                return field;
        }

        return null;
    }

    public DataNode Require(string name) => Find(name) ?? throw Error($"'{name}' is missing. Add it.");

    /// <summary>Refuses any field but these, since a misspelt one would otherwise do nothing in silence.</summary>
    public void AllowOnly(params string[] names)
    {
        string[] folded = Array.ConvertAll(names, Fold);
        if (Fields().FirstOrDefault(field => !folded.Contains(Fold(field.Key!))) is { } unknown)
            throw Error($"{TextFile.Quote(unknown.Key!)} is not a field. Use {string.Join(", ", names)}.");
    }

    public IReadOnlyList<DataNode> Fields() => Kind == DataKind.Map ? Children : throw Expected("named fields in { }");

    public IReadOnlyList<DataNode> Items() => Kind == DataKind.List ? Children : throw Expected("a list in [ ]");

    public string Text() => Kind != DataKind.Scalar ? throw Expected("a single value")
        : _text.Contains(TextFile.Undecodable) ? throw Error("this text is not UTF-8. Save the file as UTF-8.")
        : _text;

    public double Number()
    {
        if (Kind == DataKind.Scalar && Numeral.TryParse(_text, out double value))
            return value;
        throw Numeral.HasDecimalComma(_text) ? Error(Numeral.DecimalCommaAdvice(_text)) : Expected("a finite number");
    }

    public int Integer(int least, int most) =>
        Number() is var value && double.IsInteger(value) && value >= least && value <= most
            ? (int)value
            : throw Expected(string.Create(CultureInfo.InvariantCulture, $"a whole number from {least} to {most}"));

    public bool Boolean() => Fold(Text()) switch
    {
        "1" or "1." or "1.0" or "true" or "yes" => true,
        "0" or "0." or "0.0" or "false" or "no" => false,
        _ => throw Expected("1, 0, true or false"),
    };

    /// <summary>
    /// An error about this value, with the line of its part <paramref name="at"/> if that is to blame.
    /// </summary>
    public InputException Error(string problem, Exception? cause = null, DataNode? at = null) => File.ErrorAt(
        ((at ?? this).Line is > 0 and int line ? $"line {line}, " : "") + (_parent is null ? "top level" : Place),
        problem, cause);

    public InputException Expected(string wanted) => Error($"expected {wanted}, but found " + Kind switch
    {
        DataKind.Scalar => $"{TextFile.Quote(_text)}.",
        DataKind.List => $"a list of {Children.Count}." + (MayHoldSplitNumbers ? $" {Numeral.SplitListAdvice}" : ""),
        DataKind.Map => "named fields.",
        _ => "nothing.",
    });
}
