using System.Numerics;
using System.Runtime.InteropServices;
using Overlens.Scenes;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Overlens.Formats.Models;

/// <summary>Stanford PLY, with colours and texture coordinates on the vertices or on the faces.</summary>
internal ref struct PlyReader(ModelSource source, ModelLoad load, PlyHeader header)
{
    private readonly ReadOnlySpan<byte> _bytes = source.Bytes.Span;
    private readonly FaceSet _faces = new(load);
    private readonly float[] _values = new float[(int)PlyRole.Other + 1];
    private readonly List<float> _indices = [], _texCoords = [];
    private Words _words = new(source) { Offset = header.Length };

    public static void Read(ModelSource source, ModelLoad load) => new PlyReader(source, load, new(source)).Read();

    private void Read()
    {
        PlyElement? vertices = header.Elements.Find(element => element.Name == "vertex");
        PlyElement? faces = header.Elements.Find(element =>
            element is { Name: "face", Count: > 0 } && element.Has(PlyRole.Indices));

        // Faces that can't be read must not pass for a point cloud.
        if (faces is null && (vertices is not { Count: > 0 }
            || header.Elements.Exists(element => element is { Name: "face" or "tristrips", Count: > 0 })))
            throw source.NoFaces();
        if (vertices is null || !vertices.Has(PlyRole.X) || !vertices.Has(PlyRole.Y))
            throw source.Damaged("its vertices have no coordinates");
        load.Vertices.Check(vertices.Count);
        load.Triangles.Check(faces?.Count ?? 4 * vertices.Count);

        // The faces can be cut up only once the vertices are known, and a file may have them in either order.
        int facesStart = -1;
        foreach (PlyElement element in header.Elements.Where(element => element.Properties.Count > 0))
        {
            if (element.Count > (_bytes.Length - _words.Offset) / element.Properties.Count)
                throw source.CutOff();
            if (element == vertices)
                ReadVertices(element);
            else if (element == faces)
                facesStart = _words.Offset;
            if (facesStart >= 0 && _faces.Positions.Count > 0)
                break;
            for (long i = 0; element != vertices && i < element.Count; i++)
                ReadRow(element);
        }

        if (faces is null)
        {
            Look look = Looks()[0];
            Scenes.Mesh cloud =
                Specks.Of(_faces, [.. Enumerable.Range(0, _faces.Positions.Count)], false, look.MapFromFile, load)!;
            load.AddPart(new(ModelLoad.Root, cloud, Specks.Flat(look.Surface)));
            return;
        }

        _words.Offset = facesStart;
        ReadFaces(faces, vertices);
        Welder.AddParts(_faces, Looks(), load);
    }

    private readonly List<Look> Looks()
    {
        // Some programs write 0 for every opacity and mean nothing by it.
        var plain = new Surface();
        if (_faces.Colors.Count > 0)
            plain.Color = Vector4.One;
        if (_faces.Colors.Exists(color => color.W > 0) && _faces.Colors.Exists(color => color.W < 1))
            plain.Alpha = AlphaMode.Blend;

        List<Look> looks = [];
        foreach (string name in header.Textures)
        {
            looks.Add(new(
                load.Textures.Find(source, name) is { } texture
                    ? plain with { Color = Vector4.One, ColorMap = new(texture) }
                    : plain,
                FaceSet.FlipV));
        }

        return looks.Count > 0 ? looks : [new(plain, FaceSet.FlipV)];
    }

    private void ReadVertices(PlyElement element)
    {
        (bool hasNormals, bool hasTexCoords, bool hasColors) =
            (element.Has(PlyRole.NormalX), element.Has(PlyRole.U), element.Has(PlyRole.Red));
        ResetValues();
        for (int i = 0; i < element.Count; i++)
        {
            ReadRow(element);
            _faces.Positions.Add(new(From(PlyRole.X)));
            if (hasNormals)
                _faces.Normals.Add(new(From(PlyRole.NormalX)));
            if (hasTexCoords)
                _faces.TexCoords.Add(new(From(PlyRole.U)));
            if (hasColors)
                _faces.Colors.Add(new(From(PlyRole.Red)));
        }
    }

    private void ReadFaces(PlyElement element, PlyElement vertices)
    {
        (bool hasNormals, bool hasTexCoords, bool hasColors) =
            (vertices.Has(PlyRole.NormalX), vertices.Has(PlyRole.U), vertices.Has(PlyRole.Red));
        bool hasOwnColor = element.Has(PlyRole.Red) && !hasColors;
        List<Corner> face = [];
        _faces.Expect(element.Count);
        ResetValues();
        for (int i = 0; i < element.Count; i++)
        {
            ReadRow(element);
            if (hasOwnColor)
                _faces.Colors.Add(new(From(PlyRole.Red)));
            bool hasOwnTexCoords = _texCoords.Count == 2 * _indices.Count;
            face.Clear();
            foreach (float index in _indices)
            {
                int vertex = index >= 0 && index < _faces.Positions.Count ? (int)index : throw source.Damaged(
                    FormattableString.Invariant(
                        $"face {i} uses vertex {index}, but there are {_faces.Positions.Count}"));
                if (hasOwnTexCoords)
                    _faces.TexCoords.Add(new(_texCoords[2 * face.Count], _texCoords[2 * face.Count + 1]));
                face.Add(new(
                    vertex,
                    hasNormals ? vertex : -1,
                    hasOwnTexCoords ? _faces.TexCoords.Count - 1 : hasTexCoords ? vertex : -1,
                    hasOwnColor ? i : hasColors ? vertex : -1));
            }

            int material = Math.Clamp((int)_values[(int)PlyRole.Texture], 0, Math.Max(header.Textures.Count - 1, 0));
            _faces.Add(CollectionsMarshal.AsSpan(face), material);
        }
    }

    private readonly ReadOnlySpan<float> From(PlyRole role) => _values.AsSpan((int)role);

    private readonly void ResetValues()
    {
        Array.Clear(_values);
        _values[(int)PlyRole.Alpha] = 1;
    }

    private void ReadRow(PlyElement element)
    {
        _indices.Clear();
        _texCoords.Clear();
        foreach (ref readonly PlyProperty property in CollectionsMarshal.AsSpan(element.Properties))
        {
            bool isUsed = property.Role != PlyRole.Other;
            if (property.LengthType is not { } lengthType)
            {
                _values[(int)property.Role] = Number(property.Type, isUsed) * property.Scale;
                continue;
            }

            List<float>? list = !isUsed ? null : property.Role == PlyRole.Indices ? _indices : _texCoords;
            int length = (int)Number(lengthType, isUsed: true);
            load.Vertices.Check(length);
            for (int i = 0; i < length; i++)
            {
                float value = Number(property.Type, isUsed);
                list?.Add(value);
            }
        }
    }

    /// <summary>What isn't used may be anything, as a scanner's measure of quality often is NaN.</summary>
    private float Number(TypeCode type, bool isUsed)
    {
        if (header.Format == PlyFormat.Text)
            return _words.NextOnAnyLine() is { IsEmpty: false } word
                ? isUsed ? _words.Number(word) : 0
                : throw source.CutOff();

        int size = type switch { <= TypeCode.Byte => 1, <= TypeCode.UInt16 => 2, TypeCode.Double => 8, _ => 4 };
        ReadOnlySpan<byte> at = _bytes.Length - _words.Offset >= size ? _bytes[_words.Offset..] : throw source.CutOff();
        _words.Offset += size;
        bool big = header.Format == PlyFormat.BigEndian;
        double value = type switch
        {
            TypeCode.SByte => (sbyte)at[0],
            TypeCode.Byte => at[0],
            TypeCode.Int16 => big ? ReadInt16BigEndian(at) : ReadInt16LittleEndian(at),
            TypeCode.UInt16 => big ? ReadUInt16BigEndian(at) : ReadUInt16LittleEndian(at),
            TypeCode.Int32 => big ? ReadInt32BigEndian(at) : ReadInt32LittleEndian(at),
            TypeCode.UInt32 => big ? ReadUInt32BigEndian(at) : ReadUInt32LittleEndian(at),
            TypeCode.Single => big ? ReadSingleBigEndian(at) : ReadSingleLittleEndian(at),
            _ => big ? ReadDoubleBigEndian(at) : ReadDoubleLittleEndian(at),
        };
        return !isUsed || ModelLimits.IsInRange(value)
            ? (float)value
            : throw source.Damaged($"the value at byte {_words.Offset - size} is not a number, or is out of range");
    }
}
