using System.Numerics;
using System.Runtime.InteropServices;
using Overlens.Scenes;

namespace Overlens.Formats.Models;

/// <summary>A surface, and what takes a file's texture coordinates to those of its maps.</summary>
internal sealed record Look(Surface Surface, Matrix3x2 MapFromFile);

/// <summary>
/// Makes meshes of a face set, in which corners that are alike share a vertex. The renderer shades once for each
/// connected patch, so this matters for speed as well as for memory.
/// </summary>
internal sealed class Welder
{
    /// <summary>
    /// A corner is compared with so many of the vertices at its place, or a cone's tip would take for ever.
    /// </summary>
    private const int MaxCompared = 16;

    private readonly FaceSet _faces;
    private readonly int[] _places, _latestAt;
    private readonly CornerNormals _normals;
    private readonly Buckets _triangles;
    private readonly List<Vertex> _vertices = [];

    public Welder(FaceSet faces, int materialCount = 1)
    {
        (_faces, _places) = (faces, new int[faces.Corners.Count]);
        int placeCount = FindPlaces();
        _normals = new(faces, _places, placeCount);
        _triangles = new(CollectionsMarshal.AsSpan(faces.Materials), materialCount);
        _latestAt = new int[placeCount];
        Array.Fill(_latestAt, -1);
        _vertices.EnsureCapacity(placeCount);
    }

    /// <summary>Adds a part at the model's root for each material that has faces.</summary>
    public static void AddParts(FaceSet faces, IReadOnlyList<Look> looks, ModelLoad load)
    {
        var welder = new Welder(faces, looks.Count);
        foreach ((int material, Look look) in looks.Index())
        {
            if (welder.Build(look.MapFromFile, material) is { } mesh)
                load.AddPart(new(ModelLoad.Root, mesh, look.Surface));
        }
    }

    /// <summary>For each vertex of the mesh that was built last, its place among the face set's positions.</summary>
    public int[] Origins() => Column(vertex => vertex.From.Position);

    /// <summary>The mesh of one material, or null if it has no triangle with three different corners.</summary>
    public Mesh? Build(Matrix3x2 mapFromFile, int material = 0)
    {
        foreach (Vertex vertex in _vertices)
            _latestAt[vertex.Place] = -1;
        _vertices.Clear();
        List<int> indices = new(3 * _triangles[material].Length);
        foreach (int triangle in _triangles[material])
        {
            int i = 3 * triangle;
            if (_places[i] != _places[i + 1] && _places[i + 1] != _places[i + 2] && _places[i + 2] != _places[i])
                indices.AddRange(VertexOf(i), VertexOf(i + 1), VertexOf(i + 2));
        }

        return indices.Count == 0 ? null : new(
            Column(v => _faces.Positions[v.From.Position]),
            [.. indices],
            Column(v => v.Normal),
            _vertices.Exists(v => v.From.TexCoord >= 0)
                ? Column(v => Vector2.Transform(TexCoord(v.From), mapFromFile))
                : null,
            _vertices.Exists(v => v.From.Color >= 0)
                ? Column(v => Vector4.Clamp(Color(v.From), default, Vector4.One))
                : null)
        {
            SecondTexCoords = _faces.SecondTexCoords.Count > 0 ? Column(v => Second(v.From)) : null,
        };
    }

    private int FindPlaces()
    {
        // Many small face sets may share one long list, and must not each pay for all of it.
        int[] known = _faces.Positions.Count < _places.Length ? new int[_faces.Positions.Count] : [];
        Dictionary<Vector4, int> places = new(Math.Min(_faces.Positions.Count, _places.Length / 5));
        for (int i = 0; i < _places.Length; i++)
        {
            int position = _faces.Corners[i].Position, number = position < known.Length ? known[position] : 0;
            if (number == 0)
            {
                Vector4 key = new(_faces.Positions[position], _faces.IsDeformable ? position : 0);
                ref int slot = ref CollectionsMarshal.GetValueRefOrAddDefault(places, key, out bool exists);
                number = exists ? slot : slot = places.Count;
                if (position < known.Length)
                    known[position] = number;
            }

            _places[i] = number - 1;
        }

        return places.Count;
    }

    private int VertexOf(int index)
    {
        (Corner corner, Vector3 normal, int place) = (_faces.Corners[index], _normals.Of(index), _places[index]);
        ReadOnlySpan<Vertex> vertices = CollectionsMarshal.AsSpan(_vertices);
        for (int at = _latestAt[place], tries = 0; at >= 0 && tries < MaxCompared; at = vertices[at].Earlier, tries++)
        {
            Corner other = vertices[at].From;
            if (vertices[at].Normal == normal && TexCoord(other) == TexCoord(corner) && Color(other) == Color(corner)
                && Second(other) == Second(corner))
                return at;
        }

        _vertices.Add(new(corner, normal, place, _latestAt[place]));
        return _latestAt[place] = _vertices.Count - 1;
    }

    private Vector2 TexCoord(Corner corner) => corner.TexCoord < 0 ? default : _faces.TexCoords[corner.TexCoord];

    private Vector2 Second(Corner corner) =>
        corner.TexCoord < 0 || _faces.SecondTexCoords.Count == 0 ? default : _faces.SecondTexCoords[corner.TexCoord];

    private Vector4 Color(Corner corner) => corner.Color < 0 ? Vector4.One : _faces.Colors[corner.Color];

    private T[] Column<T>(Func<Vertex, T> value) => [.. _vertices.Select(value)];

    private readonly record struct Vertex(Corner From, Vector3 Normal, int Place, int Earlier);
}
