namespace Overlens;

/// <summary>Helps a user who typed a name that doesn't exist.</summary>
public static class Spelling
{
    /// <summary>More names than this no longer read as a sentence.</summary>
    private const int MaxListed = 30;

    /// <summary>The nearest name if one is near, and then all of them.</summary>
    internal static string Advice(string typed, IEnumerable<string> names)
    {
        string[] all = [.. names.Distinct()];
        string list = string.Join(", ", all.Take(MaxListed))
            + (all.Length > MaxListed ? $" or one of {all.Length - MaxListed} more" : "");
        return $"{(Nearest(typed, all) is { } nearest ? $"Did you mean '{nearest}'? " : "")}Use {list}.";
    }

    /// <summary>The name that was probably meant, in any letter case; null if none is near.</summary>
    public static string? Nearest(string typed, IEnumerable<string> names)
    {
        // Up to a third of the letters may be wrong; beyond that, suggestions are noise.
        int allowed = Math.Clamp((typed.Length + 1) / 3, 1, 4);
        return names.Where(name => Math.Abs(name.Length - typed.Length) <= allowed && name.Length < 100)
            .Select(name => (Name: name, Edits: Edits(typed.ToUpperInvariant(), name.ToUpperInvariant())))
            .Where(match => match.Edits <= allowed).OrderBy(match => match.Edits).FirstOrDefault().Name;
    }

    /// <summary>How many letters must be added, dropped, replaced or swapped with the next.</summary>
    private static int Edits(string a, string b)
    {
        int[,] cost = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                cost[i, j] = i == 0 || j == 0 ? i + j
                    : Math.Min(Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1,
                        cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
            }
        }

        return cost[a.Length, b.Length];
    }
}
