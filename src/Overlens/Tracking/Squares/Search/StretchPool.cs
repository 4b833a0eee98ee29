using System.Runtime.InteropServices;
using Overlens.Geometry;

namespace Overlens.Tracking.Squares.Search;

/// <summary>The stretches of all bands of a picture, as one thread would have found them.</summary>
internal sealed class StretchPool
{
    private readonly List<Stretch> _stretches = new(256);
    private readonly HashSet<long> _lines = new(256);
    private int _keyed;

    public Span<Stretch> All => CollectionsMarshal.AsSpan(_stretches);

    public void Clear()
    {
        _stretches.Clear();
        _lines.Clear();
        _keyed = 0;
    }

    /// <summary>Adds the next band's, but for those of lines that also pass through an earlier one.</summary>
    public void Add(List<Stretch> band)
    {
        for (; _keyed < _stretches.Count; _keyed++)
            _lines.Add(_stretches[_keyed].Line);
        foreach (ref readonly Stretch stretch in CollectionsMarshal.AsSpan(band))
        {
            if (!_lines.Contains(stretch.Line))
                _stretches.Add(stretch);
        }
    }

    /// <summary>Drops those that lie in a convex quad.</summary>
    [MethodImpl(Kernel)]
    public void RemoveInside(in Quad quad)
    {
        Span<Stretch> all = All;
        int kept = 0;
        foreach (Stretch stretch in all)
        {
            all[kept] = stretch;
            kept += quad.Contains(stretch.Start) && quad.Contains(stretch.End) ? 0 : 1;
        }

        CollectionsMarshal.SetCount(_stretches, kept);
    }
}
