namespace Overlens.Markers;

/// <summary>The families that are known by name. Each is loaded when it is first asked for.</summary>
internal static class BuiltInFamilies
{
    private static readonly OrderedDictionary<string, Lazy<MarkerFamily>> All = Register();

    public static IReadOnlyList<string> Names { get; } = [.. All.Keys];

    public static MarkerFamily? Find(string name) => All.GetValueOrDefault(name)?.Value;

    /// <summary>The name that shares the most pairs of letters with a mistyped one.</summary>
    public static string Nearest(string name) => Names.MaxBy(known => 2 * Enumerable.Range(0, known.Length - 1)
        .Count(i => name.Contains(known.Substring(i, 2), StringComparison.OrdinalIgnoreCase)) - known.Length / 4.0)!;

    private static OrderedDictionary<string, Lazy<MarkerFamily>> Register()
    {
        var all = new OrderedDictionary<string, Lazy<MarkerFamily>>(StringComparer.OrdinalIgnoreCase);

        // OpenCV's smaller dictionaries are the start of its largest. The strengths are those that it states.
        int[] counts = [50, 100, 250, 1000];
        int[][] strengths = [[1, 1, 1, 0], [3, 3, 2, 2], [6, 5, 5, 4], [9, 8, 8, 6]];
        for (int side = 4; side <= 7; side++)
        {
            for (int i = 0; i < counts.Length; i++)
                Add($"DICT_{side}X{side}_{counts[i]}", strengths[side - 4][i], $"DICT_{side}X{side}_1000", counts[i]);
        }

        // The rest can correct (h - 1) / 2 bits, where h is the Hamming distance in the name.
        Add("DICT_ARUCO_ORIGINAL", 0);
        Add("DICT_ARUCO_MIP_36h12", 5);
        Add("DICT_APRILTAG_16h5", 2);
        Add("DICT_APRILTAG_25h9", 4);
        Add("DICT_APRILTAG_36h10", 4);
        Add("DICT_APRILTAG_36h11", 5);
        Add("tag16h5", 2);
        Add("tag25h9", 4);
        Add("tag36h11", 5);
        Add("tagCircle21h7", 3);
        Add("tagCircle49h12", 5);
        Add("tagCustom48h12", 5);
        Add("tagStandard41h12", 5);
        Add("tagStandard52h13", 6);
        foreach (string name in MatrixCodes.Names)
            all.Add(name, new(() => MatrixCodes.Create(name)));
        return all;

        void Add(string name, int strength, string? table = null, int? count = null) => all.Add(name, new(() =>
        {
            (CellLayout layout, UInt128[] codes) = CodeTable.Load(table ?? name);
            return new CodeFamily(name, layout, count is { } first ? codes[..first] : codes, strength);
        }));
    }
}
