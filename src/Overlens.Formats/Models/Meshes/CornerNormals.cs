using System.Numerics;
using System.Runtime.InteropServices;

namespace Overlens.Formats.Models;

/// <summary>
/// Gives every corner of a face set a unit normal: the file's, turned to the front of its triangle, or else the mean
/// of the triangles round its vertex that no crease parts from it. All of those get the very same, so they can share.
/// </summary>
internal sealed class CornerNormals
{
    /// <summary>Faces this parallel are one plane but for rounding, even with a crease angle of 0.</summary>
    private const float CoplanarCosine = 0.99999f;

    private readonly FaceSet _faces;
    private readonly int[] _places;
    private readonly int _placeCount;
    private readonly Vector3[] _flat;
    private int[] _fanOf = [];
    private Vector3[]? _ofFan;

    /// <summary>Takes the faces and, for each corner, a number that it shares with those at the same place.</summary>
    public CornerNormals(FaceSet faces, int[] places, int placeCount)
    {
        (_faces, _places, _placeCount, _flat) = (faces, places, placeCount, new Vector3[places.Length / 3]);
        for (int i = 0; i < places.Length; i += 3)
            _flat[i / 3] = Unit(Vector3.Cross(Position(i + 1) - Position(i), Position(i + 2) - Position(i)));
    }

    public Vector3 Of(int corner)
    {
        Vector3 flat = _flat[corner / 3];
        Vector3 normal = _faces.Corners[corner].Normal is >= 0 and var given ? Unit(_faces.Normals[given]) : default;
        if (normal != default)
            return _faces.TrustsNormals || Vector3.Dot(normal, flat) >= 0 ? normal : -normal;
        _ofFan ??= Smooth();
        normal = _ofFan[_fanOf[corner]];
        return Vector3.Dot(normal, flat) > 0 ? normal : flat != default ? flat : Vector3.UnitZ;
    }

    /// <summary>Zero stays zero. Scaling comes first because the square of a tiny or huge length is no float.</summary>
    public static Vector3 Unit(Vector3 v)
    {
        float largest = float.MaxNative(Math.Abs(v.X), float.MaxNative(Math.Abs(v.Y), Math.Abs(v.Z)));
        return largest > 0 ? Vector3.Normalize(v / largest) : default;
    }

    private static int Next(int corner) => corner % 3 == 2 ? corner - 2 : corner + 1;

    private static int Previous(int corner) => corner % 3 == 0 ? corner + 2 : corner - 1;

    private Vector3 Position(int corner) => _faces.Positions[_faces.Corners[corner].Position];

    /// <summary>Weighted by the corners' angles, so that the way a face was cut up makes no difference.</summary>
    private Vector3[] Smooth()
    {
        int[] parent = JoinAcrossSmoothEdges();
        List<Vector3> sums = new(_placeCount);
        _fanOf = new int[parent.Length];
        for (int corner = 0; corner < parent.Length; corner++)
        {
            // A parent always comes before its children.
            _fanOf[corner] = parent[corner] == corner ? sums.Count : _fanOf[parent[corner]];
            if (parent[corner] == corner)
                sums.Add(default);
            Vector3 at = Position(corner);
            float cosine = Vector3.Dot(Unit(Position(Next(corner)) - at), Unit(Position(Previous(corner)) - at));
            CollectionsMarshal.AsSpan(sums)[_fanOf[corner]] +=
                _flat[corner / 3] * float.Acos(Math.Clamp(cosine, -1, 1));
        }

        return [.. sums.Select(Unit)];
    }

    private int[] JoinAcrossSmoothEdges()
    {
        float leastCosine = Math.Min(float.Cos(Math.Min(_faces.CreaseAngle, float.Pi)), CoplanarCosine);
        int[] parent = [.. Enumerable.Range(0, _places.Length)], comingFrom = new int[_placeCount];
        var byPlace = new Buckets(_places, _placeCount);
        for (int place = 0; place < _placeCount; place++)
        {
            foreach (int corner in byPlace[place])
            {
                // A collapsed triangle, as at a globe's pole, would hide the true neighbour.
                if (_flat[corner / 3] != default)
                    comingFrom[_places[Previous(corner)]] = corner;
            }

            foreach (int corner in byPlace[place])
            {
                int far = _places[Next(corner)], other = comingFrom[far];
                if (_places[other] == place && _places[Previous(other)] == far
                    && Vector3.Dot(_flat[corner / 3], _flat[other / 3]) >= leastCosine)
                {
                    (int a, int b) = (Root(corner), Root(other));
                    parent[Math.Max(a, b)] = Math.Min(a, b);
                }
            }
        }

        return parent;

        int Root(int corner)
        {
            while (parent[corner] != corner)
                corner = parent[corner] = parent[parent[corner]];
            return corner;
        }
    }
}
