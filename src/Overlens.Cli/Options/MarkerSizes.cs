using Overlens.Formats;
using Overlens.Markers;
using Overlens.Tracking;

namespace Overlens.Cli;

/// <summary>What <c>--size</c> says: <c>LENGTH</c> for all markers, and <c>IDS=LENGTH</c> for some.</summary>
internal sealed class MarkerSizes
{
    /// <summary>Metres. ARToolKit counts in millimetres, and its users type 80.</summary>
    private const double LargestLikelyMarker = 5;

    /// <summary>Each such id has its own anchor in a scene, and its own print on a site.</summary>
    private const int MostIds = 1000;

    /// <summary>A share of the size: 3in and 76.2mm differ by rounding alone.</summary>
    private const double Rounding = 1e-9;

    private readonly SortedDictionary<int, Given> _byId = [];
    private readonly Given? _plain;

    /// <exception cref="InputException">A value is neither form, or contradicts another.</exception>
    public MarkerSizes(IEnumerable<string> values)
    {
        foreach (string value in values)
        {
            if (value.Split('=', 2) is [string ids, string length])
                Add(ids, length, value);
            else
                _plain = Agree(_plain, new(Metres(value, value), value), "all markers");
        }
    }

    /// <summary>The size in metres of the markers that have none of their own.</summary>
    public double Plain => _plain?.Metres ?? MarkerTarget.DefaultSize;

    /// <summary>The ids that have their own size, each with it.</summary>
    public Dictionary<int, double> ById => _byId.ToDictionary(pair => pair.Key, pair => pair.Value.Metres);

    public IEnumerable<MarkerTarget> Targets(Trackable markers) => new MarkerTarget(markers, Plain).WithSizes(ById);

    /// <summary>Refuses a size for an id that none of the families has, since it was meant for some marker.</summary>
    public void RequireIdsIn(IReadOnlyCollection<Trackable> sought)
    {
        if (_byId.Count == 0)
            return;
        (int id, Given given) = _byId.Last();
        if (sought.OfType<MarkerFamily>().MaxBy(family => family.Count) is not { } largest)
            throw new InputException(
                $"--size {given.Text} is for a family's marker, and a board has its own sizes. Leave it out.");
        if (id >= largest.Count)
            throw new InputException(
                $"--size {given.Text} names id {id}, and the ids of {largest} end at {largest.Count - 1}.");
    }

    private static double Metres(string length, string value)
    {
        double metres;
        try
        {
            metres = Length.Parse(length);
        }
        catch (InputException e) when (length != value)
        {
            throw new InputException($"In --size {value}: {e.Message} Give --size once for each length.", e);
        }

        if (metres > LargestLikelyMarker && char.IsAsciiDigit(value.TrimEnd()[^1]))
            Terminal.Warn($"--size {value} is in metres. For millimetres, write {value.TrimEnd()}mm.");
        return metres;
    }

    private static Given Agree(Given? earlier, Given given, string subject) =>
        earlier is null || Math.Abs(earlier.Metres - given.Metres) <= Rounding * given.Metres
            ? earlier ?? given
            : throw new InputException(
                $"--size {earlier.Text} and --size {given.Text} give {subject} two sizes. Keep one, or say which ids "
                + "each is for, as in --size 0-3=8cm --size 4=40mm.");

    private void Add(string ids, string length, string value)
    {
        List<(int First, int Last)> ranges = IdList.Ranges(ids) ?? throw new InputException(
            $"--size takes ids and rising ranges before the =, such as 7=40mm or 0-3,9=8cm, not '{value}'.");
        var given = new Given(Metres(length, value), value);
        foreach ((int first, int last) in ranges)
        {
            for (long id = first; id <= last; id++)
            {
                _byId[(int)id] = Agree(_byId.GetValueOrDefault((int)id), given, $"id {id}");
                if (_byId.Count > MostIds)
                    throw new InputException(
                        $"--size gives more than {MostIds} ids their own size. Give the commonest size without ids.");
            }
        }
    }

    /// <summary>A size, and the value that gave it.</summary>
    private sealed record Given(double Metres, string Text);
}
