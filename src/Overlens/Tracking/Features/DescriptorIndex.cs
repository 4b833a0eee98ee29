using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Overlens.Tracking.Features;

/// <summary>A stored descriptor that is like a sought one.</summary>
/// <param name="Owner">Which of the index's lists has it; -1 for none.</param>
/// <param name="Number">Its place in that list.</param>
/// <param name="Distance">The bits in which they differ.</param>
internal readonly record struct Neighbour(int Owner, int Number, int Distance);

/// <summary>
/// Finds near descriptors among many. They are sorted by a key that is as long as leaves a few to each value, and a
/// search tries its own key with its doubtful bits either way. So it costs about the same however many there are.
/// </summary>
internal sealed unsafe class DescriptorIndex
{
    /// <summary>An owner has fewer descriptors than two to this power.</summary>
    public const int NumberBits = 13;

    /// <summary>Which doubtful bits are turned over, the likeliest choice first. A bit's rank is its cost.</summary>
    private static readonly int[] Flips = [.. Enumerable.Range(0, 1 << Describer.DoubtCount)
        .OrderBy(set => Enumerable.Range(0, Describer.DoubtCount).Sum(rank => (set >> rank & 1) * (rank + 1)))
            .Take(Probes)];

    private const int Probes = 16;

    /// <summary>
    /// A key that more descriptors have says little, as a plain edge's does, and only so many are compared.
    /// </summary>
    private const int MostInBucket = 12, Room = Probes * MostInBucket;

    private readonly Descriptor[] _descriptors;
    private readonly int[] _sources, _starts;
    private readonly bool _hasSeveral;

    public DescriptorIndex(IReadOnlyList<Descriptor[]> lists)
    {
        int count = lists.Sum(list => list.Length);
        KeyBits = Math.Clamp(BitOperations.Log2((uint)count), Describer.DoubtCount + 2, Descriptor.KeyBits);
        (_descriptors, _sources, _starts) = (new Descriptor[count], new int[count], new int[(1 << KeyBits) + 1]);
        _hasSeveral = lists.Count > 1;
        Fill(lists);
    }

    public int KeyBits { get; }

    /// <summary>For each feature the nearest, and the nearest of another owner, of those within a distance.</summary>
    [MethodImpl(Kernel)]
    public void Find(ReadOnlySpan<Feature> features, int farthest, Span<(Neighbour First, Neighbour Second)> found)
    {
        // A large index is in no cache. So each feature takes three steps, and asks for what its next one will read.
        const int Ring = 4;
        int* keys = stackalloc int[Ring * Probes], places = stackalloc int[Ring * Room], counts = stackalloc int[Ring];
        for (int i = 0; i < features.Length + 2; i++)
        {
            (int now, int before, int earlier) = (i % Ring, (i + Ring - 1) % Ring, (i + Ring - 2) % Ring);
            if (i < features.Length)
                ListKeys(features[i], keys + now * Probes);
            if (i > 0 && i <= features.Length)
                counts[before] = ListPlaces(keys + before * Probes, places + before * Room);
            if (i > 1)
                found[i - 2] = Compare(features[i - 2].Descriptor, places + earlier * Room, counts[earlier], farthest);
        }
    }

    [MethodImpl(Inline)]
    private static void Prefetch<T>(T[] items, int index)
    {
        if (Sse.IsSupported)
            Sse.Prefetch0(Unsafe.AsPointer(ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(items), index)));
    }

    [MethodImpl(Kernel)]
    [SkipLocalsInit]
    private void ListKeys(in Feature feature, int* keys)
    {
        int* ofSet = stackalloc int[1 << Describer.DoubtCount];
        Prefetch(_starts, keys[0] = ofSet[0] = KeyOf(feature.Descriptor));
        for (int i = 1; i < Probes; i++)
        {
            int set = Flips[i], bit = (byte)(feature.Doubts >> 8 * BitOperations.TrailingZeroCount(set));
            Prefetch(_starts, keys[i] = ofSet[set] = ofSet[set & set - 1] ^ 1 << bit);
        }
    }

    /// <summary>It writes a full bucket's places each time, which is quicker than to ask how many there are.</summary>
    [MethodImpl(Kernel)]
    private int ListPlaces(int* keys, int* places)
    {
        int count = 0;
        for (int i = 0; i < Probes; i++)
        {
            int start = _starts[keys[i]], over = _starts[keys[i] + 1] - start - MostInBucket;
            Vector128<int> next = Vector128<int>.Indices + Vector128.Create(start);
            next.Store(places + count);
            (next + Vector128.Create(4)).Store(places + count + 4);
            (next + Vector128.Create(8)).Store(places + count + 8);
            count += MostInBucket + (over & over >> 31);
        }

        for (int i = 0; i < count && _hasSeveral; i++)
            Prefetch(_descriptors, places[i]);
        return count;
    }

    [MethodImpl(Kernel)]
    [SkipLocalsInit]
    private (Neighbour, Neighbour) Compare(Descriptor own, int* places, int count, int farthest)
    {
        int* distances = stackalloc int[Room + 4];
        Descriptor[] all = _descriptors;
        for (int i = 0; i < count; i++)
            distances[i] = own.DistanceTo(all[places[i]]) << 8 | i;
        Vector128.Create(int.MaxValue).Store(distances + count);
        Neighbour first = TakeNearest(places, distances, count, farthest);
        for (int tries = 0; tries < 3 && first.Owner >= 0 && _hasSeveral; tries++)
        {
            if (TakeNearest(places, distances, count, farthest) is var next && next.Owner != first.Owner)
                return (first, next);
        }

        return (first, new(-1, 0, farthest));
    }

    /// <summary>Each distance has its own place in its lowest byte.</summary>
    [MethodImpl(Inline)]
    private Neighbour TakeNearest(int* places, int* distances, int count, int farthest)
    {
        Vector128<int> least = Vector128.Create(int.MaxValue);
        for (int i = 0; i < count; i += Vector128<int>.Count)
            least = Vector128.Min(least, Vector128.Load(distances + i));
        least = Vector128.Min(least, Vector128.Shuffle(least, Vector128.Create(2, 3, 0, 1)));
        int best = Vector128.Min(least, Vector128.Shuffle(least, Vector128.Create(1, 0, 3, 2))).ToScalar();
        if (best >> 8 >= farthest)
            return new(-1, 0, farthest);
        distances[best & 0xFF] = int.MaxValue;
        int source = _sources[places[best & 0xFF]];
        return new(source >> NumberBits, source & (1 << NumberBits) - 1, best >> 8);
    }

    [MethodImpl(Inline)]
    private int KeyOf(in Descriptor descriptor) => (int)descriptor.A & (1 << KeyBits) - 1;

    /// <summary>The owners take turns, so that a full bucket favours none of them.</summary>
    [MethodImpl(Kernel)]
    private void Fill(IReadOnlyList<Descriptor[]> lists)
    {
        foreach (Descriptor[] list in lists)
        {
            foreach (ref readonly Descriptor descriptor in list.AsSpan())
                _starts[KeyOf(descriptor)]++;
        }

        for (int key = 1; key < _starts.Length; key++)
            _starts[key] += _starts[key - 1];
        for (int number = lists.Max(list => list.Length) - 1; number >= 0; number--)
        {
            for (int owner = 0; owner < lists.Count; owner++)
            {
                if (number >= lists[owner].Length)
                    continue;
                int at = --_starts[KeyOf(lists[owner][number])];
                (_descriptors[at], _sources[at]) = (lists[owner][number], owner << NumberBits | number);
            }
        }
    }
}
