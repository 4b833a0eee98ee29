using System.Numerics;

namespace Overlens.Markers;

/// <summary>
/// Finds the code that is within a few bits of a given one, without looking at most codes. If at most k bits differ
/// and the codes are cut into k + 1 pieces, some piece is equal; so the codes are listed by each of their pieces.
/// </summary>
internal sealed class CodeIndex
{
    /// <summary>A piece may as well be shorter than its share, and this keeps the tables small.</summary>
    private const int LongestPiece = 12;

    private readonly UInt128[] _codes;
    private readonly int _pieceBits, _maxErrors;

    // For each value of each piece, where its entries start; an entry is a code's id and its lowest 64 bits.
    private readonly int[] _starts, _ids;
    private readonly ulong[] _lows;

    public CodeIndex(UInt128[] codes, int bits, int maxErrors)
    {
        (_codes, _maxErrors, _pieceBits) = (codes, maxErrors, Math.Min(bits / (maxErrors + 1), LongestPiece));
        (_starts, _ids) = (new int[((maxErrors + 1) << _pieceBits) + 1], new int[(maxErrors + 1) * codes.Length]);
        _lows = new ulong[_ids.Length];
        for (int entry = 0; entry < _ids.Length; entry++)
            _starts[Slot(codes[entry % codes.Length], entry / codes.Length)]++;
        for (int slot = 1; slot < _starts.Length; slot++)
            _starts[slot] += _starts[slot - 1];
        for (int entry = _ids.Length - 1; entry >= 0; entry--)
        {
            (int piece, int id) = Math.DivRem(entry, codes.Length);
            int place = --_starts[Slot(codes[id], piece)];
            (_ids[place], _lows[place]) = (id, (ulong)codes[id]);
        }
    }

    /// <summary>
    /// The nearest code's id and the bits that differ; if none is near enough, more bits than allowed.
    /// </summary>
    [MethodImpl(Kernel)]
    public (int Id, int Errors) Nearest(UInt128 code)
    {
        (int Id, int Errors) best = (-1, _maxErrors + 1);
        for (int piece = 0; piece < best.Errors; piece++)
        {
            int slot = Slot(code, piece), start = _starts[slot];
            ReadOnlySpan<ulong> lows = _lows.AsSpan(start, _starts[slot + 1] - start);
            for (int i = 0; i < lows.Length; i++)
            {
                if (BitOperations.PopCount(lows[i] ^ (ulong)code) < best.Errors
                    && (int)UInt128.PopCount(_codes[_ids[start + i]] ^ code) is var errors && errors < best.Errors)
                    best = (_ids[start + i], errors);
            }
        }

        return best;
    }

    [MethodImpl(Inline)]
    private int Slot(UInt128 code, int piece) =>
        piece << _pieceBits | (int)(code >> (piece * _pieceBits)) & ((1 << _pieceBits) - 1);
}
