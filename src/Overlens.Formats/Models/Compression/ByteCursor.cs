using System.Buffers.Binary;

namespace Overlens.Formats.Models;

/// <summary>
/// Reads a compressed stream from its start. Whatever doesn't fit is an <see cref="InvalidDataException"/>.
/// </summary>
internal sealed class ByteCursor(ArraySegment<byte> bytes)
{
    private int _at, _bit;

    public int Left => bytes.Count - _at;

    public static void Require(bool condition)
    {
        if (!condition)
            throw new InvalidDataException("its compressed data is not sound");
    }

    public byte Byte() => Take(1)[0];

    public int Int32() => BinaryPrimitives.ReadInt32LittleEndian(Take(4));

    public float Single() => BinaryPrimitives.ReadSingleLittleEndian(Take(4));

    /// <summary>Seven bits to a byte, the lowest first (LEB128).</summary>
    public uint Varint()
    {
        uint value = 0;
        for (int shift = 0; ; shift += 7)
        {
            Require(shift < 35);
            byte part = Byte();
            value |= (uint)(part & 0x7F) << shift;
            if (part < 0x80)
                return value;
        }
    }

    /// <summary>A number of things, of which there can't be more than some.</summary>
    public int Count(long most)
    {
        uint count = Varint();
        Require(count <= Math.Min(most, int.MaxValue));
        return (int)count;
    }

    /// <summary>Whole bytes, from the next one that no bit was taken of.</summary>
    public ArraySegment<byte> Take(long count)
    {
        (_at, _bit) = (_at + (_bit > 0 ? 1 : 0), 0);
        Require(count >= 0 && count <= Left);
        return bytes.Slice((_at += (int)count) - (int)count, (int)count);
    }

    /// <summary>Up to 32 bits, the lowest first. Past the end they are 0.</summary>
    public int Bits(int count)
    {
        ulong window = 0;
        if (Left >= 8)
            window = BinaryPrimitives.ReadUInt64LittleEndian(bytes.AsSpan(_at));
        for (int i = 0; Left < 8 && i < Left; i++)
            window |= (ulong)bytes[_at + i] << 8 * i;
        int value = (int)(window >> _bit & (1UL << count) - 1);
        (_at, _bit) = (_at + (_bit + count >> 3), _bit + count & 7);
        return value;
    }
}
