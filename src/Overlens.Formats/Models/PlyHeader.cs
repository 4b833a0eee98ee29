namespace Overlens.Formats.Models;

internal enum PlyFormat
{
    Text,
    LittleEndian,
    BigEndian,
}

/// <summary>What a property says. Those of one vector are in order.</summary>
internal enum PlyRole
{
    X, Y, Z, NormalX, NormalY, NormalZ, U, V, Red, Green, Blue, Alpha, Texture, Indices, TexCoords, Other,
}

/// <summary>A number, or with a type for its length a list of them.</summary>
internal readonly record struct PlyProperty(PlyRole Role, TypeCode Type, TypeCode? LengthType)
{
    /// <summary>Takes a colour of any type to the range from 0 to 1.</summary>
    public float Scale { get; } = Role is < PlyRole.Red or > PlyRole.Alpha
        || Type is TypeCode.Single or TypeCode.Double ? 1
        : Type == TypeCode.UInt16 ? 1f / ushort.MaxValue : 1f / byte.MaxValue;
}

internal sealed record PlyElement(string Name, long Count, List<PlyProperty> Properties)
{
    public bool Has(PlyRole role) => Properties.Exists(property => property.Role == role);
}

/// <summary>The text at the start of a PLY file, which says what follows.</summary>
internal sealed class PlyHeader
{
    /// <summary>Real headers have a few dozen lines.</summary>
    private const int MaxBytes = 1 << 20;

    public PlyHeader(ModelSource source)
    {
        var words = new Words(source);
        for (ReadOnlySpan<byte> word; !(word = words.NextOnAnyLine()).Is("end_header"u8); words.SkipLine())
        {
            if (word.IsEmpty)
                throw source.CutOff();
            if (words.Offset > MaxBytes)
                throw source.Damaged("its header has no end");
            if (word.Is("format"u8))
                Format = ReadFormat(ref words);
            else if (word.Is("element"u8))
                Elements.Add(new(Name(ref words), ReadCount(ref words), []));
            else if (word.Is("property"u8) && Elements.Count > 0)
                Elements[^1].Properties.Add(ReadProperty(ref words));
            else if (word.Is("comment"u8) && words.Next().Is("TextureFile"u8))
                Textures.Add(words.Rest());
            else if (word.IndexOf("property"u8) >= 0 || word.IndexOf("element"u8) >= 0)
                throw words.Error(
                    $"{TextFile.Quote(word.ToText())} is misspelt or out of place. Export the model again.");
        }

        words.SkipLine();
        Length = words.Offset;
    }

    public PlyFormat Format { get; }

    public List<PlyElement> Elements { get; } = [];

    /// <summary>The pictures that MeshLab and scanners name in comments.</summary>
    public List<string> Textures { get; } = [];

    public int Length { get; }

    private static string Name(ref Words words) => words.Next().ToText().ToLowerInvariant();

    private static long ReadCount(ref Words words) => words.Next().TryNumber(out double count) && count >= 0
        ? (long)count
        : throw words.Error("the element has no count. Export the model again.");

    private static PlyFormat ReadFormat(ref Words words) => Name(ref words) switch
    {
        "ascii" => PlyFormat.Text,
        "binary_little_endian" => PlyFormat.LittleEndian,
        "binary_big_endian" => PlyFormat.BigEndian,
        var other => throw words.Error($"{TextFile.Quote(other)} is not a PLY format. Export the model again."),
    };

    private static PlyProperty ReadProperty(ref Words words)
    {
        string first = Name(ref words);
        TypeCode? lengthType = first == "list" ? TypeOf(Name(ref words), words) : null;
        TypeCode type = TypeOf(lengthType is null ? first : Name(ref words), words);
        PlyRole role = (Name(ref words).Replace("diffuse_", "", StringComparison.Ordinal), lengthType) switch
        {
            ("vertex_indices" or "vertex_index", not null) => PlyRole.Indices,
            ("texcoord", not null) => PlyRole.TexCoords,
            (_, not null) => PlyRole.Other,
            ("x", _) => PlyRole.X,
            ("y", _) => PlyRole.Y,
            ("z", _) => PlyRole.Z,
            ("nx", _) => PlyRole.NormalX,
            ("ny", _) => PlyRole.NormalY,
            ("nz", _) => PlyRole.NormalZ,
            ("s" or "u" or "texture_u" or "texture_s", _) => PlyRole.U,
            ("t" or "v" or "texture_v" or "texture_t", _) => PlyRole.V,
            ("red" or "r", _) => PlyRole.Red,
            ("green" or "g", _) => PlyRole.Green,
            ("blue" or "b", _) => PlyRole.Blue,
            ("alpha", _) => PlyRole.Alpha,
            ("texnumber", _) => PlyRole.Texture,
            _ => PlyRole.Other,
        };
        return new(role, type, lengthType);
    }

    private static TypeCode TypeOf(string name, in Words words) => name switch
    {
        "char" or "int8" => TypeCode.SByte,
        "uchar" or "uint8" => TypeCode.Byte,
        "short" or "int16" => TypeCode.Int16,
        "ushort" or "uint16" => TypeCode.UInt16,
        "int" or "int32" => TypeCode.Int32,
        "uint" or "uint32" => TypeCode.UInt32,
        "float" or "float32" => TypeCode.Single,
        "double" or "float64" => TypeCode.Double,
        _ => throw words.Error($"{TextFile.Quote(name)} is not a PLY type. Export the model again."),
    };
}
