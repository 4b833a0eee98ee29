using System.IO.Compression;
using Overlens.Imaging;
using Overlens.Models;

namespace Overlens.Formats.Models;

/// <summary>What the readers share while one model is read: its rig, its files, its warnings and its limits.</summary>
internal sealed class ModelLoad
{
    /// <summary>The node that turns the whole model upright.</summary>
    public const int Root = 0;

    public const string Kind = "model file";

    /// <summary>A model that has lost all its textures shouldn't fill the screen.</summary>
    private const int MaxWarnings = 20;

    private readonly TextFile _file;
    private readonly string _path;
    private long _bytesLeft = ModelLimits.Bytes;

    public ModelLoad(string path, Func<ReadOnlyMemory<byte>, string, Frame>? decodeImage)
    {
        (_path, _file) = (path, new(path, Kind));
        Textures = new(this, decodeImage);
        Triangles = new(_file, ModelLimits.Triangles, "triangles");
        Nodes = new(_file, ModelLimits.Nodes, "nodes");
        Vertices = new(_file, ModelLimits.Vertices, "vertices");
        Numbers = new(_file, ModelLimits.Numbers, "numbers in its meshes and animations");
        EarTests = new(_file, ModelLimits.EarTests, "steps to cut its concave faces into triangles");
        Depth = new(_file, ModelLimits.Depth, "levels of nested nodes");
    }

    public Rig Rig { get; } = new();

    public List<string> Warnings { get; } = [];

    public HashSet<string> Files { get; } = [];

    public FileFinder Finder { get; } = new();

    public ModelTextures Textures { get; }

    public Allowance Triangles { get; }

    public Allowance Nodes { get; }

    public Allowance Vertices { get; }

    public Allowance Numbers { get; }

    public Allowance EarTests { get; }

    public Allowance Depth { get; }

    public int AddNode(in RigNode node)
    {
        Nodes.Spend(1);
        Rig.Nodes.Add(node);
        return Rig.Nodes.Count - 1;
    }

    public void AddPart(RigPart part)
    {
        Nodes.Spend(1);
        Triangles.Spend(part.Mesh.Indices.Length / 3);
        Rig.Parts.Add(part);
    }

    public void Warn(string problem)
    {
        string warning =
            $"In the {Kind} '{_path}', {(Warnings.Count < MaxWarnings ? problem : "there is more of the kind.")}";
        if (Warnings.Count <= MaxWarnings && !Warnings.Contains(warning))
            Warnings.Add(warning);
    }

    public ModelSource Open(string path, string kind = Kind)
    {
        var file = new TextFile(path, kind);
        return new(path, file, ReadBytes(path, file, unpack: true));
    }

    public byte[] ReadBytes(string path, TextFile file, bool unpack = false) => file.Open(stream =>
    {
        using (stream)
        {
            Files.Add(Path.GetFullPath(path));
            bool packed = unpack && (stream.ReadByte(), stream.ReadByte(), stream.ReadByte()) is (0x1F, 0x8B, 8);
            stream.Position = 0;
            long length = packed ? UnpackedLength(stream, file) : stream.Length;
            if (length > _bytesLeft)
                throw file.Error(
                    $"takes the model past the limit of {ModelLimits.Bytes >> 20} MB. Simplify it in a modeller.");
            _bytesLeft -= length;
            byte[] bytes = GC.AllocateUninitializedArray<byte>((int)length);
            using Stream content = packed ? new GZipStream(stream, CompressionMode.Decompress) : stream;
            content.ReadExactly(bytes);
            return bytes;
        }
    });

    /// <summary>Found by a dry run, since the length that a gzip file states may be false.</summary>
    private long UnpackedLength(Stream stream, TextFile file)
    {
        using var content = new GZipStream(stream, CompressionMode.Decompress, leaveOpen: true);
        byte[] chunk = new byte[1 << 16];
        long length = 0;
        try
        {
            for (int count; length <= _bytesLeft && (count = content.Read(chunk)) > 0;)
                length += count;
        }
        catch (InvalidDataException e)
        {
            throw file.Error("is a damaged gzip file. Copy it again.", e);
        }

        stream.Position = 0;
        return length;
    }
}
