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
    private readonly Lazy<CodeIndex> _index;

    /// <summary>The same codes in each border that was asked for. All of them share this, and lock it.</summary>
    private readonly Dictionary<double, CodeFamily> _byBorder;

    /// <param name="name">Its name.</param>
    /// <param name="layout">Where its cells are.</param>
    /// <param name="codes">A code for each id.</param>
    /// <param name="maxCorrectedBits">How many wrong bits still leave one code nearest.</param>
    /// <param name="chanceOfAccident">The most that correction may raise the chance of a random match to.</param>
    public CodeFamily(
        string name, CellLayout layout, UInt128[] codes, int maxCorrectedBits,
        double chanceOfAccident = ChanceOfAccident)
        : base(name)
    {
        (Layout, DefaultBorder, _codes) = (layout, layout.Border, codes);
        int bits = layout.Bits.Length;
        double chanceOfExactly = 4.0 * codes.Length / Math.Pow(2, bits), chance = chanceOfExactly;
        for (int errors = 0; errors == 0 || (errors <= maxCorrectedBits && chance <= chanceOfAccident); errors++)
        {
            _doubts.Add(chance);
            chanceOfExactly *= (double)(bits - errors) / (errors + 1);
            chance += chanceOfExactly;
        }

        _index = new(() => new(codes, bits, CorrectedBits));
        _byBorder = new() { [layout.Border] = this };
    }

    private CodeFamily(CodeFamily other, CellLayout layout)
        : base(other.Name) => (Layout, DefaultBorder, _codes, _doubts, _index, _byBorder, FixedBits) =
            (layout, other.DefaultBorder, other._codes, other._doubts, other._index, other._byBorder, other.FixedBits);

    public override int Count => _codes.Length;

    internal override CellLayout Layout { get; }

    private protected override double DefaultBorder { get; }

    public int CorrectedBits => _doubts.Count - 1;

    public ReadOnlySpan<UInt128> Codes => _codes;

    /// <summary>
    /// Bits that all codes share to show which way is up. Correcting one would turn a marker into another.
    /// </summary>
    public UInt128 FixedBits { get; init; }

    /// <summary>Whether all bits lie inside a black border, which may then be printed in any width.</summary>
    public bool TakesAnyBorder => !Layout.LightInside && !Layout.HasOuterBits;

    /// <summary>
    /// The same name and codes in a border that takes this share of the side at each end. An equal share gives the
    /// same object, as a tracker tells families apart by reference.
    /// </summary>
    /// <exception cref="InputException">The layout has a fixed border: see <see cref="TakesAnyBorder"/>.</exception>
    public CodeFamily WithBorder(double share)
    {
        if (share is not (> 0 and < 0.5))
            throw new ArgumentOutOfRangeException(nameof(share));
        if (!TakesAnyBorder)
        {
            throw new InputException(
                $"{Name} has bits outside its border, which is therefore always one cell wide. Remove the @ and the "
                + "number after it.");
        }

        lock (_byBorder)
        {
            return _byBorder.GetValueOrDefault(share)
                ?? (_byBorder[share] = new(this, new(Layout.Span, Layout.Margin, false, Layout.Bits, share)));
        }
    }

    /// <inheritdoc cref="CodeIndex.Nearest"/>
    public (int Id, int Errors) Nearest(UInt128 code) =>
        FixedBits == 0 || ((code ^ _codes[0]) & FixedBits) == 0 ? _index.Value.Nearest(code) : (-1, CorrectedBits + 1);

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
