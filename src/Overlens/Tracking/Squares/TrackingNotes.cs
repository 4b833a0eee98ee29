using Overlens.Lenses;
using Overlens.Markers;

namespace Overlens.Tracking.Squares;

/// <summary>What a tracker has seen that its user should be told, over all frames so far.</summary>
/// <param name="isSurvey">Whether all families were sought, so that only what is sure counts.</param>
internal sealed class TrackingNotes(bool isSurvey)
{
    /// <summary>So many different markers of a family in one frame are no accident, however poor each is.</summary>
    private const int Crowd = 4;

    private readonly Dictionary<MarkerFamily, (long All, long Other, double Sum)> _borders = [];
    private readonly Dictionary<(MarkerFamily Family, Oddity Oddity), HashSet<int>> _sure = [];

    public bool IsSurvey => isSurvey;

    /// <summary>The markers and boards of all frames.</summary>
    public long Reported { get; private set; }

    /// <summary>Their families' names, by reference, which is quicker than by their letters.</summary>
    public HashSet<string> ReportedNames { get; } = new(16, ReferenceEqualityComparer.Instance);

    /// <summary>How often a square would have been a marker if the picture were mirrored, as a selfie's is.</summary>
    public long Mirrored { get; private set; }

    /// <summary>For each number of cells along a code's side, the most unknown markers that one frame showed.</summary>
    public int[] Unknown { get; } = new int[CodeFamily.MaxGridSide + 1];

    /// <summary>For each board with two layouts, the frames in which its pose took the one that it was given.</summary>
    public Dictionary<Board, int> AssumedLayouts { get; } = [];

    /// <summary>Whether frames were turned, and the lens might be for the stored picture but doesn't say.</summary>
    public bool GuessedLensTurn { get; set; }

    /// <summary>
    /// The families that were mostly seen in another border than their own, and its share of the side.
    /// </summary>
    public IEnumerable<(MarkerFamily Family, double Border)> OtherBorders =>
        from pair in _borders
        where 2 * pair.Value.Other > pair.Value.All
        select (pair.Key, Tidy(pair.Key.Layout, pair.Value.Sum / pair.Value.Other));

    /// <summary>The ids of each family that a survey is sure of, apart for each way in which they were odd.</summary>
    public IReadOnlyDictionary<(MarkerFamily Family, Oddity Oddity), HashSet<int>> Sure => _sure;

    /// <summary>The last pinhole that was found from the frames themselves.</summary>
    public Lens? Estimated { get; set; }

    /// <summary>The last two pictures that something looked like, without being clearly either.</summary>
    public (string First, string Second)? Confused { get; set; }

    public void AddReported(ReadOnlySpan<Marker> frame)
    {
        Reported += frame.Length;
        foreach (ref readonly Marker marker in frame)
            ReportedNames.Add(marker.Family);
    }

    public void Add(ReadOnlySpan<Detection> frame)
    {
        Span<int> unknown = stackalloc int[Unknown.Length];
        foreach (ref readonly Detection seen in frame)
        {
            if (seen.Oddity == Oddity.Unknown)
            {
                int side = seen.Family.Layout.Span - 2;
                Unknown[side] = Math.Max(Unknown[side], ++unknown[side]);
            }
            else if (seen.IsSure || !isSurvey || Company(frame, seen) >= Crowd)
            {
                Add(seen);
            }
        }
    }

    /// <summary>A marker, and those like it with other ids.</summary>
    private static int Company(ReadOnlySpan<Detection> frame, in Detection seen)
    {
        int count = 1;
        foreach (ref readonly Detection other in frame)
            count += (other.Family, other.Oddity) == (seen.Family, seen.Oddity) && other.Id != seen.Id ? 1 : 0;
        return count;
    }

    /// <summary>A measured border as the whole number of cells that it is near, or else to a hundredth.</summary>
    private static double Tidy(CellLayout layout, double border)
    {
        double cells = border * (layout.Span - 2) / (1 - 2 * border), whole = Math.Round(cells);
        return Math.Abs(cells - whole) < Detection.OtherBorderCells && whole > 0
            ? Math.Round(whole / (layout.Span - 2 + 2 * whole), 4)
            : Math.Round(border, 2);
    }

    private void Add(in Detection seen)
    {
        Mirrored += (seen.Oddity & Oddity.Mirrored) != 0 ? 1 : 0;
        (long all, long other, double sum) = _borders.GetValueOrDefault(seen.Family);
        _borders[seen.Family] =
            seen.OtherBorder is { } border ? (all + 1, other + 1, sum + border) : (all + 1, other, sum);
        if (!isSurvey)
            return;
        if (!_sure.TryGetValue((seen.Family, seen.Oddity), out HashSet<int>? ids))
            _sure[(seen.Family, seen.Oddity)] = ids = [];
        ids.Add(seen.Id);
    }
}
