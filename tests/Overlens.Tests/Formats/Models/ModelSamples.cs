using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json.Nodes;

namespace Overlens.Tests.Formats.Models;

/// <summary>A small model of each kind.</summary>
internal static class ModelSamples
{
    public const string Obj = """
        mtllib paint.mtl
        v 0 0 0
        v 2 0 0
        v 2 1 0
        v 0 1 0
        vt 0 0
        vt 1 0.25
        vn 0 0 1
        usemtl Red paint
        f 1/1/1 2/2/1 -2/-1/-1 -1/1/1

        """;

    public const string Mtl = "newmtl Red paint\nKd 1 0 0\nNs 30\nd 0.5\nmap_Kd -s 2 2 1 -clamp on wood.png\n";

    public const string Stl = """
        solid vertex test
        facet normal nan nan nan
        outer loop
        vertex 0 0 0
        vertex 2.0e+00 0 0
        vertex 0 0 1
        endloop
        endfacet
        endsolid vertex test

        """;

    public const string Ply = PlyHeader + "0 0 0 255 0 0\n2 0 0 0 255 0\n0 1 0 0 0 51\n3 0 1 2 6 0 0 1 0 0 1\n";

    public const string Vrml = """
        #VRML V2.0 utf8
        PROTO Thing [ field SFFloat size 1 ] { Box { size IS size } }
        DEF Top Transform { translation 0 1 0 rotation 0 0 1 1.5707963 children [
          DEF Leaf Shape {
            appearance Appearance { material Material { diffuseColor 1 0 0 } texture ImageTexture { url [ "wood.png" ] } }
            geometry IndexedFaceSet { solid FALSE coord Coordinate { point [ 0 0 0, 2 0 0, 2 1 0, 0 1 0 ] } coordIndex [ 0 1 2 3 -1 ] }
          }
          Script { field SFInt32 n 0 url "javascript: function f() { \" }" }
        ] }
        Switch { whichChoice 1 choice [ Shape { geometry Cone { } } USE Leaf ] }
        Switch { whichChoice 0 choice Shape { geometry Extrusion { spine [ 0 1 0, 0 2 0, 1 2 0 ] scale 0.5 0 } } }
        ROUTE Clock.fraction_changed TO Top.set_scale

        """;

    private const string PlyHeader = """
        ply
        format ascii 1.0
        element vertex 3
        property float x
        property float y
        property float z
        property uchar red
        property uchar green
        property uchar blue
        element face 1
        property list uchar int vertex_indices
        property list uchar float texcoord
        end_header

        """;

    public static byte[] BinaryStl(params float[] corners) =>
    [
        .. Encoding.ASCII.GetBytes("solid and yet binary".PadRight(80)), .. BitConverter.GetBytes(corners.Length / 9),
        .. corners.Chunk(9).SelectMany(triangle => (byte[])[.. new byte[12], .. Bytes(triangle), 0, 0]),
    ];

    public static byte[] BinaryPly(bool big)
    {
        string header =
            PlyHeader.Replace("ascii", big ? "binary_big_endian" : "binary_little_endian", StringComparison.Ordinal);
        return
        [
            .. Encoding.ASCII.GetBytes(header), .. Ordered(0f, 0, 0), 255, 0, 0, .. Ordered(2f, 0, 0), 0, 255, 0,
            .. Ordered(0f, 1, 0), 0, 0, 51, 3, .. Ordered(0, 1, 2), 6, .. Ordered(0f, 0, 1, 0, 0, 1),
        ];

        IEnumerable<byte> Ordered<T>(params T[] values)
            where T : unmanaged => Bytes(values).Chunk(4).SelectMany(value => big ? Enumerable.Reverse(value) : value);
    }

    /// <summary>
    /// A strip of two triangles, 2 wide and 1 high. Its upper edge is bound to node 1, its morph target moves it 1
    /// along z, and its animation takes node 1 from x = 0 to x = 4 in 2 seconds.
    /// </summary>
    public static JsonNode Gltf()
    {
        (string Type, int Width, float[] Values)[] accessors =
        [
            ("VEC3", 3, [0, 0, 0, 2, 0, 0, 0, 1, 0, 2, 1, 0]),
            ("VEC2", 2, [0, 1, 1, 1, 0, 0, 1, 0]),
            ("VEC4", 4, [0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0]),
            ("VEC4", 4, [1, 0, 0, 0, 1, 0, 0, 0, 2, 0, 0, 0, 2, 0, 0, 0]),
            ("VEC3", 3, [0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1]),
            ("SCALAR", 1, [0, 2]),
            ("VEC3", 3, [0, 0, 0, 4, 0, 0]),
            ("VEC3", 3, [9, 9, 9, 0, 0, 0, 1, 0, 0, 3, 0, 0, 4, 0, 0, 9, 9, 9]),
            ("VEC4", 4, [0, 0, 0, 1, 0, 0, -0.70710678f, -0.70710678f]),
            ("VEC3", 3, [.. Enumerable.Repeat(0.5f, 12)]),
        ];
        JsonNode json = JsonNode.Parse("""
            {"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}],
             "nodes": [{"mesh": 0, "skin": 0, "children": [1]}, {}], "skins": [{"joints": [0, 1]}],
             "meshes": [{"primitives": [{"mode": 5, "material": 0, "targets": [{"POSITION": 4}],
               "attributes": {"POSITION": 0, "TEXCOORD_0": 1, "JOINTS_0": 2, "WEIGHTS_0": 3, "COLOR_0": 9}}]}],
             "materials": [{"pbrMetallicRoughness": {"baseColorFactor": [0.5, 0, 1, 0.5], "baseColorTexture": {"index": 0}}}],
             "textures": [{"source": 0, "sampler": 0}], "samplers": [{"wrapS": 33071, "wrapT": 33648}], "images": [{"uri": "wood.png"}],
             "animations": [{"name": "slide", "samplers": [{"input": 5, "output": 6}],
               "channels": [{"sampler": 0, "target": {"node": 1, "path": "translation"}}]}],
             "accessors": [], "bufferViews": [{"buffer": 0}], "buffers": [{}]}
            """)!;
        List<byte> data = [];
        foreach ((string type, int width, float[] values) in accessors)
        {
            json["accessors"]!.AsArray().Add(new JsonObject
            {
                ["bufferView"] = 0,
                ["byteOffset"] = data.Count,
                ["componentType"] = 5126,
                ["type"] = type,
                ["count"] = values.Length / width,
            });
            data.AddRange(Bytes(values));
        }

        (json["bufferViews"]![0]!["byteLength"], json["buffers"]![0]!["byteLength"]) = (data.Count, data.Count);
        json["buffers"]![0]!["uri"] = "data:application/octet-stream;base64," + Convert.ToBase64String([.. data]);
        return json;
    }

    public static byte[] Glb()
    {
        JsonNode json = Gltf();
        byte[] data = Convert.FromBase64String(((string)json["buffers"]![0]!["uri"]!).Split(',')[1]);
        json["buffers"]![0]!.AsObject().Remove("uri");
        byte[] text = Encoding.UTF8.GetBytes(json.ToJsonString());
        return [.. "glTF"u8, .. Bytes([2, 28 + text.Length + data.Length, text.Length]), .. "JSON"u8, .. text,
            .. Bytes([data.Length]), .. "BIN\0"u8, .. data];
    }

    public static byte[] Of(string kind) => kind switch
    {
        "glb" => Glb(),
        "binary stl" => BinaryStl(0, 0, 0, 2, 0, 0, 0, 0, 1),
        "binary ply" => BinaryPly(big: true),
        _ => Encoding.UTF8.GetBytes(Text(kind)),
    };

    public static string Text(string kind) => kind switch
    {
        "obj" => Obj,
        "mtl" => Mtl,
        "stl" => Stl,
        "ply" => Ply,
        "vrml" => Vrml,
        "dat" => "leaf.wrl # the model\n10 0 50 # Translation\n90 1 0 0\n25 25 25\n",
        _ => Gltf().ToString(),
    };

    private static byte[] Bytes<T>(T[] values)
        where T : unmanaged => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();
}
