namespace Overlens.Markers;

/// <summary>A family whose markers spell a binary code in black and white cells.</summary>
internal sealed class CodeFamily : MarkerFamily
{
    /// <summary>The largest grid whose bits fit a <see cref="UInt128"/>.</summary>
    public const int MaxGridSide = 11;

    /// <summary>
    /// Errors are corrected only while random cells would pass for some marker less often than this. It keeps
    /// chessboards and keyboards from being markers, at the cost of a bit or two of a dictionary's stated strength.
    /// </summary>
    private const double ChanceOfAccident = 1e-3;

    private readonly UInt128[] _codes;

    public CodeFamily(string name, CellLayout layout, UInt128[] codes, int maxCorrectedBits)
        : base(name)
    {
        (Layout, _codes) = (layout, codes);
        int bits = layout.Bits.Length;
        double exactly = 1, accepted = 1, patternsPerMarker = Math.Pow(2, bits) / (4.0 * codes.Length);
        for (; CorrectedBits < maxCorrectedBits; CorrectedBits++)
        {
            exactly *= (double)(bits - CorrectedBits) / (CorrectedBits + 1);
            accepted += exactly;
            if (accepted / patternsPerMarker > ChanceOfAccident)
                break;
        }
    }

    public override int Count => _codes.Length;

    public CellLayout Layout { get; }

    public int CorrectedBits { get; }

    public ReadOnlySpan<UInt128> Codes => _codes;

    /// <summary>The id whose code differs from <paramref name="code"/> in the fewest bits, and how many.</summary>
    [MethodImpl(Kernel)]
    public (int Id, int Errors) Nearest(UInt128 code)
    {
        (int Id, int Errors) best = (-1, int.MaxValue);
        for (int id = 0; id < _codes.Length; id++)
        {
            int errors = (int)UInt128.PopCount(_codes[id] ^ code);
            if (errors < best.Errors)
                best = (id, errors);
        }

        return best;
    }

    /// <summary>Fills <paramref name="white"/> with the whole print of a marker, row by row, margin included.</summary>
    public void Draw(int id, Span<bool> white)
    {
        (int span, int margin, bool lightInside, (int X, int Y)[] bits) = Layout;
        int total = Layout.Total;
        for (int y = -margin; y < span + margin; y++)
        {
            for (int x = -margin; x < span + margin; x++)
            {
                int ring = Math.Min(Math.Min(x, y), span - 1 - Math.Max(x, y));
                white[(y + margin) * total + x + margin] = ring < -1 || ring >= 0 == lightInside;
            }
        }

        for (int i = 0; i < bits.Length; i++)
            white[(bits[i].Y + margin) * total + bits[i].X + margin] = (_codes[id] >> (bits.Length - 1 - i) & 1) != 0;
    }
}
