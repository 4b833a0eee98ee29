using System.Numerics;
using System.Runtime.InteropServices;
using Overlens.Models;
using SharpGLTF.Schema2;

namespace Overlens.Formats.Models;

/// <summary>Makes the mesh of each glTF primitive once, and reads each accessor once.</summary>
internal sealed class GltfMeshes(ModelSource source, ModelLoad load, GltfMaterials materials, int ownAccessors)
{
    private readonly Dictionary<MeshPrimitive, RigPart?> _parts = [];
    private readonly Dictionary<(Accessor, string), object> _lists = [];

    /// <summary>A part that is on no node yet, or null if the primitive has nothing to draw.</summary>
    public RigPart? PartOf(MeshPrimitive primitive) =>
        _parts.TryGetValue(primitive, out RigPart? known) ? known : _parts[primitive] = Read(primitive);

    private RigPart? Read(MeshPrimitive primitive)
    {
        if (primitive.GetVertexAccessor("POSITION") is not { Count: var count } positions)
            return null;
        (Look look, int texCoordSet, int? secondSet) = materials.LookOf(primitive.Material);
        var faces = new FaceSet(load)
        {
            Positions = Vectors(positions, count),
            Normals = Vectors(primitive.GetVertexAccessor("NORMAL"), count),
            TexCoords =
                List(primitive.GetVertexAccessor($"TEXCOORD_{texCoordSet}"), count, "pairs", a => a.AsVector2Array()),
            SecondTexCoords =
                List(primitive.GetVertexAccessor($"TEXCOORD_{secondSet}"), count, "pairs", a => a.AsVector2Array()),
            Colors = List(primitive.GetVertexAccessor("COLOR_0"), count, "colours", a =>
                a.AsColorArray().Select(GltfMaterials.Encode)),
            IsDeformable = primitive.MorphTargetsCount > 0 || primitive.GetVertexAccessor("JOINTS_0") is not null,
            TrustsNormals = true,
        };
        if (primitive.DrawPrimitiveType is not (PrimitiveType.TRIANGLES or PrimitiveType.TRIANGLE_STRIP
            or PrimitiveType.TRIANGLE_FAN))
            return PointsOrLines(primitive, count, faces, look);
        if (primitive.GetVertexAccessor("NORMAL")?.LogicalIndex >= ownAccessors && !faces.IsDeformable)
            return AsDracoHasIt(primitive, faces, look);
        AddTriangles(primitive, count, faces);
        var welder = new Welder(faces);
        return welder.Build(look.MapFromFile) is { } mesh
            ? new(ModelLoad.Root, mesh, look.Surface)
            {
                Deformation = faces.IsDeformable
                ? DeformationOf(primitive, count, welder.Origins())
                : null
            }
            : null;
    }

    /// <summary>Its encoder has joined like vertices already.</summary>
    private RigPart? AsDracoHasIt(MeshPrimitive primitive, FaceSet faces, Look look)
    {
        int[] indices = MemoryMarshal.Cast<byte, int>(primitive.IndexAccessor.SourceBufferView.Content).ToArray();
        load.Numbers.Spend(indices.Length);
        return indices.Length == 0 ? null : new(ModelLoad.Root, new(
            [.. faces.Positions], indices, Column(faces.Normals, Unit),
            Column(faces.TexCoords, place => Vector2.Transform(place, look.MapFromFile)),
                Column(faces.Colors, color => color))
        {
            SecondTexCoords = Column(faces.SecondTexCoords, place => place),
        }, look.Surface);

        static T[]? Column<T>(List<T> values, Converter<T, T> change) =>
            values.Count > 0 ? [.. values.ConvertAll(change)] : null;

        static Vector3 Unit(Vector3 normal) => normal.LengthSquared() > 0 ? Vector3.Normalize(normal) : Vector3.UnitZ;
    }

    private RigPart? PointsOrLines(MeshPrimitive primitive, int count, FaceSet faces, Look look)
    {
        load.Triangles.Check(primitive.IndexAccessor?.Count ?? count);
        int[] listed = primitive.IndexAccessor is { } accessor
            ? [.. Whole(accessor).AsIndexArray()
                .Select(index => index < count ? (int)index : throw Beyond(primitive, index, count))]
            : [.. Enumerable.Range(0, count)];
        int[] chosen = primitive.DrawPrimitiveType switch
        {
            PrimitiveType.LINE_STRIP or PrimitiveType.LINE_LOOP when listed.Length > 1 =>
                [.. Enumerable.Range(
                    1, 2 * listed.Length - (primitive.DrawPrimitiveType == PrimitiveType.LINE_LOOP ? 0 : 2))
                    .Select(i => listed[i / 2 % listed.Length])],
            _ => listed,
        };
        if (faces.IsDeformable)
            load.Warn("points and lines don't follow a skin or morph targets.");
        return Specks.Of(
            faces, chosen, primitive.DrawPrimitiveType != PrimitiveType.POINTS, look.MapFromFile, load) is { } mesh
            ? new(ModelLoad.Root, mesh, Specks.Flat(look.Surface))
            : null;
    }

    private InputException Beyond(MeshPrimitive primitive, long index, int count) =>
        source.Damaged($"mesh {primitive.LogicalParent.LogicalIndex} uses vertex {index}, but there are {count}");

    private void AddTriangles(MeshPrimitive primitive, int count, FaceSet faces)
    {
        PrimitiveType type = primitive.DrawPrimitiveType;
        int length = primitive.IndexAccessor?.Count ?? count;
        int triangles = type == PrimitiveType.TRIANGLES ? length / 3 : Math.Max(length - 2, 0);
        faces.Expect(triangles);
        load.Numbers.Spend(3L * triangles);
        IReadOnlyList<uint>? indices = primitive.IndexAccessor is { } accessor ? Whole(accessor).AsIndexArray() : null;
        for (int i = 0; i < triangles; i++)
        {
            (int a, int b, int c) = type switch
            {
                PrimitiveType.TRIANGLES => (3 * i, 3 * i + 1, 3 * i + 2),
                PrimitiveType.TRIANGLE_STRIP => (i, i + 1 + i % 2, i + 2 - i % 2),
                _ => (0, i + 1, i + 2),
            };
            faces.Add([At(a), At(b), At(c)]);
        }

        Corner At(int place)
        {
            long index = indices is null ? place : indices[place];
            int v = index < count ? (int)index : throw Beyond(primitive, index, count);
            return new(
                v, faces.Normals.Count > 0 ? v : -1, faces.TexCoords.Count > 0 ? v : -1,
                faces.Colors.Count > 0 ? v : -1);
        }
    }

    private Deformation DeformationOf(MeshPrimitive primitive, int count, int[] origins)
    {
        IEnumerable<MorphTarget> targets = Enumerable.Range(0, primitive.MorphTargetsCount)
            .Select(primitive.GetMorphTargetAccessors)
            .Select(target =>
                new MorphTarget(
                    Steps(target.GetValueOrDefault("POSITION")), Steps(target.GetValueOrDefault("NORMAL"))));
        return new([.. targets], InfluencesOf(primitive, count, origins));

        Vector3[]? Steps(Accessor? accessor)
        {
            load.Numbers.Spend(accessor is null ? 0 : 3L * origins.Length);
            return Vectors(accessor, count) is { Count: > 0 } steps
                ? Array.ConvertAll(origins, origin => steps[origin])
                : null;
        }
    }

    private Influence[] InfluencesOf(MeshPrimitive primitive, int count, int[] origins)
    {
        List<(List<Vector4> Joints, List<Vector4> Weights)> sets = [];
        while (Fours($"JOINTS_{sets.Count}") is { Count: > 0 } joints
            && Fours($"WEIGHTS_{sets.Count}") is { Count: > 0 } weights)
            sets.Add((joints, weights));
        int each = 4 * sets.Count;
        load.Numbers.Spend(2L * each * origins.Length);
        var influences = new Influence[each * origins.Length];
        for (int vertex = 0; vertex < origins.Length && each > 0; vertex++)
        {
            Span<Influence> shares = influences.AsSpan(vertex * each, each);
            float sum = 0;
            for (int i = 0; i < each; i++)
            {
                // A joint without weight may have any number.
                (float joint, float weight) =
                    (sets[i / 4].Joints[origins[vertex]][i % 4], sets[i / 4].Weights[origins[vertex]][i % 4]);
                shares[i] = weight > 0 ? new(Math.Clamp((int)joint, 0, ushort.MaxValue), weight) : default;
                sum += shares[i].Weight;
            }

            for (int i = 0; i < each; i++)
                shares[i] = shares[i] with { Weight = sum > 0 ? shares[i].Weight / sum : i == 0 ? 1 : 0 };
        }

        return influences;

        List<Vector4> Fours(string name) =>
            List(primitive.GetVertexAccessor(name), count, "fours", a => a.AsVector4Array());
    }

    private List<Vector3> Vectors(Accessor? accessor, int count) =>
        List(accessor, count, "vectors", a => a.AsVector3Array());

    /// <summary>At least so many values, each made of floats; or none without an accessor.</summary>
    private List<T> List<T>(Accessor? accessor, int count, string use, Func<Accessor, IEnumerable<T>> read)
        where T : unmanaged
    {
        if (accessor is null)
            return [];
        if (accessor.Count < count)
            throw source.Damaged($"accessor {accessor.LogicalIndex} has too few {use} for its mesh");
        if (_lists.TryGetValue((accessor, use), out object? known))
            return (List<T>)known;

        load.Vertices.Check(accessor.Count);
        load.Numbers.Spend(4L * accessor.Count);
        List<T> values = new(accessor.Count);
        foreach (T value in read(Whole(accessor)))
            values.Add(value);
        foreach (float number in MemoryMarshal.Cast<T, float>(CollectionsMarshal.AsSpan(values)))
        {
            if (!ModelLimits.IsInRange(number))
                throw source.Damaged(
                    $"a value of accessor {accessor.LogicalIndex} is not a number, or is out of range");
        }

        _lists[(accessor, use)] = values;
        return values;
    }

    /// <summary>SharpGLTF would quietly give fewer values.</summary>
    private Accessor Whole(Accessor accessor)
    {
        int size = accessor.Format.ByteSize;
        return accessor.TryGetBufferView(out BufferView view)
            && accessor.ByteOffset + (accessor.Count - 1L) * Math.Max(view.ByteStride, size) + size > view.Content.Count
            ? throw source.Damaged($"accessor {accessor.LogicalIndex} reaches past the end of its data")
            : accessor;
    }
}
