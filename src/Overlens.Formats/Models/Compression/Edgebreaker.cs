using System.Runtime.CompilerServices;
using static Overlens.Formats.Models.CornerTable;

namespace Overlens.Formats.Models;

/// <summary>
/// Rebuilds Draco's triangles from one symbol each (Rossignac's Edgebreaker, read backwards). A triangle is put on the
/// open side that is on top of a stack: it closes a vertex, joins two parts, adds a vertex on either side, or starts
/// anew.
/// </summary>
internal sealed class Edgebreaker
{
    private const int Close = 0, Join = 1, Left = 2, Right = 3, Start = 4, Contexts = 6;

    private readonly int[] _vertices, _opposites, _leftmost, _valences;
    private readonly bool[] _closed;
    private readonly List<int> _merged = [];
    private readonly Stack<int> _open = [];
    private readonly CornerTable _table;
    private int _vertexCount;

    public Edgebreaker(ByteCursor source, Action<long> allowFaces)
    {
        int kind = source.Byte(), vertexCount = source.Count(int.MaxValue), faces = source.Count(int.MaxValue);
        allowFaces(faces);
        (int attributes, int symbols) = (source.Byte(), source.Count(faces));
        ByteCursor.Require(kind is 0 or 2 && vertexCount <= 3L * faces && faces <= symbols + symbols / 3);
        vertexCount += source.Count(symbols);
        allowFaces((long)faces * attributes / 8);
        (_vertices, _opposites, _closed) = (new int[3 * faces], new int[3 * faces], new bool[vertexCount]);
        (_leftmost, _valences, _table) = (new int[vertexCount], new int[vertexCount], new(_vertices, _opposites, []));
        Array.Fill(_opposites, -1);

        (int Source, int Split, bool IsRight)[] splits = ReadSplits(source, faces);
        ByteCursor? plain = kind == 0 ? new(source.Take(source.Varint())) : null;
        var capped = new Flags(source);
        Flags[] seams = [.. Enumerable.Range(0, attributes).Select(_ => new Flags(source))];
        int[][] byValence = [.. Enumerable.Range(0, kind == 0 ? 0 : Contexts)
            .Select(_ => Entropy.Symbols(source, source.Count(faces)))];
        Grow(symbols, plain, byValence, splits);
        int corner = 3 * symbols;
        for (; _open.TryPop(out int open);)
            corner += capped.Next() ? Cap(corner, open) : 0;
        ByteCursor.Require(corner == _vertices.Length);
        if (attributes == 0)
            FillGaps();
        Table = new(_vertices, _opposites, _leftmost[.._vertexCount]);
        Seamed = [.. seams.Select(flags => Table.Cut(Seams(flags)))];
        (Points, PointCount) = attributes == 0 ? (_vertices, _vertexCount) : NumberPoints();
    }

    public CornerTable Table { get; }

    /// <summary>One for each attribute besides the position.</summary>
    public CornerTable[] Seamed { get; }

    /// <summary>For each corner, its number among the vertices that differ in any attribute.</summary>
    public int[] Points { get; }

    public int PointCount { get; }

    /// <summary>Where a handle or a hole makes a later symbol come back to a side of an earlier one.</summary>
    private static (int, int, bool)[] ReadSplits(ByteCursor source, int faces)
    {
        var splits = new (int Source, int Split, bool IsRight)[source.Count(Math.Min(faces, source.Left))];
        for (int i = 0, last = 0; i < splits.Length; i++)
            splits[i] = (last += source.Count(faces), last - source.Count(last), false);
        for (int i = 0; i < splits.Length; i++)
            splits[i].IsRight = source.Bits(1) == 1;
        source.Take(0);
        return splits;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Grow(int count, ByteCursor? plain, int[][] byValence, (int Source, int Split, bool IsRight)[] splits)
    {
        (Dictionary<int, int> waiting, int[] left) = ([], [.. byValence.Select(symbols => symbols.Length)]);
        for (int i = 0, split = splits.Length - 1, context = -1; i < count; i++)
        {
            int symbol = plain is not null ? plain.Bits(1) == 0 ? Close : 1 + plain.Bits(2)
                : context < 0 ? Start : byValence[context][--left[context]];
            (int corner, int number) = (3 * i, count - 1 - i);
            switch (symbol)
            {
                case Close:
                    int side = _open.Pop(), tip = _vertices[Next(side)], other = Next(_leftmost[tip]);
                    Face(corner, tip, _vertices[Next(other)], _vertices[Previous(side)], (-1, side, other));
                    (_leftmost[_vertices[corner + 2]], _closed[tip]) = (corner + 2, true);
                    break;
                case Join:
                    Merge(corner, _open.Pop(), waiting.TryGetValue(number, out int earlier) ? earlier : _open.Pop());
                    break;
                case Left or Right:
                    (side, int fresh) = (_open.Pop(), corner + (symbol == Right ? 2 : 1));
                    (_vertices[Next(fresh)], _vertices[Previous(fresh)]) =
                        (_vertices[Previous(side)], _vertices[Next(side)]);
                    Link(fresh, side);
                    _leftmost[_vertices[Next(fresh)]] = Next(fresh);
                    AddVertex(fresh);
                    break;
                default:
                    ByteCursor.Require(symbol == Start);
                    for (int k = 0; k < 3; k++)
                        AddVertex(corner + k);
                    break;
            }

            // Each new side adds to the valence of its ends. That of the next one to be met foretells its symbol.
            _open.Push(corner);
            for (int k = 0; k < 3 && plain is null; k++)
            {
                _valences[_vertices[corner + k]] +=
                    (_opposites[Next(corner + k)] < 0 ? 1 : 0) + (_opposites[Previous(corner + k)] < 0 ? 1 : 0);
            }

            context = Math.Clamp(_valences[_vertices[corner + 1]] - 2, 0, Contexts - 1);
            for (; symbol >= Left && split >= 0 && splits[split].Source == number; split--)
                waiting[splits[split].Split] = corner + (splits[split].IsRight ? 1 : 2);
        }
    }

    private void AddVertex(int corner) => _leftmost[_vertices[corner] = _vertexCount++] = corner;

    /// <summary>No corner gets a second opposite, so every swing ends or comes round.</summary>
    private void Link(int corner, int other)
    {
        ByteCursor.Require(_opposites[other] < 0 && other / 3 < corner / 3);
        (_opposites[corner], _opposites[other]) = (other, corner);
    }

    private void Face(int corner, int a, int b, int c, (int A, int B, int C) across)
    {
        (_vertices[corner], _vertices[corner + 1], _vertices[corner + 2]) = (a, b, c);
        if (across.A >= 0)
            Link(corner, across.A);
        Link(corner + 1, across.B);
        Link(corner + 2, across.C);
    }

    /// <summary>Puts a face between two open sides, whose ends there become one vertex.</summary>
    private void Merge(int corner, int near, int far)
    {
        (int kept, int gone) = (_vertices[Previous(far)], _vertices[Next(near)]);
        Face(corner, kept, _vertices[Next(far)], _vertices[Previous(near)], (-1, near, far));
        _leftmost[_vertices[corner + 2]] = corner + 2;
        (_leftmost[kept], _valences[kept]) = (_leftmost[gone], _valences[kept] + _valences[gone]);
        for (int own = Next(near); own >= 0; ByteCursor.Require(own != Next(near)))
            (_vertices[own], own) = (kept, _table.SwingLeft(own));
        _leftmost[gone] = -1;
        _merged.Add(gone);
    }

    /// <summary>
    /// Closes a part with the face that its encoder started from, and returns the corners that this took.
    /// </summary>
    private int Cap(int corner, int side)
    {
        int c = _vertices[Next(side)], second = Next(_leftmost[c]), a = _vertices[Next(second)],
            third = Next(_leftmost[a]);
        int b = _vertices[Next(third)];
        Face(corner, a, b, c, (side, second, third));
        (_closed[a], _closed[b], _closed[c]) = (true, true, true);
        return 3;
    }

    /// <summary>Gives the last vertices the numbers of the merged ones. Morph targets count on this order.</summary>
    private void FillGaps()
    {
        foreach (int gap in _merged)
        {
            while (_leftmost[_vertexCount - 1] < 0)
                _vertexCount--;
            if (_vertexCount <= gap)
                continue;
            (int first, bool rightwards) = (_leftmost[--_vertexCount], false);
            for (int corner = first; corner >= 0; corner = _table.Around(first, corner, ref rightwards))
                _vertices[corner] = gap;
            (_leftmost[gap], _leftmost[_vertexCount]) = (first, -1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Seams(Flags flags)
    {
        int[] own = [.. _opposites];
        for (int corner = 0; corner < own.Length; corner++)
        {
            if (_opposites[corner] > corner && flags.Next())
                (own[corner], own[_opposites[corner]]) = (-1, -1);
        }

        return own;
    }

    /// <summary>Goes round each vertex from its border or its first seam, with a new number after each seam.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int[], int) NumberPoints()
    {
        (int[] points, int count) = (new int[_vertices.Length], 0);
        foreach (int start in Table.Leftmost)
        {
            int first = start;
            for (int i = 0; start >= 0 && _closed[_vertices[start]] && i < Seamed.Length && first == start; i++)
            {
                int[] own = Seamed[i].Vertices;
                while ((first = Table.SwingRight(first)) != start && own[first] == own[start])
                {
                }
            }

            for (int corner = first, before = -1; corner >= 0 && (before < 0 || corner != first);)
            {
                bool isNew = before < 0;
                foreach (CornerTable table in Seamed)
                    isNew = isNew || table.Vertices[corner] != table.Vertices[before];
                points[corner] = isNew ? count++ : count - 1;
                (before, corner) = (corner, Table.SwingRight(corner));
            }
        }

        return (points, count);
    }
}
