using Overlens.Geometry;
using Overlens.Markers;
using static System.FormattableString;

namespace Overlens.Media.Printing;

/// <summary>What there is to cut out for some markers or a board.</summary>
/// <param name="Pieces">One for each marker, or one for all of a flat board.</param>
/// <param name="Smallest">The smallest marker, whose cells a raster must suit.</param>
internal sealed record MarkerPieces(IReadOnlyList<Sheet> Pieces, PlacedMarker Smallest)
{
    /// <summary>
    /// Metres. Below the first a cell is a few dots of a printer; beyond the second a unit was forgotten.
    /// </summary>
    private const double LeastSize = 0.001, GreatestSize = 5;

    /// <summary>A board is flat if no corner is farther from one plane than this share of its marker's side.</summary>
    private const double Flatness = 0.002;

    /// <summary>Characters of a name that a label shows, so that a long file name doesn't widen the piece.</summary>
    private const int LongestName = 48;

    /// <summary>One of the board's plain squares, if it has any. A raster must suit those too.</summary>
    public PlacedSquare? Square { get; private init; }

    /// <exception cref="InputException">An id or a size can't be printed.</exception>
    public static MarkerPieces Of(Trackable markers, PrintOptions options)
    {
        if (markers is Place)
            throw new InputException($"{markers} is a tracked camera's frame, and has no print. Name a family.");
        if (markers is Board board)
        {
            if (options.Ids is not null)
                throw new InputException($"{board} is a board, which is printed whole. Leave the ids out.");
            return Flatten(board) is { } placed
                ? Whole(board, placed, options.Inverted)
                : OneByOne([.. board.Markers.Select(marker => Upright(marker.Family, marker.Id, marker.Size))],
                    options.Inverted);
        }

        double SizeOf(int id) => options.Sizes?.GetValueOrDefault(id, options.Size) ?? options.Size;
        return options.Ids is { Count: 0 }
            ? throw new InputException($"There is no id of {markers} to print. Give at least one.")
            : OneByOne([.. (options.Ids ?? [0]).Select(id => Upright((MarkerFamily)markers, id, SizeOf(id)))],
                options.Inverted);
    }

    private static PlacedMarker Upright(MarkerFamily family, int id, double size)
    {
        if (id < 0 || id >= family.Count)
        {
            throw new InputException(Invariant($"{family} has no id {id}. ")
                + (family.Count == 1 ? "Its only id is 0." : Invariant($"Its ids are 0 to {family.Count - 1}.")));
        }

        return size is >= LeastSize and <= GreatestSize
            ? new(family, id, default, new(size * Sheet.MillimetresPerMetre, 0))
            : throw new InputException(Invariant(
                $"A marker of {size} m can't be printed. Give a size from 1mm to {GreatestSize}m; one without a unit is in metres."));
    }

    private static MarkerPieces OneByOne(PlacedMarker[] markers, bool inverted)
    {
        Sheet Piece(PlacedMarker marker) => Cutout.Draw(
            [marker],
            [],
            Spec(marker.Family)
                + (marker.Family is PatternFamily or PictureFamily { Count: 1 } ? "" : Invariant($" · id {marker.Id}")),
            Describe(marker, inverted),
            inverted);
        return new([.. markers.Select(Piece)], markers.MinBy(marker => marker.Across.Length)!);
    }

    private static MarkerPieces Whole(Board board, PlacedMarker[] markers, bool inverted)
    {
        string[] families = [.. markers.Select(marker => marker.Family).Distinct().Select(Spec).Distinct()];
        string[] sizes = [.. markers.Select(marker => Describe(marker, inverted)).Distinct()];
        string ids = Invariant($"ids {markers.Min(marker => marker.Id)} to {markers.Max(marker => marker.Id)}");
        string content = families.Length == 1
            ? $"{families[0]} · {ids}"
            : Invariant($"{markers.Length} markers");
        Pose sheetFromBoard = SheetFromBoard(board);
        PlacedSquare[] squares =
        [
            .. from square in board.Squares
               let corner = square.Center + new Vec3(-square.Side, square.Side, 0) * 0.5
               select new PlacedSquare(OnSheet(sheetFromBoard * corner), square.Side * Sheet.MillimetresPerMetre),
        ];
        Sheet piece = Cutout.Draw(
            markers, squares, Shorten(board.Name), sizes.Length == 1 ? $"{content} · {sizes[0]}" : content, inverted);
        return new([piece], markers.MinBy(marker => marker.Across.Length)!) { Square = squares.FirstOrDefault() };
    }

    /// <summary>The board's own y is up if its markers face along its z, and else the first marker's is.</summary>
    private static Pose SheetFromBoard(Board board)
    {
        Pose first = board.Markers[0].BoardFromMarker;
        bool alongZ = (first.Axes.Z - new Vec3(0, 0, 1)).Length < Flatness;
        return (alongZ ? new Pose(Mat3.Identity, first.Translation) : first).Inverse();
    }

    private static Vec2 OnSheet(Vec3 point) => new Vec2(point.X, -point.Y) * Sheet.MillimetresPerMetre;

    /// <summary>The board's markers on a sheet, or null unless they lie in one plane and face one way.</summary>
    private static PlacedMarker[]? Flatten(Board board)
    {
        Pose sheetFromBoard = SheetFromBoard(board);
        List<PlacedMarker> placed = [];
        foreach (BoardMarker marker in board.Markers)
        {
            Pose pose = sheetFromBoard * marker.BoardFromMarker;
            Vec3[] corners =
                [.. Enumerable.Range(0, 4).Select(i => pose * marker.Family.CornerOf(marker.Id, i, marker.Size))];
            if (pose.Axes.Z.Z < 0 || !corners.All(corner => Math.Abs(corner.Z) <= Flatness * marker.Size))
                return null;
            placed.Add(Upright(marker.Family, marker.Id, marker.Size) with
            {
                Corner = OnSheet(corners[0]),
                Across = OnSheet(corners[1] - corners[0])
            });
        }

        return [.. placed];
    }

    private static string Describe(PlacedMarker marker, bool inverted)
    {
        if (marker.Family is PictureFamily)
            return Invariant($"{marker.Across.Length:0.##} mm wide");
        bool nested = marker.Family.Layout.LightInside;
        string square = nested != inverted ? "white square" : "black square";
        return Invariant($"{marker.Across.Length:0.##} mm ") + (nested ? $"width at border (inner {square})" : square);
    }

    private static string Spec(MarkerFamily family) => Shorten(family.Name) + family.BorderSuffix;

    private static string Shorten(string name) => name.Length <= LongestName ? name : name[..(LongestName - 1)] + "…";
}
