using System.Numerics;

namespace Overlens.Styles.Filters;

/// <summary>An <see cref="IFilter"/> of any type, with its traits read once.</summary>
internal abstract class Filter(IFilter traits)
{
    public string Name { get; } = traits.Name;

    public int Radius { get; } = traits.Radius;

    public bool Spreads { get; } = traits.Spreads;

    public bool ReadsLines { get; } = traits.ReadsLines;

    public bool DrawsLines { get; } = traits.DrawsLines;

    public SidePicture? Side { get; } = traits.Side;

    public Vector4[] Parameters { get; } = traits.Parameters;

    public static Filter Of<T>(T filter)
        where T : struct, IFilter => new Typed<T>(filter);

    /// <summary>Makes one row. The compiler for browsers would leave a virtual generic method interpreted.</summary>
    [MethodImpl(Inline)]
    public unsafe void Apply<TWidth>(in Rows rows)
        where TWidth : unmanaged
    {
        if (sizeof(TWidth) == sizeof(Width128))
            ApplyNarrow(rows);
        else
            ApplyWide<TWidth>(rows);
    }

    protected abstract void ApplyNarrow(in Rows rows);

    protected abstract void ApplyWide<TWidth>(in Rows rows)
        where TWidth : unmanaged;

    /// <summary>A struct gets code of its own, in which its kernel is called directly.</summary>
    private sealed class Typed<T>(T filter) : Filter(filter)
        where T : struct, IFilter
    {
        protected override void ApplyNarrow(in Rows rows) => filter.Apply<Width128>(rows);

        protected override void ApplyWide<TWidth>(in Rows rows) => filter.Apply<TWidth>(rows);
    }
}
