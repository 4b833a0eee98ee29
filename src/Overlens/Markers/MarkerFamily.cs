namespace Overlens.Markers;

/// <summary>A set of square markers that can be told apart, each with its id.</summary>
public abstract class MarkerFamily
{
    private protected MarkerFamily(string name) => Name = name;

    /// <summary>The names that <see cref="FromName"/> knows.</summary>
    public static IReadOnlyList<string> Names => BuiltInFamilies.Names;

    /// <summary>The name that found markers carry.</summary>
    public string Name { get; }

    /// <summary>How many markers there are. Ids start at 0.</summary>
    public abstract int Count { get; }

    internal abstract CellLayout Layout { get; }

    /// <summary>A built-in family by its owner's name for it, in any letter case.</summary>
    /// <exception cref="InputException">There is no such family.</exception>
    public static MarkerFamily FromName(string name) => BuiltInFamilies.Find(name) ?? throw new InputException(
        $"'{name}' is not a marker family. The nearest name is {BuiltInFamilies.Nearest(name)}.");

    /// <summary>A family like OpenCV's custom dictionaries: a grid of bits in a black border one cell wide.</summary>
    /// <param name="name">The name that found markers carry.</param>
    /// <param name="side">Bits along a side, 2 to 11.</param>
    /// <param name="codes">A code for each id: row by row, the top left bit highest, 1 for white.</param>
    /// <param name="maxCorrectedBits">How many bits may be misread.</param>
    public static MarkerFamily FromCodes(string name, int side, IEnumerable<UInt128> codes, int maxCorrectedBits)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(side, 2);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(side, CodeFamily.MaxGridSide);
        ArgumentOutOfRangeException.ThrowIfNegative(maxCorrectedBits);
        return new CodeFamily(name, CellLayout.Grid(side), [.. codes], maxCorrectedBits);
    }

    /// <inheritdoc/>
    public override string ToString() => Name;

    /// <summary>Fills <paramref name="white"/> with the cells of a marker's print, row by row, margin included.</summary>
    internal virtual void Draw(int id, Span<bool> white) => Layout.Blank.CopyTo(white);
}
