using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;

namespace Overlens.Formats.Models;

/// <summary>
/// STL, as text or binary. Its facet normals say nothing that the corners don't, and are often wrong.
/// </summary>
internal static class StlReader
{
    public const int CountOffset = 80, HeaderBytes = 84, TriangleBytes = 50;

    public static void Read(ModelSource source, ModelLoad load)
    {
        var faces = new FaceSet(load);
        if (source.Kind == ModelKind.BinaryStl)
            ReadBinary(source, faces);
        else
            ReadText(source, faces);
        Welder.AddParts(faces, [new(new(), Matrix3x2.Identity)], load);
    }

    private static void ReadBinary(ModelSource source, FaceSet faces)
    {
        ReadOnlySpan<byte> bytes = source.Bytes.Span;
        long count = bytes.Length >= HeaderBytes
            ? BinaryPrimitives.ReadUInt32LittleEndian(bytes[CountOffset..])
            : throw source.CutOff();

        // Programs that write to a pipe can't go back to fill in the count.
        long held = (bytes.Length - HeaderBytes) / TriangleBytes;
        count = count == 0 ? held : count <= held ? count : throw source.CutOff();
        faces.Expect(count);
        faces.Positions.Capacity = 3 * (int)count;
        for (int i = 0; i < count; i++)
        {
            ReadOnlySpan<byte> record = bytes.Slice(HeaderBytes + i * TriangleBytes, TriangleBytes);
            for (int at = 3; at < 12; at += 3)
            {
                Vector3 position = new(Float(record, at), Float(record, at + 1), Float(record, at + 2));
                if (!ModelLimits.IsInRange(position.AsVector4()))
                    throw source.Damaged($"a corner of triangle {i + 1} is not a number, or is out of range");
                faces.Positions.Add(position);
            }

            faces.Add([new(3 * i), new(3 * i + 1), new(3 * i + 2)]);
        }

        static float Float(ReadOnlySpan<byte> record, int index) =>
            BinaryPrimitives.ReadSingleLittleEndian(record[(4 * index)..]);
    }

    private static void ReadText(ModelSource source, FaceSet faces)
    {
        faces.Expect(source.Bytes.Span.Count("endloop"u8));
        var words = new Words(source);
        List<Corner> loop = [];
        bool ended = false;
        for (ReadOnlySpan<byte> word; !(word = words.NextOnAnyLine()).IsEmpty;)
        {
            if (word.Is("vertex"u8))
            {
                loop.Add(new(faces.Positions.Count));
                faces.Positions.Add(words.Vector());
                ended = false;
            }
            else if (word.Is("endloop"u8) || word.Is("endfacet"u8))
            {
                faces.Add(CollectionsMarshal.AsSpan(loop));
                loop.Clear();
            }
            else if (word.Is("solid"u8) || word.Is("endsolid"u8) || word.Is("end"u8))
            {
                // What follows is a name, which may be any word.
                ended |= !word.Is("solid"u8);
                words.SkipLine();
            }
        }

        if (!ended)
            throw source.CutOff();
    }
}
