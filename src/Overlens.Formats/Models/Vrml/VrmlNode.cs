using System.Numerics;
using System.Runtime.InteropServices;

namespace Overlens.Formats.Models;

/// <summary>A field's values by their kind. TRUE and FALSE are 1 and 0.</summary>
internal sealed class VrmlField
{
    private bool _hasPoint, _hasCommaInTriple, _hasBlankInTriple;

    /// <summary>
    /// A comma is a blank to VRML, so "0,5 1,5 2,5" would pass for two points. Those who part a point's numbers
    /// with commas do so throughout.
    /// </summary>
    public bool HasDecimalCommas => _hasCommaInTriple && _hasBlankInTriple && !_hasPoint;

    public List<float> Numbers { get; } = [];

    public List<string> Strings { get; } = [];

    public List<VrmlNode> Nodes { get; } = [];

    /// <summary>Takes the text of the number that was added last, and what follows it.</summary>
    public void NoteSpelling(ReadOnlySpan<byte> number, ReadOnlySpan<byte> rest)
    {
        _hasPoint = _hasPoint || number.Contains((byte)'.');
        if (Numbers.Count % 3 == 0)
            return;
        _hasCommaInTriple |= rest is [(byte)',', >= (byte)'0' and <= (byte)'9', ..];
        _hasBlankInTriple |= rest is [<= (byte)' ', ..];
    }
}

/// <summary>A node of any type, as it is written. A field that is missing has its default.</summary>
internal sealed class VrmlNode(string type, ModelSource source, int offset)
{
    public string Type => type;

    public ModelSource Source => source;

    public Dictionary<string, VrmlField> Fields { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>A rotation about an axis of any length. Files write none as "0 0 0 0".</summary>
    public static Matrix4x4 Turn(Vector3 axis, float radians) =>
        axis.LengthSquared() > 0 ? Matrix4x4.CreateFromAxisAngle(Vector3.Normalize(axis), radians) : Matrix4x4.Identity;

    public IReadOnlyList<VrmlNode> Nodes(string field) => Fields.GetValueOrDefault(field)?.Nodes ?? [];

    public VrmlNode? Node(string field) => Nodes(field) is [var first, ..] ? first : null;

    public IReadOnlyList<string> Strings(string field) => Fields.GetValueOrDefault(field)?.Strings ?? [];

    public ReadOnlySpan<float> Numbers(string field) =>
        CollectionsMarshal.AsSpan(Fields.GetValueOrDefault(field)?.Numbers);

    /// <summary>A field's numbers in pairs, threes or fours.</summary>
    public ReadOnlySpan<T> List<T>(string field)
        where T : unmanaged
    {
        if (typeof(T) == typeof(Vector3) && Fields.GetValueOrDefault(field) is { HasDecimalCommas: true })
            throw Error($"the {type}'s {field} has commas within its threes of numbers. {Numeral.SplitListAdvice}");
        ReadOnlySpan<T> values = MemoryMarshal.Cast<float, T>(Numbers(field));
        return MemoryMarshal.Cast<T, float>(values).Length == Numbers(field).Length ? values : throw WrongCount(field);
    }

    public T Value<T>(string field, T missing)
        where T : unmanaged =>
        List<T>(field) switch { [] => missing, [var value] => value, _ => throw WrongCount(field) };

    public bool Flag(string field) => Value(field, 1f) != 0;

    public Matrix4x4 Rotation(string field)
    {
        Vector4 rotation = Value(field, Vector4.Zero);
        return Turn(rotation.AsVector3(), rotation.W);
    }

    public InputException Error(string problem) => source.ErrorAt(offset, problem);

    private InputException WrongCount(string field) =>
        Error($"the {type}'s {field} has {Numbers(field).Length} numbers, which doesn't fit it. "
            + $"{Numeral.SplitListAdvice}");
}
