using System.Numerics;
using System.Runtime.InteropServices;
using Overlens.Scenes;

namespace Overlens.Formats.Models;

/// <summary>Makes the meshes of VRML's geometry nodes, each once.</summary>
internal sealed class VrmlGeometry(ModelLoad load)
{
    /// <summary>The unit meshes stand along z, and VRML's along y.</summary>
    private static readonly Matrix4x4 YUpFromZUp = new(1, 0, 0, 0, 0, 0, -1, 0, 0, 1, 0, 0, 0, 0, 0, 1);

    private readonly Dictionary<(object Shape, Matrix3x2? MapFromFile), Mesh?> _meshes = [];
    private readonly Dictionary<(VrmlNode, string, Type), object> _lists = [];

    public static bool HasOwnFaces(VrmlNode node) => node.Type is "IndexedFaceSet" or "Extrusion";

    public static Matrix4x4 ShapeFromMesh(VrmlNode node) => node.Type switch
    {
        "Box" => YUpFromZUp * Matrix4x4.CreateScale(node.Value("size", new Vector3(2))),
        "Sphere" => YUpFromZUp * Matrix4x4.CreateScale(node.Value("radius", 1f)),
        "Cylinder" or "Cone" when node.Value(node.Type == "Cone" ? "bottomRadius" : "radius", 1f) is var radius =>
            YUpFromZUp * Matrix4x4.CreateScale(radius, node.Value("height", 2f), radius),
        _ => Matrix4x4.Identity,
    };

    /// <summary>Null if there is nothing to draw. Without a transform, the mesh has no texture coordinates.</summary>
    public Mesh? MeshOf(VrmlNode node, Matrix3x2? mapFromFile)
    {
        object shape = HasOwnFaces(node) ? node : (node.Type, node.Flag("side"), node.Flag("top"), node.Flag("bottom"));
        if (_meshes.TryGetValue((shape, mapFromFile), out Mesh? known))
            return known;
        bool textured = mapFromFile is not null;
        FaceSet? faces = node.Type switch
        {
            "IndexedFaceSet" => Indexed(node, textured),
            "Extrusion" => VrmlExtrusion.Faces(node, textured, load),
            "Box" => Primitive(node, UnitMeshes.Cube, textured),
            "Sphere" => Primitive(node, UnitMeshes.Sphere, textured),
            "Cylinder" => Primitive(node, UnitMeshes.Cylinder, textured),
            "Cone" => Primitive(node, UnitMeshes.Cone, textured),
            _ => null,
        };
        if (faces is null)
            load.Warn($"geometry of the type {TextFile.Quote(node.Type)} is left out.");
        return _meshes[(shape, mapFromFile)] = faces is null ? null : new Welder(faces).Build(mapFromFile ?? default);
    }

    /// <summary>
    /// The standard's mapping: s runs along the longest side of the box, and t at that scale along the next.
    /// </summary>
    private static List<Vector2> ProjectedTexCoords(List<Vector3> points)
    {
        if (points.Count == 0)
            return [];
        Vector3 low = points.Aggregate(Vector3.Min), size = points.Aggregate(Vector3.Max) - low;
        int[] axes = [.. Enumerable.Range(0, 3).OrderByDescending(axis => size[axis])];
        float longest = size[axes[0]] > 0 ? size[axes[0]] : 1;
        return points.ConvertAll(point => new Vector2((point - low)[axes[0]], (point - low)[axes[1]]) / longest);
    }

    private FaceSet Primitive(VrmlNode node, Mesh unit, bool textured)
    {
        var faces = new FaceSet(load)
        {
            Positions = [.. unit.Positions],
            Normals = [.. unit.Normals],
            TexCoords = [.. unit.TexCoords!.Select(place => Vector2.Transform(place, FaceSet.FlipV))],
            TrustsNormals = true,
        };
        foreach (int[] triangle in unit.Indices.Chunk(3))
        {
            if (node.Flag(unit.Normals[triangle[0]].Z switch { 1 => "top", -1 => "bottom", _ => "side" }))
                faces.Add([.. triangle.Select(vertex => new Corner(vertex, vertex, textured ? vertex : -1))]);
        }

        return faces;
    }

    private FaceSet Indexed(VrmlNode node, bool textured)
    {
        ReadOnlySpan<float> indices = node.Numbers("coordIndex");
        load.Triangles.Check(indices.Length - 3L * indices.Count(-1f) - 2);
        load.Numbers.Spend(indices.Length);
        List<Vector3> points = Shared(node.Node("coord"), "point", (Vector3 point) => point);
        List<Vector2> given = textured ? Shared(node.Node("texCoord"), "point", (Vector2 point) => point) : [];
        if (textured && given.Count == 0)
            load.Numbers.Spend(2L * points.Count);
        var faces = new FaceSet(load)
        {
            Positions = points,
            Normals = Shared(node.Node("normal"), "vector", (Vector3 normal) => normal),
            TexCoords = textured && given.Count == 0 ? ProjectedTexCoords(points) : given,
            Colors = textured ? [] : Shared(node.Node("color"), "color", (Vector3 color) => new Vector4(color, 1)),
            CreaseAngle = node.Value("creaseAngle", 0f),
        };
        Binding positions = new(node, "coordIndex", points.Count, true);
        Binding normals = new(node, "normalIndex", faces.Normals.Count, node.Flag("normalPerVertex"));
        Binding texCoords = new(node, given.Count > 0 ? "texCoordIndex" : "coordIndex", faces.TexCoords.Count, true);
        Binding colors = new(node, "colorIndex", faces.Colors.Count, node.Flag("colorPerVertex"));
        bool anticlockwise = node.Flag("ccw");

        List<Corner> face = [];
        for (int i = 0, number = 0; i <= indices.Length && points.Count > 0; i++)
        {
            if (i < indices.Length && indices[i] >= 0)
            {
                face.Add(
                    new(positions.At(i, number), normals.At(i, number), texCoords.At(i, number), colors.At(i, number)));
                continue;
            }

            if (!anticlockwise)
                face.Reverse();
            faces.Add(CollectionsMarshal.AsSpan(face));
            number += face.Count > 0 ? 1 : 0;
            face.Clear();
        }

        return faces;
    }

    /// <summary>Exporters write one list of points, and a face set on it for each material.</summary>
    private List<T> Shared<TWritten, T>(VrmlNode? node, string field, Converter<TWritten, T> convert)
        where TWritten : unmanaged
    {
        if (node is null)
            return [];
        ref object? list = ref CollectionsMarshal.GetValueRefOrAddDefault(_lists, (node, field, typeof(T)), out _);
        return (List<T>)(list ??= ((List<TWritten>)[.. node.List<TWritten>(field)]).ConvertAll(convert));
    }

    /// <summary>
    /// How a list's values go to the corners: by vertex or by face, with indices of its own or without.
    /// </summary>
    private readonly ref struct Binding(VrmlNode node, string field, int count, bool perVertex)
    {
        private readonly ReadOnlySpan<float> _indices =
            node.Numbers(perVertex && node.Numbers(field).IsEmpty ? "coordIndex" : field);

        public int At(int corner, int face)
        {
            if (count == 0)
                return -1;
            int place = perVertex ? corner : face;
            int index = _indices.IsEmpty ? face
                : place < _indices.Length ? (int)_indices[place]
                : throw node.Error($"the {field} is too short for the faces. Export the model again.");
            return index >= 0 && index < count
                ? index
                : throw node.Error(
                    $"the {field} needs entry {index}, but its list has {count}. Export the model again.");
        }
    }
}
