using Overlens.Geometry;
using Overlens.Markers;

namespace Overlens.Tracking.Poses;

/// <summary>What a tracker's targets ask for: which families to read, and how large each marker is.</summary>
internal sealed class Catalog
{
    private readonly Dictionary<(MarkerFamily Family, int? Id), double> _sizes = [];

    public Catalog(IEnumerable<MarkerTarget> targets)
    {
        MarkerTarget[] all = [.. targets];
        GroundSize = all.FirstOrDefault(target => target.Markers == Place.Ground)?.Size;
        Boards = [.. all.Select(target => target.Markers).OfType<Board>().Distinct()];
        foreach (MarkerTarget target in all.Where(target => target.Markers is MarkerFamily))
        {
            if (!(target.Size > 0 && double.IsFinite(target.Size)))
                throw new ArgumentException("A marker's size must be positive.", nameof(targets));
            (MarkerFamily, int?) key = ((MarkerFamily)target.Markers, target.Id);
            if (!_sizes.TryAdd(key, target.Size) && _sizes[key] != target.Size)
            {
                string name = $"{target.Markers}{(target.Id is { } id ? $" id {id}" : "")}";
                throw new InputException(FormattableString.Invariant(
                    $"{name} is given two sizes, {_sizes[key]} and {target.Size}. A print has one."));
            }
        }

        foreach (BoardMarker marker in Boards.SelectMany(board => board.Markers))
            _sizes.TryAdd((marker.Family, marker.Id), marker.Size);

        // Families whose borders are alike go together, so that they share their measurement.
        MarkerFamily[] families = [.. _sizes.Keys.Select(key => key.Family).Distinct()];
        Squares = [.. families.Where(family => family is not PictureFamily)
            .OrderBy(family => (family.Layout.Span, family.Layout.Border))];
        Pictures = [.. families.OfType<PictureFamily>()];
        if (Pictures.Sum(family => family.Count) > PictureFamily.MaxPictures)
            throw new InputException($"At most {PictureFamily.MaxPictures} pictures can be sought at once.");
    }

    public MarkerFamily[] Squares { get; }

    public PictureFamily[] Pictures { get; }

    public Board[] Boards { get; }

    /// <summary>The size of the anchor on the ground, if there is one.</summary>
    public double? GroundSize { get; }

    /// <summary>Whether nothing printed is sought.</summary>
    public bool IsEmpty => _sizes.Count == 0;

    /// <summary>A corner of a found marker or board in its own frame, clockwise from the top left.</summary>
    public Vec3 Corner(in Marker marker, int corner)
    {
        foreach (Board board in Boards)
        {
            if (ReferenceEquals(board.Name, marker.Family))
                return new(corner is 1 or 2 ? board.High.X : board.Low.X, corner < 2 ? board.High.Y : board.Low.Y, 0);
        }

        foreach ((MarkerFamily family, _) in _sizes.Keys)
        {
            if (ReferenceEquals(family.Name, marker.Family) && SizeOf(family, marker.Id) is { } size)
                return family.CornerOf(marker.Id, corner, size);
        }

        throw new ArgumentException("It was not sought.", nameof(marker));
    }

    /// <summary>The width of a marker in metres, or null if nobody asked for it.</summary>
    public double? SizeOf(MarkerFamily family, int id) =>
        _sizes.TryGetValue((family, id), out double size) || _sizes.TryGetValue((family, null), out size) ? size : null;
}
