using System.Buffers.Binary;
using System.Text.Json;
using System.Text.Json.Nodes;
using SharpGLTF.Schema2;
using SharpGLTF.Validation;

namespace Overlens.Formats.Models;

/// <summary>
/// Opens a glTF or GLB for SharpGLTF. That trusts the lengths in a file, follows its URIs, and fails on a missing
/// picture; so the container, the buffers and the pictures are dealt with here, and it is handed what is left.
/// </summary>
internal sealed class GltfDocument
{
    private const int GlbHeaderBytes = 12, ChunkHeaderBytes = 8;

    /// <summary>Those that are read.</summary>
    public static readonly string[] Supported =
    [
        "KHR_materials_unlit", "KHR_texture_transform", "KHR_mesh_quantization", "KHR_materials_pbrSpecularGlossiness",
        "KHR_materials_emissive_strength", "EXT_texture_webp", "EXT_mesh_gpu_instancing",
        "KHR_materials_sheen", "KHR_materials_clearcoat", "KHR_materials_specular",
        "KHR_materials_transmission", "KHR_materials_ior", "KHR_materials_volume", "KHR_materials_dispersion",
        GltfCompression.MeshoptName, GltfCompression.DracoName, GltfVariants.Name,
    ];

    private readonly ModelSource _source;
    private readonly ModelLoad _load;
    private readonly List<(string? Uri, int? View)> _images = [];

    public GltfDocument(ModelSource source, ModelLoad load)
    {
        (_source, _load) = (source, load);
        ReadOnlyMemory<byte> text = source.Bytes, binary = default;
        if (source.Kind == ModelKind.Glb)
            (text, binary) = Chunks();
        JsonObject json = Parse(text.Span.TrimEnd((byte)0));
        GltfSpelling.Mend(json, source);
        CheckVersionAndExtensions(json);
        foreach (string list in (string[])["nodes", "meshes", "materials", "accessors"])
            load.Nodes.Check(Items(json, list).Count());
        TakeHierarchy(json);
        TakeImages(json);
        Dictionary<string, ArraySegment<byte>> buffers = TakeBuffers(json, binary);
        Variants = new(json, load);
        CheckCounts(json, buffers.Values.Sum(buffer => (long)buffer.Count));

        using var rest = new MemoryStream();
        using (var writer = new Utf8JsonWriter(rest))
            json.WriteTo(writer);
        rest.Position = 0;
        ReadContext context = ReadContext.CreateFromDictionary(buffers, checkExtensions: false);
        context.Validation = ValidationMode.Skip;
        Root = context.ReadTextSchema2(rest);
    }

    public ModelRoot Root { get; }

    public GltfVariants Variants { get; }

    /// <summary>How many accessors the file has. Those after them were unpacked from Draco.</summary>
    public int OwnAccessors { get; private set; }

    /// <summary>Each node's children.</summary>
    public int[][] Children { get; private set; } = [];

    /// <summary>The top nodes of the scene to show, or null if the file has no scene.</summary>
    public int[]? SceneNodes { get; private set; }

    public Overlens.Scenes.Texture? Decode(Image image)
    {
        string name = $"image {image.LogicalIndex}";
        return _images[image.LogicalIndex] switch
        {
            (_, { } view) => _load.Textures.Decode(name, () => Root.LogicalBufferViews[view].Content),
            ({ } uri, _) when IsData(uri) => _load.Textures.Decode(name, () => Data(uri)),
            ({ } uri, _) => _load.Textures.Find(_source, uri),
            _ => null,
        };
    }

    public static IEnumerable<JsonObject> Items(JsonObject json, string list) =>
        (json[list] as JsonArray ?? []).OfType<JsonObject>();

    private static bool IsData(string uri) => uri.StartsWith("data:", StringComparison.OrdinalIgnoreCase);

    private byte[] Data(string uri)
    {
        try
        {
            return Convert.FromBase64String(uri[(uri.IndexOf(',') + 1)..]);
        }
        catch (FormatException e)
        {
            throw _source.Damaged("its embedded data is not valid base64", e);
        }
    }

    private (ReadOnlyMemory<byte> Json, ReadOnlyMemory<byte> Binary) Chunks()
    {
        ReadOnlyMemory<byte> rest = _source.Bytes.Length >= GlbHeaderBytes
            ? _source.Bytes[GlbHeaderBytes..]
            : throw _source.CutOff();
        if (_source.Bytes.Span[4] == 1)
            throw OldVersion();
        return (Next(), rest.Length >= ChunkHeaderBytes && rest.Span[4..].StartsWith("BIN"u8) ? Next() : default);

        ReadOnlyMemory<byte> Next()
        {
            if (!BinaryPrimitives.TryReadUInt32LittleEndian(rest.Span, out uint length)
                || length > rest.Length - ChunkHeaderBytes)
                throw _source.CutOff();
            ReadOnlyMemory<byte> chunk = rest.Slice(ChunkHeaderBytes, (int)length);
            rest = rest[(ChunkHeaderBytes + chunk.Length)..];
            return chunk;
        }
    }

    private JsonObject Parse(ReadOnlySpan<byte> text)
    {
        try
        {
            var lenient =
                new JsonDocumentOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };
            return JsonNode.Parse(text, documentOptions: lenient) as JsonObject ?? [];
        }
        catch (JsonException e)
        {
            throw JsonSyntax.Invalid(_source.File, text, e);
        }
    }

    private InputException OldVersion() =>
        _source.File.Error("is glTF 1.0, which can't be read. Export it as glTF 2.0.");

    private void CheckVersionAndExtensions(JsonObject json)
    {
        if (json["asset"] is null && json["meshes"] is null)
            throw _source.File.Error("is JSON, but not a glTF model. Check that it is the right file.");
        if (json["meshes"] is JsonObject)
            throw OldVersion();
        string[] required = Unknown("extensionsRequired");
        if (required.Where(name => !IsEffect(name)).ToArray() is [_, ..] missing)
        {
            throw _source.File.Error(
                $"requires {string.Join(" and ", missing.Take(4).Select(TextFile.Quote))}, which is not supported. "
                + (missing.Contains("KHR_texture_basisu")
                    ? "Convert its textures: npx @gltf-transform/cli ktxdecompress IN.glb OUT.glb"
                    : "Export it without that extension."));
        }

        // Metadata draws nothing, and a picture in another format has a plain one beside it unless it is required.
        foreach (string name in required.Union(Unknown("extensionsUsed"))
            .Where(name => !name.Contains("_xmp") && !name.Contains("_texture_")))
            _load.Warn($"the extension {TextFile.Quote(name)} is left out.");

        string[] Unknown(string list) =>
            [.. (json[list] as JsonArray ?? []).Select(name => $"{name}").Except(Supported)];

        // Without one of these the model looks plainer, but is whole.
        static bool IsEffect(string name) => name.Contains("_materials_") || name.Contains("_lights_")
            || name.Contains("_xmp") || name == "KHR_animation_pointer";

        json["asset"] = new JsonObject { ["version"] = "2.0" };
        json.Remove("extensionsRequired");
        json.Remove("extensionsUsed");
    }

    /// <summary>
    /// SharpGLTF finds a node's parent by searching all nodes, which is too slow for large assemblies.
    /// </summary>
    private void TakeHierarchy(JsonObject json)
    {
        JsonObject[] nodes = [.. Items(json, "nodes")], scenes = [.. Items(json, "scenes")];
        Children = [.. nodes.Select(node => Take(node, "children"))];
        SceneNodes = (scenes.ElementAtOrDefault((int?)json["scene"] ?? 0) ?? scenes.FirstOrDefault()) is { } scene
            ? Take(scene, "nodes")
            : null;
        json.Remove("scene");
        json.Remove("scenes");

        int[] Take(JsonObject owner, string list)
        {
            int[] indices = [.. (owner[list] as JsonArray ?? []).Select(index => (int?)index ?? -1).Distinct()];
            owner.Remove(list);
            return indices.All(index => index >= 0 && index < nodes.Length)
                ? indices
                : throw _source.Damaged("it names a node that it hasn't got");
        }
    }

    private void TakeImages(JsonObject json)
    {
        foreach (JsonObject image in Items(json, "images"))
        {
            _images.Add(((string?)image["uri"], (int?)image["bufferView"]));
            image.Remove("uri");
        }
    }

    private Dictionary<string, ArraySegment<byte>> TakeBuffers(JsonObject json, ReadOnlyMemory<byte> binary)
    {
        List<byte[]> buffers = [];
        foreach (JsonObject buffer in Items(json, "buffers"))
        {
            buffers.Add((string?)buffer["uri"] switch
            {
                // A further buffer without a URI is only the fallback of a compression extension.
                null => buffers.Count == 0 ? binary.ToArray() : [],
                _ when (bool?)buffer["extensions"]?[GltfCompression.MeshoptName]?["fallback"] == true => [],
                var uri when IsData(uri) => Data(uri),
                var uri when _load.Finder.Find(_source, uri) is { } path =>
                    _load.ReadBytes(path, new(path, "model's data file")),
                var uri => throw _source.File.Error(
                    $"needs the file {TextFile.Quote(uri)}, which is missing. "
                    + "Put it beside the model; nothing is downloaded."),
            });
        }

        OwnAccessors = Items(json, "accessors").Count();
        new GltfCompression(json, buffers, _load).Unpack();
        foreach (JsonObject view in Items(json, "bufferViews"))
        {
            long end = Whole(view["byteOffset"]) + Whole(view["byteLength"]);
            if (end > buffers.ElementAtOrDefault((int?)view["buffer"] ?? -1)?.Length)
                throw _source.CutOff();
            if (view["byteStride"]?.ToString() == "0")
                view.Remove("byteStride");
        }

        if (buffers.Count > 0)
        {
            json["buffers"] = new JsonArray([.. buffers.Select((bytes, i) =>
                new JsonObject { ["uri"] = $"{i}.bin", ["byteLength"] = bytes.Length })]);
        }

        return buffers.Index()
            .ToDictionary(buffer => $"{buffer.Index}.bin", buffer => new ArraySegment<byte>(buffer.Item));
    }

    /// <summary>
    /// A number that was put into the JSON converts only to its own type, and one that was parsed to any.
    /// </summary>
    private static long Whole(JsonNode? number) =>
        number is JsonValue value && value.TryGetValue(out int small) ? small : (long?)number ?? 0;

    /// <summary>An accessor may be all zeros and take no bytes, but then it goes with one that does.</summary>
    private void CheckCounts(JsonObject json, long bytes)
    {
        if (Items(json, "accessors")
            .Any(accessor => Math.Max(Whole(accessor["count"]), Whole(accessor["sparse"]?["count"])) > bytes))
            throw _source.Damaged("an accessor is longer than all its data");
    }
}
