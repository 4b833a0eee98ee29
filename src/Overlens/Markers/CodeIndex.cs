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
    private readonly int[] _first, _next;

    public CodeIndex(UInt128[] codes, int bits, int maxErrors)
    {
        (_codes, _maxErrors, _pieceBits) = (codes, maxErrors, Math.Min(bits / (maxErrors + 1), LongestPiece));
        (_first, _next) = (new int[(maxErrors + 1) << _pieceBits], new int[(maxErrors + 1) * codes.Length]);
        Array.Fill(_first, -1);
        for (int piece = 0; piece <= maxErrors; piece++)
        {
            for (int id = codes.Length - 1; id >= 0; id--)
            {
                ref int first = ref _first[Slot(codes[id], piece)];
                (_next[piece * codes.Length + id], first) = (first, id);
            }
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
            for (int id = _first[Slot(code, piece)]; id >= 0; id = _next[piece * _codes.Length + id])
            {
                int errors = (int)UInt128.PopCount(_codes[id] ^ code);
                if (errors < best.Errors)
                    best = (id, errors);
            }
        }

        return best;
    }

    [MethodImpl(Inline)]
    private int Slot(UInt128 code, int piece) =>
        piece << _pieceBits | (int)(code >> (piece * _pieceBits)) & ((1 << _pieceBits) - 1);
}
