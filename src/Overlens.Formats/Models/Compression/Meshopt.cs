using System.Numerics;
using System.Runtime.InteropServices;

namespace Overlens.Formats.Models;

/// <summary>Decodes a buffer view of EXT_meshopt_compression, as that extension's appendices define it.</summary>
internal static class Meshopt
{
    /// <summary>No stream unpacks to more than so many times its size: four groups of 16 zeros take a byte.</summary>
    private const int MostRatio = 64;

    public static byte[] Decode(ArraySegment<byte> packed, int count, int stride, string? mode, string? filter)
    {
        ByteCursor.Require(count > 0 && stride is > 0 and <= 256
            && (long)count * stride <= (long)MostRatio * packed.Count);
        ByteCursor.Require(mode == "ATTRIBUTES" ? stride % 4 == 0 : stride is 2 or 4);
        (byte[] bytes, var source) = (new byte[count * stride], new ByteCursor(packed));
        switch (mode, source.Byte())
        {
            case ("ATTRIBUTES", 0xA0):
                Attributes(source, packed[^stride..].ToArray(), bytes);
                Unfilter(bytes, stride, filter);
                break;
            case ("TRIANGLES", 0xE1) when count % 3 == 0:
                Store(Triangles(source, packed[^16..], count), bytes, stride);
                break;
            case ("INDICES", 0xD1):
                Store(Indices(source, count), bytes, stride);
                break;
            default:
                throw new InvalidDataException("its meshopt data is of an unknown kind");
        }

        return bytes;
    }

    private static int Signed(uint zigzag) => (int)(zigzag >> 1) ^ -(int)(zigzag & 1);

    private static void Store(int[] indices, byte[] bytes, int stride)
    {
        for (int i = 0; i < bytes.Length; i++)
            bytes[i] = (byte)(indices[i / stride] >> 8 * (i % stride));
    }

    /// <summary>
    /// In each block, each byte of the elements has its differences in groups of 16, of 0, 2, 4 or 8 bits.
    /// </summary>
    private static void Attributes(ByteCursor source, byte[] last, byte[] bytes)
    {
        (int stride, int count) = (last.Length, bytes.Length / last.Length);
        int block = Math.Min(8192 / stride & ~15, 256);
        for (int first = 0; first < count; first += block)
        {
            int end = Math.Min(first + block, count), groups = (end - first + 15) / 16;
            for (int place = 0; place < stride; place++)
            {
                ArraySegment<byte> widths = source.Take((groups + 3) / 4);
                for (int group = 0; group < groups; group++)
                {
                    int bits = 1 << (widths[group / 4] >> 2 * (group % 4) & 3) & ~1, all = (1 << bits) - 1;
                    ReadOnlySpan<byte> codes = source.Take(2 * bits);
                    for (int i = 0, element = first + 16 * group; i < 16; i++, element++)
                    {
                        int code = bits == 0 ? 0 : codes[i * bits >> 3] >> 8 - bits - (i * bits & 7) & all;
                        code = code == all && bits is 2 or 4 ? source.Byte() : code;
                        if (element < end)
                            bytes[element * stride + place] = last[place] += (byte)Signed((uint)code);
                    }
                }
            }
        }
    }

    /// <summary>A byte for each triangle names one of the last 16 edges or vertices, or a new one.</summary>
    private static int[] Triangles(ByteCursor source, ArraySegment<byte> table, int count)
    {
        (int[] indices, int[] vertices, var edges) = (new int[count], new int[16], new (int, int)[16]);
        (int next, int last, int vertexCount, int edgeCount) = (0, 0, 0, 0);
        ArraySegment<byte> codes = source.Take(count / 3);
        for (int i = 0; i < count; i += 3)
        {
            (int high, int low) = Math.DivRem((int)codes[i / 3], 16);
            int a, b, c;
            if (high < 15)
            {
                (a, b) = edges[edgeCount - 1 - high & 15];
                c = low switch { 0 => next++, < 13 => Recent(low), 13 => --last, 14 => ++last, _ => Free() };
                Keep(c, low is 0 or >= 13);
            }
            else
            {
                (int second, int third) = Math.DivRem(low < 14 ? table[low] : (int)source.Byte(), 16);
                next = low >= 14 && second + third == 0 ? 0 : next;
                a = low < 15 ? next++ : Free();
                b = second == 0 ? next++ : second < 15 ? Recent(second - 1) : Free();
                c = third == 0 ? next++ : third < 15 ? Recent(third - 1) : Free();
                Keep(a, true);
                Keep(b, second is 0 or 15);
                Keep(c, third is 0 or 15);
                edges[edgeCount++ & 15] = (b, a);
            }

            (edges[edgeCount++ & 15], edges[edgeCount++ & 15]) = ((c, b), (a, c));
            (indices[i], indices[i + 1], indices[i + 2]) = (a, b, c);
        }

        return indices;

        int Free() => last += Signed(source.Varint());

        int Recent(int age) => vertices[vertexCount - 1 - age & 15];

        void Keep(int vertex, bool isNew)
        {
            if (isNew)
                vertices[vertexCount++ & 15] = vertex;
        }
    }

    private static int[] Indices(ByteCursor source, int count)
    {
        (int[] indices, int[] last) = (new int[count], new int[2]);
        for (int i = 0; i < count; i++)
        {
            uint code = source.Varint();
            indices[i] = last[code & 1] += Signed(code >> 1);
        }

        return indices;
    }

    private static void Unfilter(byte[] bytes, int stride, string? filter)
    {
        Span<short> words = MemoryMarshal.Cast<byte, short>(bytes.AsSpan());
        switch (filter, stride)
        {
            case (null or "NONE", _):
                break;
            case ("OCTAHEDRAL", 4):
                Unfold(MemoryMarshal.Cast<byte, sbyte>(bytes.AsSpan()));
                break;
            case ("OCTAHEDRAL", 8):
                Unfold(words);
                break;
            case ("QUATERNION", 8):
                for (int i = 0; i < words.Length; i += 4)
                {
                    // The largest part is left out, and the last word says which.
                    int largest = words[i + 3] & 3;
                    Vector3 rest =
                        new Vector3(words[i], words[i + 1], words[i + 2]) / ((words[i + 3] | 3) * MathF.Sqrt(2));
                    var all = new Vector4(rest, MathF.Sqrt(Math.Max(1 - rest.LengthSquared(), 0)));
                    for (int k = 0; k < 4; k++)
                        words[i + (largest + 1 + k & 3)] = short.CreateSaturating(MathF.Round(all[k] * short.MaxValue));
                }

                break;
            case ("EXPONENTIAL", _):
                foreach (ref int word in MemoryMarshal.Cast<byte, int>(bytes.AsSpan()))
                    word = BitConverter.SingleToInt32Bits(MathF.ScaleB(word << 8 >> 8, word >> 24));
                break;
            default:
                throw new InvalidDataException("its meshopt filter is of an unknown kind");
        }
    }

    private static void Unfold<T>(Span<T> parts)
        where T : struct, IBinaryInteger<T>, IMinMaxValue<T>
    {
        for (int i = 0; i < parts.Length; i += 4)
        {
            float one = float.CreateTruncating(parts[i + 2]);
            Vector3 unit =
                Octahedron.Unfold(float.CreateTruncating(parts[i]) / one, float.CreateTruncating(parts[i + 1]) / one);
            for (int k = 0; k < 3; k++)
                parts[i + k] = T.CreateSaturating(MathF.Round(unit[k] * float.CreateTruncating(T.MaxValue)));
        }
    }
}
