using Overlens.Markers;

namespace Overlens.Tracking.Squares.Reading;

/// <summary>Looks a candidate's cells up in all four turns, upright and in a mirror.</summary>
internal static class CodeReader
{
    /// <summary>Keeps the best matches so far.</summary>
    /// <param name="cells">The samples.</param>
    /// <param name="families">Code families of the layout that was sampled.</param>
    /// <param name="negative">Whether black and white are swapped.</param>
    /// <param name="upright">The best match.</param>
    /// <param name="mirrored">The best match with u and v exchanged.</param>
    [MethodImpl(Kernel)]
    public static void Read(
        CellSamples cells, MarkerFamily[] families, bool negative, ref Identity? upright, ref Identity? mirrored)
    {
        int total = families[0].Layout.Total;
        Span<bool> white = stackalloc bool[total * total], flipped = stackalloc bool[total * total];
        for (CellSamples.Way way = 0; way < CellSamples.Way.Count; way++)
        {
            if (!cells.TryTell(way, white))
                continue;
            for (int y = 0; y < total; y++)
            {
                for (int x = 0; x < total; x++)
                    flipped[x * total + y] = white[y * total + x] ^= negative;
            }

            bool perfect = false;
            foreach (MarkerFamily family in families)
            {
                perfect |= LookUp(white, (CodeFamily)family, ref upright);
                LookUp(flipped, (CodeFamily)family, ref mirrored);
            }

            if (perfect)
                return;
        }
    }

    /// <summary>Keeps the best match in <paramref name="best"/>, and tells whether one is perfect.</summary>
    [MethodImpl(Kernel)]
    private static bool LookUp(ReadOnlySpan<bool> white, CodeFamily family, ref Identity? best)
    {
        CellLayout layout = family.Layout;
        for (int turns = 0; turns < 4; turns++)
        {
            (ulong high, ulong low) = (0, 0);
            foreach (int index in layout.BitIndices(turns))
                (high, low) = (high << 1 | low >> 63, low << 1 | Unsafe.BitCast<bool, byte>(white[index]));
            var code = new UInt128(high, low);

            // Correction must not make a marker out of a plain square with a speck on it. ARToolKit's codes do look so.
            int whites = (int)UInt128.PopCount(code), allowed = family.FixedBits != 0
                ? family.CorrectedBits
                : Math.Min(family.CorrectedBits, Math.Min(whites, layout.Bits.Length - whites) / 3);
            (int id, int errors) = family.Nearest(code);
            if (errors <= allowed && !(best?.Doubt <= family.Doubt(errors)))
                best = new(family, id, turns, family.Doubt(errors)) { Errors = errors };
            if (errors == 0)
                return true;
        }

        return false;
    }
}
