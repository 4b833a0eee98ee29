using System.Numerics;
using System.Runtime.Intrinsics;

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
        .OrderBy(set => Enumerable.Range(0, Describer.DoubtCount).Sum(rank => (set >> rank & 1) * (rank + 1))).Take(Probes)];

    private const int Probes = 16;

    /// <summary>A key that more descriptors have says little, as a plain edge's does, and only so many are compared.</summary>
    private const int MostInBucket = 24;

    private readonly Descriptor[] _descriptors;
    private readonly int[] _sources, _starts;

    public DescriptorIndex(IReadOnlyList<Descriptor[]> lists)
    {
        int count = lists.Sum(list => list.Length);
        KeyBits = Math.Clamp(BitOperations.Log2((uint)count) - 1, Describer.DoubtCount + 2, Descriptor.KeyBits);
        (_descriptors, _sources, _starts) = (new Descriptor[count], new int[count], new int[(1 << KeyBits) + 1]);
        Fill(lists);
    }

    public int KeyBits { get; }

    /// <summary>The nearest, and the nearest of another owner, of those within a distance.</summary>
    [MethodImpl(Kernel)]
    [SkipLocalsInit]
    public (Neighbour First, Neighbour Second) Find(in Feature feature, int farthest)
    {
        // Nothing here waits for a branch, so the reads from all over the index overlap.
        const int Batch = 8, PlaceBits = 23;
        int* keys = stackalloc int[1 << Describer.DoubtCount], places = stackalloc int[Probes * MostInBucket + Batch];
        (Descriptor own, Descriptor[] all, int count) = (feature.Descriptor, _descriptors, 0);
        keys[0] = KeyOf(own);
        foreach (int set in Flips)
        {
            int turned = set == 0 ? 0 : 1 << (byte)(feature.Doubts >> 8 * BitOperations.TrailingZeroCount(set));
            int key = keys[set] = keys[set & set - 1] ^ turned;
            int start = _starts[key], length = Math.Min(_starts[key + 1] - start, MostInBucket), done = 0;
            do
            {
                Vector128<int> next = Vector128<int>.Indices + Vector128.Create(start + done);
                next.Store(places + count + done);
                (next + Vector128.Create(Batch / 2)).Store(places + count + done + Batch / 2);
            }
            while ((done += Batch) < length);
            count += length;
        }

        int near = 0;
        for (int i = 0; i < count; i++)
        {
            int place = places[i], distance = own.DistanceTo(all[place]);
            places[near] = distance << PlaceBits | place;
            near += distance - farthest >>> 31;
        }

        (Neighbour first, Neighbour second) = (new(-1, 0, farthest), new(-1, 0, farthest));
        for (int i = 0; i < near; i++)
        {
            int distance = places[i] >> PlaceBits;
            if (distance >= second.Distance)
                continue;
            int source = _sources[places[i] & (1 << PlaceBits) - 1];
            var found = new Neighbour(source >> NumberBits, source & (1 << NumberBits) - 1, distance);
            if (distance < first.Distance)
                (first, second) = (found, found.Owner == first.Owner ? second : first);
            else if (found.Owner != first.Owner)
                second = found;
        }

        return (first, second);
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
