using Overlens.Markers;

namespace Overlens.Tracking.Squares;

/// <summary>What a tracker's targets ask for: which families to read, and how large each marker is.</summary>
internal sealed class Catalog
{
    private readonly Dictionary<(MarkerFamily Family, int? Id), double> _sizes = [];

    public Catalog(IEnumerable<MarkerTarget> targets)
    {
        MarkerTarget[] all = [.. targets];
        Boards = [.. all.Select(target => target.Markers).OfType<Board>().Distinct()];
        foreach (MarkerTarget target in all.Where(target => target.Markers is MarkerFamily))
        {
            if (!(target.Size > 0 && double.IsFinite(target.Size)))
                throw new ArgumentException("A marker's size must be positive.", nameof(targets));
            (MarkerFamily, int?) key = ((MarkerFamily)target.Markers, target.Id);
            if (!_sizes.TryAdd(key, target.Size) && _sizes[key] != target.Size)
            {
                throw new InputException(FormattableString.Invariant(
                    $"{target.Markers}{(target.Id is { } id ? $" id {id}" : "")} is given two sizes, {_sizes[key]} and {target.Size}. A print has one."));
            }
        }

        foreach (BoardMarker marker in Boards.SelectMany(board => board.Markers))
            _sizes.TryAdd((marker.Family, marker.Id), marker.Size);

        // Families whose borders are alike go together, so that they share their measurement.
        Families = [.. _sizes.Keys.Select(key => key.Family).Distinct()
            .OrderBy(family => (family.Layout.Span, family.Layout.Border))];
    }

    public MarkerFamily[] Families { get; }

    public Board[] Boards { get; }

    /// <summary>The side of a marker in metres, or null if nobody asked for it.</summary>
    public double? SizeOf(in Detection detection) =>
        _sizes.TryGetValue((detection.Family, detection.Id), out double size)
            || _sizes.TryGetValue((detection.Family, null), out size)
            ? size
            : null;
}
