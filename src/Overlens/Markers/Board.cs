using Overlens.Geometry;

namespace Overlens.Markers;

/// <summary>One marker of a board.</summary>
/// <param name="Family">Its family.</param>
/// <param name="Id">Its id.</param>
/// <param name="Size">The side of its black square, or a picture's width, in metres.</param>
/// <param name="BoardFromMarker">Where it is on the board.</param>
public sealed record BoardMarker(MarkerFamily Family, int Id, double Size, Pose BoardFromMarker);

/// <summary>A plain black square that is printed among a board's markers, and is not tracked.</summary>
/// <param name="Center">Where it is on the board. Its sides run along x and y.</param>
/// <param name="Side">Its side in metres.</param>
internal readonly record struct BoardSquare(Vec3 Center, double Side);

/// <summary>
/// Markers that are fixed to each other in any arrangement, and so have one pose. It is steadier than a single
/// marker's, and holds while any of them can be seen. A found board has the id 0.
/// </summary>
public sealed class Board : Trackable
{
    /// <summary>The most that a file or a spec may hold. No picture shows a tenth as many.</summary>
    internal const int MaxMarkers = 10_000;

    internal static readonly string TooManyMarkers = $"a board may have {MaxMarkers} markers. Leave some out.";

    /// <summary>Creates a board of at least one marker, none of them twice.</summary>
    public Board(string name, IEnumerable<BoardMarker> markers)
        : base(name)
    {
        Markers = [.. markers];
        if (Markers.Count == 0 || Markers.DistinctBy(marker => (marker.Family, marker.Id)).Count() < Markers.Count)
            throw new ArgumentException("A board needs markers, and each only once.", nameof(markers));
        if (Markers.Any(marker => !(marker.Size > 0) || marker.Id < 0 || marker.Id >= marker.Family.Count))
            throw new ArgumentException("Each marker needs a positive size and an id of its family.", nameof(markers));

        Vec3[] corners =
        [
            .. from marker in Markers
               from corner in Enumerable.Range(0, 4)
               select marker.BoardFromMarker * marker.Family.CornerOf(marker.Id, corner, marker.Size),
        ];
        Low = new(corners.Min(p => p.X), corners.Min(p => p.Y), corners.Min(p => p.Z));
        High = new(corners.Max(p => p.X), corners.Max(p => p.Y), corners.Max(p => p.Z));
    }

    /// <summary>The board's markers.</summary>
    public IReadOnlyList<BoardMarker> Markers { get; }

    /// <inheritdoc/>
    public override int Count => 1;

    /// <summary>
    /// What a print has besides the markers, such as a ChArUco board's dark squares. A board that has any is one
    /// regular sheet, as <see cref="SheetLayouts"/> needs.
    /// </summary>
    internal IReadOnlyList<BoardSquare> Squares { get; init; } = [];

    /// <summary>
    /// The same markers in the places that they have on other prints which go by the same description, if there are
    /// such prints. The board's outline and origin are the same on both.
    /// </summary>
    internal IReadOnlyList<BoardMarker>? OtherLayout { get; init; }

    /// <summary>The least coordinates of the box around all black squares.</summary>
    internal Vec3 Low { get; }

    /// <summary>The greatest.</summary>
    internal Vec3 High { get; }
}
