using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Overlens.Formats.Models;

/// <summary>Decodes a mesh of Draco's bitstream 2.2, which all of its releases since 2017 write.</summary>
internal sealed class DracoMesh
{
    /// <summary>Even a flat, regular grid takes a byte for so many triangles.</summary>
    private const int MostFacesPerByte = 2000;

    private const int MostAttributes = 64, MostNesting = 32, Position = 0;
    private const int Plain = 0, Quantized = 2, Directions = 3, Float = 9;

    private readonly ByteCursor _source;
    private readonly ModelLoad _load;
    private readonly Edgebreaker? _faces;
    private Func<int, Prediction.Whole>? _positions;

    public DracoMesh(ArraySegment<byte> bytes, ModelLoad load)
    {
        (_source, _load) = (new(bytes), load);
        ReadOnlySpan<byte> header = _source.Take(11);
        if (!header.StartsWith("DRACO\u0002\u0002\u0001"u8) || header[8] > 1)
            throw new InvalidDataException("its Draco data is not a mesh of version 2.2");
        if (header[10] >= 0x80)
            SkipMetadata();
        _faces = header[8] == 1 ? new(_source, Allow) : null;
        (Indices, PointCount) = _faces is null ? ReadIndices(Allow) : (_faces.Points, _faces.PointCount);
        load.Vertices.Check(PointCount);

        // Each group's order comes first, then all groups' descriptions, and then their values.
        int groups = _source.Byte();
        ByteCursor.Require(groups <= MostAttributes);
        ArraySegment<byte>[] walks = [.. Enumerable.Range(0, groups).Select(_ => _source.Take(_faces is null ? 0 : 3))];
        Attribute[][] described = [.. walks.Select(_ => Describe())];
        Dictionary<(CornerTable, bool), VertexOrder> orders = [];
        foreach ((ArraySegment<byte> walk, Attribute[] group) in walks.Zip(described))
        {
            VertexOrder? order = null;
            if (_faces is not null && (walk[1] == 0 ? _faces.Table : _faces.Seamed[walk[0]], walk[2] == 1) is var key
                && !orders.TryGetValue(key, out order))
                order = orders[key] = new(key.Item1, key.Item2);
            ReadGroup(group, order);
        }

        void Allow(long faces)
        {
            ByteCursor.Require(faces <= (long)MostFacesPerByte * bytes.Count);
            load.Triangles.Check(faces);
        }
    }

    /// <summary>Three points for each triangle.</summary>
    public int[] Indices { get; }

    public int PointCount { get; }

    /// <summary>By their ids: how many values each point has, and those of all points.</summary>
    public Dictionary<int, (int Width, float[] Values)> Attributes { get; } = [];

    private void SkipMetadata()
    {
        for (int count = _source.Count(_source.Left); count > 0; count--)
        {
            _source.Varint();
            Skip(0);
        }

        Skip(0);

        void Skip(int depth)
        {
            ByteCursor.Require(depth < MostNesting);
            for (int kind = 0; kind < 2; kind++)
            {
                for (int count = _source.Count(_source.Left); count > 0; count--)
                {
                    _source.Take(_source.Byte());
                    if (kind == 0)
                        _source.Take(_source.Varint());
                    else
                        Skip(depth + 1);
                }
            }
        }
    }

    private (int[], int) ReadIndices(Action<long> allow)
    {
        int faces = _source.Count(int.MaxValue), points = _source.Count(int.MaxValue);
        allow(Math.Max(faces, points / 3));
        bool coded = _source.Byte() == 0;
        int[] indices = coded ? Entropy.Symbols(_source, 3 * faces) : new int[3 * faces];
        for (int i = 0, last = 0; i < indices.Length; i++)
        {
            indices[i] = coded ? last += (indices[i] >>> 1) * (1 - 2 * (indices[i] & 1))
                : points is >= 1 << 16 and < 1 << 21 ? (int)_source.Varint()
                : Whole(points < 1 << 8 ? 1 : points < 1 << 16 ? 2 : 4);
        }

        return (indices, points);
    }

    private int Whole(int bytes)
    {
        ByteCursor.Require(bytes is >= 1 and <= 4);
        Span<byte> word = stackalloc byte[4];
        _source.Take(bytes).AsSpan().CopyTo(word);
        return BinaryPrimitives.ReadInt32LittleEndian(word);
    }

    private Attribute[] Describe()
    {
        var group = new Attribute[_source.Count(MostAttributes)];
        for (int i = 0; i < group.Length; i++)
        {
            ArraySegment<byte> fields = _source.Take(4);
            ByteCursor.Require(fields[1] is (>= 1 and <= 6) or Float && fields[2] is >= 1 and <= 16);
            group[i] = new(fields[0], fields[1], fields[2], _source.Count(int.MaxValue));
        }

        return [.. group.Select(attribute => attribute with { Coding = _source.Byte() })];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadGroup(Attribute[] group, VertexOrder? order)
    {
        int[] entries = [.. Enumerable.Range(0, PointCount)];
        for (int corner = 0; order is not null && corner < Indices.Length; corner++)
            entries[Indices[corner]] = order.EntryAt(corner);
        int count = order?.Corners.Count ?? PointCount;
        int[][] wholes = [.. group.Select(attribute => ReadWholes(attribute, count, order))];
        foreach ((Attribute attribute, int[] own) in group.Zip(wholes))
        {
            (int width, float[] values) = (attribute.Width, ToFloats(attribute, own));
            _load.Numbers.Spend((long)width * PointCount);
            float[] byPoint = new float[width * PointCount];
            for (int point = 0, at = 0; point < entries.Length; point++)
            {
                for (int i = 0; i < width; i++)
                    byPoint[at++] = values[entries[point] * width + i];
            }

            Attributes[attribute.Id] = (width, byPoint);
        }
    }

    private int[] ReadWholes(Attribute attribute, int count, VertexOrder? order)
    {
        int width = attribute.Coding == Directions ? 2 : attribute.Width;
        _load.Numbers.Spend((long)width * count);
        if (attribute.Coding == Plain)
        {
            // The types are signed and unsigned numbers of 1, 2 and 4 bytes.
            int bytes = attribute.Type == Float ? 4 : 1 << (attribute.Type - 1) / 2,
                spare = attribute.Type % 2 * (32 - 8 * bytes);
            return [.. Enumerable.Range(0, width * count).Select(_ => Whole(bytes) << spare >> spare)];
        }

        int method = (sbyte)_source.Byte(), transform = method == Prediction.None ? -1 : _source.Byte();
        int[] values = _source.Byte() > 0 ? Entropy.Symbols(_source, width * count, width)
            : (int)_source.Byte() is var size ? [.. Enumerable.Range(0, width * count).Select(_ => Whole(size))] : [];
        new Prediction(values, width, order, _positions).Undo(_source, method, transform);
        if (attribute.Role == Position && width == 3 && order is not null)
        {
            _positions ??= corner => 3 * order.EntryAt(corner) is var at
                ? new(values[at], values[at + 1], values[at + 2])
                : default;
        }

        return values;
    }

    /// <summary>Reads how the values were quantized, which follows those of the whole group.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float[] ToFloats(Attribute attribute, int[] wholes)
    {
        if (attribute.Coding == Directions)
        {
            ByteCursor.Require(attribute.Width == 3);
            (float scale, float[] units) = (2f / ((1 << _source.Byte()) - 2), new float[wholes.Length / 2 * 3]);
            for (int i = 0; i < wholes.Length / 2; i++)
            {
                Vector3 unit = Octahedron.Unfold(wholes[2 * i] * scale - 1, wholes[2 * i + 1] * scale - 1);
                (units[3 * i], units[3 * i + 1], units[3 * i + 2]) = (unit.Z, unit.X, unit.Y);
            }

            return units;
        }

        if (attribute.Coding != Quantized)
            return Array.ConvertAll(wholes, whole =>
                attribute.Type == Float ? BitConverter.Int32BitsToSingle(whole) : whole);
        float[] least =
            [.. Enumerable.Range(0, attribute.Width).Select(_ => _source.Single())], values = new float[wholes.Length];
        float step = _source.Single() / ((1 << _source.Byte()) - 1);
        for (int i = 0; i < values.Length; i++)
            values[i] = wholes[i] * step + least[i % least.Length];
        return values;
    }

    private sealed record Attribute(int Role, int Type, int Width, int Id, int Coding = Plain);
}
