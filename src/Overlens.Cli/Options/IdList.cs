using System.Globalization;

namespace Overlens.Cli;

/// <summary>Ids as users type them: numbers and rising ranges, such as <c>0-5,9</c>.</summary>
internal static class IdList
{
    /// <summary>The first and the last id of each part, or null if the text is no such list.</summary>
    public static List<(int First, int Last)>? Ranges(string list)
    {
        List<(int, int)> ranges = [];
        foreach (string range in list.Split(','))
        {
            int[] ends = [.. range.Split('-')
                .Select(end => int.TryParse(end, CultureInfo.InvariantCulture, out int id) ? id : -1)];
            if (ends.Length > 2 || ends[0] < 0 || ends[^1] < ends[0])
                return null;
            ranges.Add((ends[0], ends[^1]));
        }

        return ranges;
    }
}
