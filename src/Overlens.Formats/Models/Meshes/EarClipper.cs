using System.Numerics;

namespace Overlens.Formats.Models;

/// <summary>
/// Cuts a polygon into triangles of the same winding, by taking off corners whose triangle holds no other corner.
/// It may be concave, and may reach a hole along a doubled edge. One that crosses itself is cut somehow.
/// </summary>
internal sealed class EarClipper(Allowance tests)
{
    private readonly List<int> _dents = [];
    private (Vector2 Point, int Before, int After)[] _ring = [];

    public void Cut(ReadOnlySpan<Corner> face, ReadOnlySpan<Vector3> positions, List<Corner> triangles)
    {
        Flatten(face, positions);
        _dents.Clear();
        for (int i = 0; i < face.Length; i++)
        {
            if (Turn(_ring[_ring[i].Before].Point, _ring[i].Point, _ring[_ring[i].After].Point) <= 0)
                _dents.Add(i);
        }

        for (int left = face.Length, at = 1, refused = 0; left >= 3;)
        {
            (_, int before, int after) = _ring[at];
            if (left > 3 && refused++ < left && !IsEar(at))
            {
                at = after;
                continue;
            }

            triangles.AddRange(face[before], face[at], face[after]);
            (_ring[before].After, _ring[after].Before, _ring[at].After) = (after, before, -1);

            // Skipping a corner goes round the polygon, which gives fewer slivers than a fan.
            (at, left, refused) = (_ring[after].After, left - 1, 0);
        }
    }

    private static double Turn(Vector2 a, Vector2 b, Vector2 c) =>
        ((double)b.X - a.X) * ((double)c.Y - a.Y) - ((double)b.Y - a.Y) * ((double)c.X - a.X);

    /// <summary>Drops the axis that the polygon faces most, so that it runs anticlockwise in the other two.</summary>
    private void Flatten(ReadOnlySpan<Corner> face, ReadOnlySpan<Vector3> positions)
    {
        if (_ring.Length < face.Length)
            _ring = new (Vector2, int, int)[face.Length];
        Vector3 origin = positions[face[0].Position], normal = default;
        for (int i = 2; i < face.Length; i++)
            normal += Vector3.Cross(positions[face[i - 1].Position] - origin, positions[face[i].Position] - origin);
        Vector3 size = Vector3.Abs(normal);
        int axis = size.X > size.Y && size.X > size.Z ? 0 : size.Y > size.Z ? 1 : 2;
        (int u, int v) = normal[axis] > 0 ? ((axis + 1) % 3, (axis + 2) % 3) : ((axis + 2) % 3, (axis + 1) % 3);
        for (int i = 0; i < face.Length; i++)
        {
            Vector3 position = positions[face[i].Position];
            _ring[i] = (new(position[u], position[v]), (i + face.Length - 1) % face.Length, (i + 1) % face.Length);
        }
    }

    private bool IsEar(int corner)
    {
        (Vector2 a, Vector2 b, Vector2 c) =
            (_ring[_ring[corner].Before].Point, _ring[corner].Point, _ring[_ring[corner].After].Point);
        tests.Spend(1);
        if (a == b || b == c || c == a)
            return true;
        if (Turn(a, b, c) <= 0)
            return false;
        tests.Spend(_dents.Count);
        foreach (int dent in _dents)
        {
            (Vector2 p, _, int after) = _ring[dent];
            if (after >= 0 && Turn(c, a, p) >= 0 && Turn(a, b, p) >= 0 && Turn(b, c, p) >= 0 && p != a
                && p != b && p != c)
                return false;
        }

        return true;
    }
}
