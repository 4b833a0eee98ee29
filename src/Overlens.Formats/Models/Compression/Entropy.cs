using System.Runtime.CompilerServices;

namespace Overlens.Formats.Models;

/// <summary>Draco's entropy codes. Both are asymmetric numeral systems, which are read from their last byte.</summary>
internal static class Entropy
{
    /// <summary>Whole numbers, in entries of some each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Symbols(ByteCursor source, int count, int perEntry = 1)
    {
        if (count == 0)
            return [];
        int scheme = source.Byte();
        ByteCursor.Require(scheme < 2);
        if (scheme == 1)
            return Decode(source, source.Byte(), count);

        // Only each entry's number of bits is coded, and the bits follow plain.
        int[] widths = Decode(source, 5, count / perEntry), values = new int[count];
        for (int i = 0; i < count; i++)
        {
            ByteCursor.Require(widths[i / perEntry] <= 32);
            values[i] = source.Bits(widths[i / perEntry]);
        }

        source.Take(0);
        return values;
    }

    /// <summary>The last byte's top two bits say how many bytes the first state has.</summary>
    public static uint FirstState(ArraySegment<byte> bytes, out int left)
    {
        ByteCursor.Require(bytes.Count > 0 && bytes.Count > bytes[^1] >> 6);
        left = bytes.Count - 1 - (bytes[^1] >> 6);
        uint state = bytes[^1] & 0x3Fu;
        for (int i = bytes.Count - 2; i >= left; i--)
            state = state << 8 | bytes[i];
        return state;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Decode(ByteCursor source, int widest, int count)
    {
        int bits = Math.Clamp(3 * widest / 2, 12, 20), kinds = source.Count(64L * source.Left);
        (int[] owners, int[] starts) = (new int[1 << bits], new int[kinds + 1]);
        for (int symbol = 0; symbol < kinds;)
        {
            (int weight, int more) = Math.DivRem((int)source.Byte(), 4);
            for (int i = 0; i < more && more < 3; i++)
                weight |= source.Byte() << 8 * i + 6;

            // 3 stands for a run of symbols that don't occur.
            (int run, weight) = more == 3 ? (weight + 1, 0) : (1, weight);
            ByteCursor.Require(symbol + run <= kinds && starts[symbol] + weight <= owners.Length);
            owners.AsSpan(starts[symbol], weight).Fill(symbol);
            starts.AsSpan(symbol + 1, run).Fill(starts[symbol] + weight);
            symbol += run;
        }

        ByteCursor.Require(starts[^1] == owners.Length);
        ArraySegment<byte> coded = source.Take(source.Varint());
        ReadOnlySpan<byte> bytes = coded;
        uint least = 4u << bits, state = FirstState(coded, out int left) + least;
        int[] symbols = new int[count];
        for (int i = 0; i < symbols.Length; i++)
        {
            while (state < least && left > 0)
                state = state << 8 | bytes[--left];
            int slot = (int)state & owners.Length - 1, symbol = symbols[i] = owners[slot];
            state = (state >> bits) * (uint)(starts[symbol + 1] - starts[symbol]) + (uint)(slot - starts[symbol]);
        }

        return symbols;
    }
}

/// <summary>Flags of one likelihood.</summary>
internal sealed class Flags
{
    private const uint Least = 4096;

    private readonly ArraySegment<byte> _bytes;
    private readonly uint _likelihood;
    private uint _state;
    private int _left;

    public Flags(ByteCursor source)
    {
        _likelihood = (byte)(256 - source.Byte());
        _bytes = source.Take(source.Varint());
        _state = Entropy.FirstState(_bytes, out _left) + Least;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Next()
    {
        if (_state < Least && _left > 0)
            _state = _state << 8 | _bytes[--_left];
        (uint share, uint slot) = ((_state >> 8) * _likelihood, _state & 0xFF);
        _state = slot < _likelihood ? share + slot : _state - share - _likelihood;
        return slot < _likelihood;
    }
}
