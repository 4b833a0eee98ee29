using System.Buffers.Binary;
using System.Text;

namespace Overlens.Formats.Models;

internal enum ModelKind
{
    Unknown,
    Gltf,
    Glb,
    Obj,
    Stl,
    BinaryStl,
    Ply,
    Vrml,
    Placement,
}

/// <summary>One of a model's files, in memory. Text is UTF-8 without a byte-order mark, however it was saved.</summary>
internal sealed class ModelSource
{
    /// <summary>A placement file is four short lines and some comments.</summary>
    private const int MaxPlacementBytes = 1 << 16;

    public ModelSource(string path, TextFile file, byte[] bytes)
    {
        (Path, File, Bytes) = (path, file, bytes);
        if (bytes.AsSpan().StartsWith("glTF"u8))
        {
            Kind = ModelKind.Glb;
        }
        else if (HasLengthOfBinaryStl(bytes))
        {
            Kind = ModelKind.BinaryStl;
        }
        else if (bytes.AsSpan().StartsWith("ply"u8))
        {
            Kind = ModelKind.Ply;
        }
        else if (TextFile.EncodingOf(bytes) is { } encoding)
        {
            byte[] text = encoding is UTF8Encoding ? bytes : Encoding.Convert(encoding, Encoding.UTF8, bytes);
            Bytes = text.AsMemory(text.AsSpan().StartsWith(Encoding.UTF8.Preamble) ? Encoding.UTF8.Preamble.Length : 0);
            Bytes = IsJson(Bytes.Span) ? Bytes : WithPlainBlanks(Bytes);
            Kind = KindOfText();
        }
        else if (HasExtension(".stl"))
        {
            Kind = ModelKind.BinaryStl;
        }
    }

    public string Path { get; }

    public TextFile File { get; }

    public ReadOnlyMemory<byte> Bytes { get; }

    public ModelKind Kind { get; }

    public InputException Damaged(string cause, Exception? inner = null) =>
        File.Error($"is damaged: {cause}. Export it again.", inner);

    public InputException CutOff() => File.Error("is cut off: its data ends early. Copy or export it again.");

    public InputException NoFaces() =>
        File.Error("has no faces. Export a point cloud as PLY or glTF, and lines as glTF.");

    /// <summary>An error about the line that holds a byte.</summary>
    public InputException ErrorAt(int offset, string problem)
    {
        ReadOnlySpan<byte> before = Bytes.Span[..offset];
        return File.ErrorAt($"line {1 + Math.Max(before.Count((byte)'\n'), before.Count((byte)'\r'))}", problem);
    }

    /// <summary>This alone tells it from text, since many a binary file starts with "solid" too.</summary>
    private static bool HasLengthOfBinaryStl(ReadOnlySpan<byte> bytes) => bytes.Length >= StlReader.HeaderBytes
        && bytes.Length - StlReader.HeaderBytes
        == (long)StlReader.TriangleBytes * BinaryPrimitives.ReadUInt32LittleEndian(bytes[StlReader.CountOffset..]);

    private static bool IsJson(ReadOnlySpan<byte> text) => text.TrimStart(" \t\r\n"u8) is var start
        && (start is [(byte)'{', ..]
            || (start is [(byte)'/', (byte)'/' or (byte)'*', ..] && start.Contains((byte)'{')));

    /// <summary>
    /// Web pages leave no-break spaces, and joined files byte-order marks. Either would hide the keyword of a line,
    /// which is then passed over in silence.
    /// </summary>
    private static ReadOnlyMemory<byte> WithPlainBlanks(ReadOnlyMemory<byte> text)
    {
        if (text.Span.IndexOf("\u00A0"u8) < 0 && text.Span.IndexOf("\uFEFF"u8) < 0)
            return text;
        byte[] plain = new byte[text.Length];
        int length = 0;
        for (ReadOnlySpan<byte> rest = text.Span; !rest.IsEmpty;)
        {
            int taken = rest.StartsWith("\u00A0"u8) ? 2 : rest.StartsWith("\uFEFF"u8) ? 3 : 1;
            plain[length++] = taken > 1 ? (byte)' ' : rest[0];
            rest = rest[taken..];
        }

        return plain.AsMemory(0, length);
    }

    private bool HasExtension(string extension) => Path.EndsWith(extension, StringComparison.OrdinalIgnoreCase);

    private ModelKind KindOfText()
    {
        ReadOnlySpan<byte> text = Bytes.Span.TrimStart(" \t\r\n"u8);
        if (text.IsEmpty)
            throw File.Empty();
        if (text.StartsWith("```"u8))
            throw File.Error($"is wrapped in a Markdown code fence. Remove the lines with {TextFile.CodeFence}.");
        if (text.StartsWith("version https://git-lfs"u8))
            throw File.Error("is only a Git LFS pointer. Fetch the file itself with 'git lfs pull'.");
        if (IsJson(text))
            return ModelKind.Gltf;
        if (text.Length > 5 && Ascii.EqualsIgnoreCase(text[..5], "#VRML"u8))
            return ModelKind.Vrml;

        var words = new Words(this);
        ReadOnlySpan<byte> first = words.NextOnAnyLine();
        if (first.Is("solid"u8))
            return ModelKind.Stl;
        if (first.Is("ply"u8))
            return ModelKind.Ply;
        for (ReadOnlySpan<byte> word = first; !word.IsEmpty; words.SkipLine(), word = words.NextOnAnyLine())
        {
            if (word.Is("v"u8))
                return ModelKind.Obj;
        }

        return HasExtension(".wrl") ? ModelKind.Vrml
            : HasExtension(".obj") ? ModelKind.Obj
            : text.Length <= MaxPlacementBytes && (HasExtension(".dat") || Placement.IsOne(this)) ? ModelKind.Placement
            : ModelKind.Unknown;
    }
}
