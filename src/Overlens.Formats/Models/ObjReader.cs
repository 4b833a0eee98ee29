using System.Buffers.Text;
using System.Numerics;
using System.Runtime.InteropServices;

namespace Overlens.Formats.Models;

/// <summary>Wavefront OBJ: faces, materials, and colours after a vertex's coordinates. Groups play no part.</summary>
internal sealed class ObjReader(ModelSource source, ModelLoad load)
{
    private readonly FaceSet _faces = new(load);
    private readonly List<Corner> _face = [];
    private readonly OrderedDictionary<string, int> _materials = new() { [""] = 0 };
    private readonly MtlLibrary _library = new(source, load);
    private int _material;

    public static void Read(ModelSource source, ModelLoad load) => new ObjReader(source, load).Read();

    /// <summary>Takes one index off a corner such as 7/2/5. They count from 1, or back from the latest.</summary>
    private static int Index(in Words words, ref ReadOnlySpan<byte> corner, int count, string what, bool optional)
    {
        bool parsed = Utf8Parser.TryParse(corner, out int index, out int used);
        if (used < corner.Length && corner[used] != '/' || !parsed && !optional)
            throw words.Error(
                $"{TextFile.Quote(corner.ToText())} is not the number of a {what}. Export the model again.");
        corner = corner[Math.Min(used + 1, corner.Length)..];

        // Exporters fill the place of what a model hasn't got with 0, or with the vertex's number.
        if (optional && (index == 0 || count == 0))
            return -1;
        return index != 0 && index >= -count && index <= count
            ? index > 0 ? index - 1 : count + index
            : throw words.Error($"a face uses {what} {index}, but there are {count}. Export the model again.");
    }

    private void Read()
    {
        load.Vertices.Check(source.Bytes.Span.Count("\nv "u8));
        _faces.Expect(source.Bytes.Span.Count("\nf "u8));
        var words = new Words(source);
        for (ReadOnlySpan<byte> word; !(word = words.NextOnAnyLine()).IsEmpty; words.SkipLine())
        {
            if (word.Is("f"u8))
                ReadFace(ref words);
            else if (word.Is("v"u8))
                ReadVertex(ref words);
            else if (word.Is("vn"u8))
                _faces.Normals.Add(words.Vector());
            else if (word.Is("vt"u8))
                _faces.TexCoords.Add(new(words.Number(), words.NumberOr(0)));
            else if (word.Is("usemtl"u8))
                Use(words.Rest());
            else if (word.Is("mtllib"u8))
                _library.Add(words.Rest());
            load.Vertices.Check(
                Math.Max(_faces.Positions.Count, Math.Max(_faces.Normals.Count, _faces.TexCoords.Count)));
        }

        // Some scanners write colours as bytes. Nobody's colours from 0 to 1 overshoot as far as 2.
        if (_faces.Colors.Exists(color => Vector4.GreaterThanAny(color, new(2))))
        {
            foreach (ref Vector4 color in CollectionsMarshal.AsSpan(_faces.Colors))
                color /= new Vector4(255, 255, 255, 1);
        }

        Welder.AddParts(
            _faces, [.. _materials.Keys.Select(name => _library.LookOf(name, _faces.Colors.Count > 0))], load);
    }

    private void Use(string name)
    {
        if (_materials.TryAdd(name, _materials.Count))
            load.Nodes.Spend(1);
        _material = _materials[name];
    }

    private void ReadVertex(ref Words words)
    {
        _faces.Positions.Add(words.Vector());
        Vector4 color = new(words.NumberOr(1), words.NumberOr(1), words.NumberOr(float.NaN), 1);
        if (float.IsNaN(color.Z))
            return;
        while (_faces.Colors.Count < _faces.Positions.Count - 1)
            _faces.Colors.Add(Vector4.One);
        _faces.Colors.Add(color);
    }

    private void ReadFace(ref Words words)
    {
        _face.Clear();
        for (ReadOnlySpan<byte> corner; !(corner = words.Next()).IsEmpty;)
        {
            int position = Index(words, ref corner, _faces.Positions.Count, "vertex", optional: false);
            int texCoord = corner.IsEmpty
                ? -1
                : Index(words, ref corner, _faces.TexCoords.Count, "texture coordinate", optional: true);
            int normal = corner.IsEmpty ? -1 : Index(words, ref corner, _faces.Normals.Count, "normal", optional: true);
            load.Triangles.Check(_face.Count - 1);
            _face.Add(new(position, normal, texCoord, position < _faces.Colors.Count ? position : -1));
        }

        if (_face.Count < 3 && words.Offset == source.Bytes.Length)
            throw source.CutOff();
        _faces.Add(CollectionsMarshal.AsSpan(_face), _material);
    }
}
