using System.Numerics;

namespace Overlens.Formats.Models;

/// <summary>VRML's Extrusion: a cross-section in the xz plane, scaled and turned at each point of a spine.</summary>
internal static class VrmlExtrusion
{
    /// <summary>A spine that bends by a smaller sine is straight but for rounding.</summary>
    private const float LeastBend = 1e-5f;

    public static FaceSet Faces(VrmlNode node, bool textured, ModelLoad load)
    {
        Vector2[] section =
            ListOr<Vector2>(node, "crossSection", new(1, 1), new(1, -1), new(-1, -1), new(-1, 1), new(1, 1));
        Vector3[] spine = ListOr(node, "spine", Vector3.Zero, Vector3.UnitY);
        Vector2[] scales = ListOr(node, "scale", Vector2.One);
        Vector4[] turns = ListOr(node, "orientation", Vector4.Zero);
        var faces = new FaceSet(load) { CreaseAngle = node.Value("creaseAngle", 0f) };
        if (section.Length < 2 || spine.Length < 2)
            return faces;
        faces.Expect(2L * (section.Length - 1) * (spine.Length - 1));
        load.Numbers.Spend(16L * section.Length * spine.Length);

        float[] around = Shares(Array.ConvertAll(section, point => new Vector3(point, 0))), along = Shares(spine);
        foreach ((int i, Matrix4x4 axes) in Frames(spine).Index())
        {
            (Vector2 scale, Vector4 turn) =
                (scales[Math.Min(i, scales.Length - 1)], turns[Math.Min(i, turns.Length - 1)]);
            Matrix4x4 placing =
                Matrix4x4.CreateScale(scale.X, 1, scale.Y) * VrmlNode.Turn(turn.AsVector3(), turn.W) * axes;
            faces.Positions.AddRange(
                section.Select(point => spine[i] + Vector3.TransformNormal(new(point.X, 0, point.Y), placing)));
            faces.TexCoords.AddRange(around.Select(share => new Vector2(share, along[i])));
        }

        if (!faces.Positions.TrueForAll(position => ModelLimits.IsInRange(position.AsVector4())))
            throw node.Error("the Extrusion's coordinates are out of range. Correct its scale.");
        bool anticlockwise = node.Flag("ccw");
        int width = section.Length, count = faces.Positions.Count;
        for (int at = 0; at < count - width; at++)
        {
            if (at % width < width - 1)
                Add([At(at, at), At(at + 1, at + 1), At(at + width + 1, at + width + 1), At(at + width, at + width)]);
        }

        Vector2 low = section.Aggregate(Vector2.Min), size = section.Aggregate(Vector2.Max) - low;
        faces.TexCoords.AddRange(
            section.Select(point => (point - low) / Math.Max(Math.Max(size.X, size.Y), float.Epsilon)));
        IEnumerable<int> rim = Enumerable.Range(0, section[0] == section[^1] ? width - 1 : width);
        if (node.Flag("beginCap"))
            Add([.. rim.Reverse().Select(i => At(i, count + i))]);
        if (node.Flag("endCap"))
            Add([.. rim.Select(i => At(count - width + i, count + i))]);
        return faces;

        Corner At(int position, int texCoord) => new(position, TexCoord: textured ? texCoord : -1);

        void Add(Span<Corner> face)
        {
            if (!anticlockwise)
                face.Reverse();
            faces.Add(face);
        }
    }

    private static T[] ListOr<T>(VrmlNode node, string field, params T[] missing)
        where T : unmanaged => node.List<T>(field) is { IsEmpty: false } given ? given.ToArray() : missing;

    /// <summary>How far along a line each of its points is, from 0 to 1.</summary>
    private static float[] Shares(Vector3[] line)
    {
        float[] lengths = new float[line.Length];
        for (int i = 1; i < line.Length; i++)
            lengths[i] = lengths[i - 1] + Vector3.Distance(line[i - 1], line[i]);
        return Array.ConvertAll(lengths, length => length > 0 ? length / lengths[^1] : 0);
    }

    /// <summary>At each point, y runs along the spine, and z is square to its bend and never flips.</summary>
    private static IEnumerable<Matrix4x4> Frames(Vector3[] spine)
    {
        bool closed = spine[0] == spine[^1];
        IEnumerable<int> points = Enumerable.Range(0, spine.Length);
        Vector3 y = points.Select(Tangent).FirstOrDefault(tangent => tangent != default, Vector3.UnitY);
        Vector3 z = points.Select(Bend).FirstOrDefault(bend => bend != default, Vector3.TransformNormal(
            Vector3.UnitZ,
            VrmlNode.Turn(y.X == 0 && y.Z == 0
                ? Vector3.UnitX
                : Vector3.Cross(Vector3.UnitY, y), float.Acos(Math.Clamp(y.Y, -1, 1)))));
        foreach (int i in points)
        {
            if (Tangent(i) is var tangent && tangent != default)
                y = tangent;
            if (Bend(i) is var bend && bend != default)
                z = Vector3.Dot(bend, z) < 0 ? -bend : bend;
            yield return Matrix4x4.Create(Vector3.Cross(y, z).AsVector4(), y.AsVector4(), z.AsVector4(), Vector4.UnitW);
        }

        Vector3 Before(int i) => spine[i > 0 ? i - 1 : closed ? ^2 : 0];

        Vector3 After(int i) => spine[i < spine.Length - 1 ? i + 1 : closed ? 1 : i];

        Vector3 Tangent(int i) => CornerNormals.Unit(After(i) - Before(i));

        Vector3 Bend(int i) =>
            Vector3.Cross(CornerNormals.Unit(After(i) - spine[i]), CornerNormals.Unit(Before(i) - spine[i])) is var axis
                && axis.Length() > LeastBend
                ? Vector3.Normalize(axis)
                : default;
    }
}
