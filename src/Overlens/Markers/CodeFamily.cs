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
    private const double ChanceOfAccident = 5e-3;

    private readonly UInt128[] _codes;
    private readonly List<double> _doubts = [];

    public CodeFamily(string name, CellLayout layout, UInt128[] codes, int maxCorrectedBits)
        : base(name)
    {
        (Layout, _codes) = (layout, codes);
        int bits = layout.Bits.Length;
        double chanceOfExactly = 4.0 * codes.Length / Math.Pow(2, bits), chance = chanceOfExactly;
        for (int errors = 0; errors == 0 || (errors <= maxCorrectedBits && chance <= ChanceOfAccident); errors++)
        {
            _doubts.Add(chance);
            chanceOfExactly *= (double)(bits - errors) / (errors + 1);
            chance += chanceOfExactly;
        }
    }

    public override int Count => _codes.Length;

    internal override CellLayout Layout { get; }

    public int CorrectedBits => _doubts.Count - 1;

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

    /// <summary>The chance that random cells match some marker with at most this many errors.</summary>
    public double Doubt(int errors) => _doubts[errors];

    internal override void Draw(int id, Span<bool> white)
    {
        base.Draw(id, white);
        ReadOnlySpan<int> cells = Layout.BitIndices(0);
        for (int i = 0; i < cells.Length; i++)
            white[cells[i]] = (_codes[id] >> (cells.Length - 1 - i) & 1) != 0;
    }
}
