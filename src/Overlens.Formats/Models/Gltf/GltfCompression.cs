using System.Runtime.InteropServices;
using System.Text.Json.Nodes;

namespace Overlens.Formats.Models;

/// <summary>Unpacks a glTF's meshopt and Draco data into buffers of their own, and points its JSON at those.</summary>
internal sealed class GltfCompression(JsonObject json, List<byte[]> buffers, ModelLoad load)
{
    public const string MeshoptName = "EXT_meshopt_compression", DracoName = "KHR_draco_mesh_compression";

    private const int FloatType = 5126, IndexType = 5125;

    public void Unpack()
    {
        foreach (JsonObject view in GltfDocument.Items(json, "bufferViews"))
        {
            if (Take(view, MeshoptName) is not { } packed)
                continue;
            (int count, int stride) = ((int?)packed["count"] ?? 0, (int?)packed["byteStride"] ?? 0);
            load.Numbers.Spend(Math.Max((long)count * stride / 4, 0));
            Point(view,
                Meshopt.Decode(Bytes(packed), count, stride, (string?)packed["mode"], (string?)packed["filter"]));
        }

        foreach (JsonObject primitive in GltfDocument.Items(json, "meshes")
            .SelectMany(mesh => GltfDocument.Items(mesh, "primitives")))
        {
            if (Take(primitive, DracoName) is { } packed)
                Replace(primitive, packed["attributes"]!.AsObject(),
                    new(Bytes(json["bufferViews"]![(int)packed["bufferView"]!]!), load));
        }
    }

    private static JsonObject? Take(JsonObject owner, string extension)
    {
        JsonNode? found = owner["extensions"]?[extension];
        (owner["extensions"] as JsonObject)?.Remove(extension);
        return found as JsonObject;
    }

    private ArraySegment<byte> Bytes(JsonNode view) =>
        new(buffers[(int)view["buffer"]!], (int?)view["byteOffset"] ?? 0, (int)view["byteLength"]!);

    private JsonObject Point(JsonObject view, byte[] bytes)
    {
        (view["buffer"], view["byteOffset"], view["byteLength"]) = (buffers.Count, 0, bytes.Length);
        buffers.Add(bytes);
        return view;
    }

    /// <summary>
    /// The file's accessors only describe the data, and primitives may share them, so each gets new ones.
    /// </summary>
    private void Replace(JsonObject primitive, JsonObject ids, DracoMesh mesh)
    {
        (primitive["indices"], primitive["mode"]) =
            (Add(MemoryMarshal.AsBytes(mesh.Indices.AsSpan()), IndexType, "SCALAR", mesh.Indices.Length), 4);
        foreach ((string name, JsonNode? id) in ids)
        {
            if (primitive["attributes"]?[name] is not { } index || json["accessors"]![(int)index] is not { } given)
                continue;
            (int width, float[] values) = mesh.Attributes[(int)id!];
            float most = (bool?)given["normalized"] != true ? 1
                : (int?)given["componentType"] switch
                {
                    5120 => 127,
                    5121 => 255,
                    5122 => 32767,
                    5123 =>
                    65535,
                    _ => 1
                };
            primitive["attributes"]![name] = Add(
                MemoryMarshal.AsBytes((most == 1 ? values : Array.ConvertAll(values, value => value / most)).AsSpan()),
                FloatType, width == 1 ? "SCALAR" : $"VEC{width}", mesh.PointCount);
        }
    }

    private int Add(ReadOnlySpan<byte> bytes, int componentType, string type, int count)
    {
        (JsonArray views, JsonArray accessors) = (json["bufferViews"]!.AsArray(), json["accessors"]!.AsArray());
        views.Add((JsonNode)Point([], bytes.ToArray()));
        accessors.Add((JsonNode)new JsonObject
        {
            ["bufferView"] = views.Count - 1,
            ["componentType"] = componentType,
            ["type"] = type,
            ["count"] = count,
        });
        return accessors.Count - 1;
    }
}
