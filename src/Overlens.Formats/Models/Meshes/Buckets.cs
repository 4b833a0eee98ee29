namespace Overlens.Formats.Models;

/// <summary>The places in a list at which each small number stands, in order. It is a counting sort.</summary>
internal readonly struct Buckets
{
    private readonly int[] _starts, _places;

    public Buckets(ReadOnlySpan<int> keys, int keyCount)
    {
        (_starts, _places) = (new int[keyCount + 1], new int[keys.Length]);
        foreach (int key in keys)
            _starts[key]++;
        for (int key = 1; key <= keyCount; key++)
            _starts[key] += _starts[key - 1];
        for (int i = keys.Length - 1; i >= 0; i--)
            _places[--_starts[keys[i]]] = i;
    }

    public ReadOnlySpan<int> this[int key] => _places.AsSpan(_starts[key].._starts[key + 1]);
}
