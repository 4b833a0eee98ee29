using System.Numerics;
using Overlens.Scenes;
using Overlens.Simd;

namespace Overlens.Rendering.Software;

/// <summary>
/// The triangles that have won samples of a tile. Each is a row of floats with all that shading needs, so that
/// a register's lanes can each be given their own triangle and then be shaded together.
/// </summary>
internal sealed unsafe class VisibleTriangles
{
    // Where things are in a row: the triangle's three sides and its plane, then each attribute for its three vertices.
    public const int Sides = 0, OwnPlane = 9, Normals = 12, TexCoords = 21, Colors = 27, Tangents = 39;
    public const int SecondTexCoords = 45, RowLength = 51;

    /// <summary>A triangle's tag holds its number above these bits, and in them a hash of its smooth patch.</summary>
    public const int PatchBits = 11;

    private const int MaxCount = 1 << (31 - PatchBits);

    private float[] _rows = new float[1024 * RowLength];
    private int[] _batches = new int[1024];

    // Number 0 stands for no triangle.
    private int _count = 1;

    public void Clear() => _count = 1;

    /// <summary>The tag that the next triangle added gets.</summary>
    [MethodImpl(Inline)]
    public int NextTag(int batch, int patch) =>
        _count << PatchBits | (int)((uint)(patch + batch * 0x3779B1) * 0x9E3779B1 >> (32 - PatchBits));

    [MethodImpl(Inline)]
    public int BatchOf(int tag) => _batches[tag >> PatchBits];

    /// <summary>Writes the next triangle's row, which is its own until the next call unless it is kept.</summary>
    [MethodImpl(Kernel)]
    public void Write(in Triangle triangle, int batch, in Draw draw, ReadOnlySpan<int> indices, Vertex* vertices)
    {
        if (_count == _batches.Length)
        {
            Array.Resize(ref _batches, 2 * _count);
            Array.Resize(ref _rows, 2 * _count * RowLength);
        }

        _batches[_count] = batch;
        Mesh mesh = draw.Mesh;
        float side = triangle.IsClockwise == (draw.Front == Faces.Clockwise) ? 1 : -1;
        fixed (float* row = &_rows[_count * RowLength])
        {
            triangle.CopyTo(row);
            for (int i = 0; i < 3; i++)
            {
                ((Vector3*)(row + Normals))[i] = vertices[indices[i]].Normal * side;
                if (mesh.TexCoords is { } texCoords)
                    ((Vector2*)(row + TexCoords))[i] = texCoords[indices[i]];
                if (mesh.SecondTexCoords is { } second)
                    ((Vector2*)(row + SecondTexCoords))[i] = second[indices[i]];
                if (mesh.Colors is { } colors)
                    ((Vector4*)(row + Colors))[i] = colors[indices[i]];
            }

            if (draw.Surface.NormalMap is not null && mesh.TexCoords is not null)
                WriteTangents(
                    row, vertices[indices[0]].Position, vertices[indices[1]].Position,
                    vertices[indices[2]].Position, side);
        }
    }

    /// <summary>A tile has 2048 samples, so only a million layers of overdraw could use the numbers up.</summary>
    public void Keep() => _count = Math.Min(_count + 1, MaxCount - 1);

    /// <summary>Copies the start of each lane's row into a register a float, for the lanes of one batch.</summary>
    /// <param name="tags">Each lane's triangle.</param>
    /// <param name="lanes">The lanes to consider, a bit each.</param>
    /// <param name="batch">The batch.</param>
    /// <param name="length">How many floats of the rows are needed.</param>
    /// <param name="registers">Takes them.</param>
    /// <param name="filled">The lanes that were filled.</param>
    [MethodImpl(Kernel)]
    public void Spread<TWidth>(
        int* tags, ulong lanes, int batch, int length, Wide<float, TWidth>* registers, out Wide<float, TWidth> filled)
        where TWidth : unmanaged
    {
        Wide<float, TWidth> done = default;
        fixed (float* rows = _rows)
        {
            for (bool first = true; lanes != 0;)
            {
                int tag = tags[BitOperations.TrailingZeroCount(lanes)];
                Wide<float, TWidth> on = Wide<int, TWidth>.Load(tags).Equal(tag).As<float>();
                lanes &= ~on.MaskBits();
                if (BatchOf(tag) != batch)
                    continue;
                float* row = rows + (tag >> PatchBits) * RowLength;
                for (nint i = 0; i < length && first; i += 3)
                    (registers[i], registers[i + 1], registers[i + 2]) = (row[i], row[i + 1], row[i + 2]);
                for (nint i = 0; i < length && !first; i += 3)
                {
                    registers[i] = on.Select(row[i], registers[i]);
                    registers[i + 1] = on.Select(row[i + 1], registers[i + 1]);
                    registers[i + 2] = on.Select(row[i + 2], registers[i + 2]);
                }

                (done, first) = (done | on, false);
            }
        }

        filled = done;
    }

    /// <summary>The unit directions in which u rises and v falls along the triangle.</summary>
    private static void WriteTangents(float* row, Vector3 a, Vector3 b, Vector3 c, float side)
    {
        var uv = (Vector2*)(row + TexCoords);
        (Vector2 toB, Vector2 toC) = (uv[1] - uv[0], uv[2] - uv[0]);
        float area = Vector2.Cross(toB, toC), sign = MathF.CopySign(1, area) * side;
        ((Vector3*)(row + Tangents))[0] = area == 0
            ? default
            : Vector3.Normalize((b - a) * toC.Y - (c - a) * toB.Y) * sign;
        ((Vector3*)(row + Tangents))[1] = area == 0
            ? default
            : Vector3.Normalize((b - a) * toC.X - (c - a) * toB.X) * sign;
    }
}
