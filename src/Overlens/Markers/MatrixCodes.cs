using System.Numerics;

namespace Overlens.Markers;

/// <summary>
/// ARToolKit's matrix codes. Upright, the grid's left corners are black and its bottom right one is white. The other
/// cells spell a word row by row, the highest bit first and black for 1.
/// </summary>
internal static class MatrixCodes
{
    /// <summary>The one that ARToolKit reads unless it is told otherwise.</summary>
    public const string Default = "AR_MATRIX_CODE_3x3";

    /// <summary>The generator polynomials of the BCH codes of length 15 that correct one bit, and two.</summary>
    private const int BchOne = 0b1_0011, BchTwo = 0b1_1101_0001;

    private static readonly OrderedDictionary<string, Scheme> Schemes = new(StringComparer.OrdinalIgnoreCase)
    {
        [Default] = new(3, 6, 0, id => id),
        ["AR_MATRIX_CODE_3x3_PARITY65"] = new(3, 5, 0, id => Parity(id) << 5 | id),
        ["AR_MATRIX_CODE_3x3_HAMMING63"] = new(3, 3, 1, Hamming),
        ["AR_MATRIX_CODE_4x4"] = new(4, 13, 0, id => id),
        ["AR_MATRIX_CODE_4x4_BCH_13_9_3"] = new(4, 9, 1, id => Cyclic(id, BchOne)),
        ["AR_MATRIX_CODE_4x4_BCH_13_5_5"] = new(4, 5, 2, id => Cyclic(id, BchTwo)),
    };

    public static IReadOnlyList<string> Names => Schemes.Keys;

    public static bool Has(string name) => Schemes.ContainsKey(name);

    /// <summary>A new family of one of the <see cref="Names"/>, in ARToolKit's usual frame.</summary>
    public static CodeFamily Create(string name)
    {
        (name, Scheme scheme) = Schemes.GetAt(Schemes.IndexOf(name));
        int side = scheme.Side, cells = side * side;
        int blackCorners = 1 << (cells - 1) | 1 << (side - 1), corners = blackCorners | 1;
        UInt128[] codes = [.. Enumerable.Range(0, 1 << scheme.IdBits).Select(id =>
        {
            int black = blackCorners;
            for (int cell = 0, word = scheme.Encode(id); cell < cells; cell++)
            {
                if ((corners >> cell & 1) == 0)
                    (black, word) = (black | (word & 1) << cell, word >> 1);
            }

            return (UInt128)(~black & ((1 << cells) - 1));
        })];

        // These codes are too short to be safe from accidents anyway, and users choose them for their correction.
        var layout = CellLayout.Grid(side, MarkerFamily.UsualBorder);
        return new(name, layout, codes, scheme.CorrectedBits, chanceOfAccident: 1) { FixedBits = (UInt128)corners };
    }

    private static int Parity(int bits) => BitOperations.PopCount((uint)bits) & 1;

    /// <summary>
    /// Counted from 1, bits 3, 5 and 6 are the id, and bits 1, 2 and 4 each check those that they are part of.
    /// </summary>
    private static int Hamming(int id) =>
        (id & 0b110) << 3 | Parity(id & 0b110) << 3 | (id & 1) << 2 | Parity(id & 0b101) << 1 | Parity(id & 0b011);

    /// <summary>The id, followed by the remainder that makes the whole a multiple of the generator.</summary>
    private static int Cyclic(int id, int generator)
    {
        int degree = int.Log2(generator), remainder = id << degree;
        while (remainder >> degree != 0)
            remainder ^= generator << (int.Log2(remainder) - degree);
        return id << degree | remainder;
    }

    private sealed record Scheme(int Side, int IdBits, int CorrectedBits, Func<int, int> Encode);
}
