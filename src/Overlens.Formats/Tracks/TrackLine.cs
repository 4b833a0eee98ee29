using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using Overlens.Geometry;
using Overlens.Tracking;

namespace Overlens.Formats;

/// <summary>Parses one line of a pose file after another into the same buffers.</summary>
internal sealed class TrackLine
{
    /// <summary>Names are kept to the end, so these bound the memory. A file's name has up to 255 letters.</summary>
    private const int MaxFamilies = 4096, MaxFamilyBytes = 2048;

    /// <summary>In a frame. Each has its anchor's objects drawn, and no picture shows a tenth as many.</summary>
    private const int MaxMarkers = 10_000;

    /// <summary>In metres, radians or pixels. Drawing is in single precision, where much more overflows.</summary>
    private const double MaxMagnitude = 1e9;

    private const string Example = """{"frame":0,"markers":[{"rotation":[3.1,0,0],"translation":[0,0,0.5]}]}""";

    private readonly List<Marker> _markers = [];
    private readonly HashSet<string> _families = new(StringComparer.OrdinalIgnoreCase);
    private byte[] _utf8 = [];

    public int? Frame { get; private set; }

    /// <summary>The estimated focal length over the frame's width, if the line has one.</summary>
    public double? Focal { get; private set; }

    public ReadOnlySpan<Marker> Markers => CollectionsMarshal.AsSpan(_markers);

    /// <summary>The families of all lines so far.</summary>
    public IReadOnlyCollection<string> Families => _families;

    /// <summary>False for a line that is blank or only a comment.</summary>
    /// <exception cref="FormatException">The message says what is wrong, but not where.</exception>
    public bool Parse(ReadOnlySpan<char> text)
    {
        text = text.Trim().TrimEnd(',');
        if (text is [] or ['#', ..])
            return false;
        if (_utf8.Length < Encoding.UTF8.GetMaxByteCount(text.Length))
            _utf8 = new byte[Encoding.UTF8.GetMaxByteCount(text.Length + text.Length / 2)];

        // Allowing many values is what lets a line have none.
        int length = Encoding.UTF8.GetBytes(text, _utf8);
        var json = new Utf8JsonReader(_utf8.AsSpan(0, length), JsonSyntax.Options with { AllowMultipleValues = true });
        try
        {
            if (!json.Read())
                return false;
            ReadFrame(ref json);
            if (_utf8.AsSpan((int)json.BytesConsumed..length)
                .TrimStart(" \t,"u8) is [(byte)'#', ..] or [(byte)'/', (byte)'/', ..])
                return true;
            return json.Read() ? throw new FormatException("more follows the frame. Give each its own line.") : true;
        }
        catch (Exception e) when (e is JsonException or InvalidOperationException)
        {
            throw new FormatException($"this is not one whole frame as JSON on one line. {JsonSyntax.Advice(text)}", e);
        }
    }

    /// <summary>Moves to the value of the object's next field that isn't null.</summary>
    private static bool NextField(ref Utf8JsonReader json, out ReadOnlySpan<byte> name)
    {
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            name = json.ValueSpan;
            if (json.Read() && json.TokenType != JsonTokenType.Null)
                return true;
        }

        name = default;
        return false;
    }

    private static bool Is(ReadOnlySpan<byte> name, string known) => Ascii.EqualsIgnoreCase(name, known);

    private static bool TryNumber(ref Utf8JsonReader json, out double value)
    {
        value = 0;
        return json.TokenType == JsonTokenType.Number && json.TryGetDouble(out value)
            && Math.Abs(value) <= MaxMagnitude;
    }

    private static int ReadIndex(ref Utf8JsonReader json, string name) =>
        TryNumber(ref json, out double value) && double.IsInteger(value) && value >= 0
            ? (int)value
            : throw new FormatException($"'{name}' must be a whole number from 0 to a billion, without quotes.");

    /// <summary>Lists may nest in any way, since OpenCV's arrays come out of Python as [[x], [y], [z]].</summary>
    private static void ReadNumbers(ref Utf8JsonReader json, string name, scoped Span<double> values)
    {
        int depth = json.CurrentDepth, count = 0;
        bool list = json.TokenType == JsonTokenType.StartArray;
        while (list && json.Read() && json.CurrentDepth > depth)
        {
            if (json.TokenType is JsonTokenType.StartArray or JsonTokenType.EndArray)
                continue;
            if (!TryNumber(ref json, out double value))
                throw new FormatException($"'{name}' must hold only numbers up to a billion, without quotes.");
            if (count++ < values.Length)
                values[count - 1] = value;
        }

        if (count != values.Length)
        {
            throw new FormatException($"'{name}' must be a list of {values.Length} numbers, but has {count}."
                + (count > values.Length ? $" {Numeral.SplitListAdvice}" : ""));
        }
    }

    private static Vec3 ReadVector(ref Utf8JsonReader json, string name)
    {
        Span<double> v = [0, 0, 0];
        ReadNumbers(ref json, name, v);
        return new(v[0], v[1], v[2]);
    }

    private static double ReadFocal(ref Utf8JsonReader json)
    {
        (double focal, double width, bool isObject) = (0, 0, json.TokenType == JsonTokenType.StartObject);
        while (isObject && NextField(ref json, out ReadOnlySpan<byte> name))
        {
            if (TryNumber(ref json, out double value))
                (focal, width) = (Is(name, "focal") ? value : focal, Is(name, "width") ? value : width);
            json.Skip();
        }

        return width > 0 && focal / width is > 0.01 and < 100
            ? focal / width
            : throw new FormatException("""'estimatedLens' must be like {"width":640,"focal":600}, in pixels.""");
    }

    private static Quad ReadCorners(ref Utf8JsonReader json)
    {
        Span<double> c = stackalloc double[8];
        ReadNumbers(ref json, "corners", c);
        return new(new(c[0], c[1]), new(c[2], c[3]), new(c[4], c[5]), new(c[6], c[7]));
    }

    private void ReadFrame(ref Utf8JsonReader json)
    {
        if (json.TokenType == JsonTokenType.StartArray)
            throw new FormatException($"this is a list. Write JSON Lines, with each frame on a line like {Example}.");

        _markers.Clear();
        (Frame, Focal) = (null, null);
        bool listed = false, isObject = json.TokenType == JsonTokenType.StartObject;
        while (isObject && NextField(ref json, out ReadOnlySpan<byte> name))
        {
            if (Is(name, "frame"))
            {
                Frame = ReadIndex(ref json, "frame");
            }
            else if (Is(name, "version") && TryNumber(ref json, out double version) && version > FormatVersion.Poses)
            {
                throw new FormatException($"this {FormatVersion.TooNew(version, FormatVersion.Poses)}");
            }
            else if (Is(name, "estimatedLens"))
            {
                Focal = ReadFocal(ref json);
            }
            else if (Is(name, "markers") && json.TokenType == JsonTokenType.StartArray)
            {
                listed = true;
                while (json.Read() && json.TokenType != JsonTokenType.EndArray)
                    _markers.Add(ReadMarker(ref json));
                if (_markers.Count > MaxMarkers)
                    throw new FormatException($"a frame may have {MaxMarkers} markers. Leave some out.");
            }
            else
            {
                json.Skip();
            }
        }

        if (!listed)
            throw new FormatException($"there is no 'markers' list. Each line must be like {Example}.");
    }

    private Marker ReadMarker(ref Utf8JsonReader json)
    {
        (string? family, int id, double error) = (null, 0, 0);
        (Vec3 rotation, Vec3 translation) = (Vec3.None, Vec3.None);
        var corners = new Quad(Vec2.None, Vec2.None, Vec2.None, Vec2.None);
        bool isObject = json.TokenType == JsonTokenType.StartObject;
        while (isObject && NextField(ref json, out ReadOnlySpan<byte> name))
        {
            if (Is(name, "family"))
                family = ReadFamily(ref json);
            else if (Is(name, "id"))
                id = ReadIndex(ref json, "id");
            else if (Is(name, "corners"))
                corners = ReadCorners(ref json);
            else if (Is(name, "rotation"))
                rotation = ReadVector(ref json, "rotation");
            else if (Is(name, "translation"))
                translation = ReadVector(ref json, "translation");
            else if (!Is(name, "error"))
                json.Skip();
            else if (!TryNumber(ref json, out error))
                throw new FormatException("'error' must be a number of pixels, without quotes.");
        }

        if (!rotation.IsFinite || !translation.IsFinite)
        {
            throw new FormatException($"a marker has no '{(rotation.IsFinite ? "translation" : "rotation")}'. "
                + $"Each line must be like {Example}.");
        }

        return new(family ?? Intern(""), id, corners, new(rotation, translation), error);
    }

    private string ReadFamily(ref Utf8JsonReader json)
    {
        if (json.TokenType != JsonTokenType.String || json.ValueSpan.Length > MaxFamilyBytes)
            throw new FormatException("'family' must be a name in quotes, no longer than a file's.");
        Span<char> name = stackalloc char[json.ValueSpan.Length];
        return Intern(name[..json.CopyString(name)]);
    }

    private string Intern(ReadOnlySpan<char> name)
    {
        if (_families.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out string? known))
            return known;
        if (name.Contains(TextFile.Undecodable))
            throw new FormatException("'family' is not UTF-8. Save the file as UTF-8.");
        if (_families.Count == MaxFamilies)
            throw new FormatException($"there are more than {MaxFamilies} families. Number the markers with 'id'.");
        known = name.ToString();
        _families.Add(known);
        return known;
    }
}
