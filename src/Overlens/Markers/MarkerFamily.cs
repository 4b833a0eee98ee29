using Overlens.Geometry;
using Overlens.Imaging;

namespace Overlens.Markers;

/// <summary>A set of square markers or of pictures that can be told apart, each with its id.</summary>
public abstract class MarkerFamily : Trackable
{
    /// <summary>
    /// The share of an ARToolKit marker's side that its frame takes at each end, unless said otherwise.
    /// </summary>
    internal const double UsualBorder = 0.25;

    private protected MarkerFamily(string name)
        : base(name)
    {
    }

    /// <summary>The names that <see cref="FromName"/> knows.</summary>
    public static IReadOnlyList<string> Names => BuiltInFamilies.Names;

    /// <summary>
    /// Families that between them read every built-in marker. Where one family's codes are all among another's only
    /// the larger is here, and of OpenCV's and AprilTag's names for the same tags, AprilTag's.
    /// </summary>
    public static IEnumerable<string> SurveyNames => Names.Where(name => name.Split('_')
        is [_] or ["DICT", _, "1000"] or ["DICT", "ARUCO", ..] or ["DICT", "APRILTAG", "36h10"] or ["AR", _, _, _]);

    internal abstract CellLayout Layout { get; }

    /// <summary>What follows the name in its spec: <c>@0.2</c>, or nothing if the border is the usual one.</summary>
    internal string BorderSuffix =>
        this is PictureFamily || Layout.Border == DefaultBorder ? "" : FormattableString.Invariant($"@{Layout.Border}");

    /// <summary>The border's share of the side where a spec gives none.</summary>
    private protected virtual double DefaultBorder => UsualBorder;

    /// <summary>A built-in family by its owner's name for it, in any letter case.</summary>
    /// <exception cref="InputException">There is no such family.</exception>
    public static MarkerFamily FromName(string name) => BuiltInFamilies.Find(name) ?? throw new InputException(
        $"'{name}' is not a marker family. The nearest name is {BuiltInFamilies.Nearest(name)}.");

    /// <summary>A family like OpenCV's custom dictionaries: a grid of bits in a black border one cell wide.</summary>
    /// <param name="name">The name that found markers carry.</param>
    /// <param name="side">Bits along a side, 2 to 11.</param>
    /// <param name="codes">A code for each id: row by row, the top left bit highest, 1 for white.</param>
    /// <param name="maxCorrectedBits">How many bits may be misread.</param>
    public static MarkerFamily FromCodes(string name, int side, IEnumerable<UInt128> codes, int maxCorrectedBits)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(side, 2);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(side, CodeFamily.MaxGridSide);
        ArgumentOutOfRangeException.ThrowIfNegative(maxCorrectedBits);
        return new CodeFamily(name, CellLayout.Grid(side), [.. codes], maxCorrectedBits);
    }

    /// <summary>A marker like ARToolKit's patterns: a picture in a black frame. Its id is 0.</summary>
    /// <param name="name">The name that it carries when found.</param>
    /// <param name="side">Pixels along a side of the picture, 4 to 64.</param>
    /// <param name="gray">The picture, upright and row by row, 0 for black. It must not be of one grey.</param>
    /// <param name="border">The share of the side that the frame takes at each end. Others are tried too.</param>
    public static MarkerFamily FromPattern(string name, int side, ReadOnlySpan<byte> gray, double border = UsualBorder)
    {
        if (side is < 4 or > 64 || gray.Length != side * side || !gray.ContainsAnyExcept(gray[0]))
            throw new ArgumentException(
                "A pattern is a square of 4 to 64 pixels a side that are not all alike.", nameof(gray));
        return border is > 0 and < 0.5
            ? new PatternFamily(name, side, gray.ToArray(), border)
            : throw new ArgumentOutOfRangeException(nameof(border));
    }

    /// <summary>
    /// A picture that is tracked by what it shows: a poster, a card, a logo. Its id is 0, its size is its width, and
    /// its transparent parts are not part of it.
    /// </summary>
    /// <param name="name">The name that it carries when found.</param>
    /// <param name="picture">It is copied.</param>
    /// <exception cref="InputException">It is tiny, a narrow strip, or blank.</exception>
    public static MarkerFamily FromPicture(string name, Frame picture) => new PictureFamily(name, [new(name, picture)]);

    /// <summary>Up to 1,000 such pictures, with ids in their order.</summary>
    /// <param name="name">The name that they carry when found.</param>
    /// <param name="pictures">Each is copied before the next is asked for.</param>
    /// <exception cref="InputException">There are none or too many, or one can't be tracked.</exception>
    public static MarkerFamily FromPictures(string name, IEnumerable<Frame> pictures) =>
        PictureFamily.Of(name, pictures.Select((picture, id) => new FlatPicture($"{name} id {id}", picture)));

    /// <summary>A marker's height over its width.</summary>
    internal virtual double AspectOf(int id) => 1;

    /// <summary>A marker's corner 0, 1, 2 or 3 in its own frame, given its width.</summary>
    internal Vec3 CornerOf(int id, int corner, double size) =>
        new(SquareView.CornerOfMarker(corner, size).X, SquareView.CornerOfMarker(corner, size * AspectOf(id)).Y, 0);

    /// <summary>
    /// Fills <paramref name="white"/> with the cells of a marker's print, row by row, margin included.
    /// </summary>
    internal virtual void Draw(int id, Span<bool> white) => Layout.Blank.CopyTo(white);

    /// <summary>The same, with black and white swapped if the print is a negative.</summary>
    internal void Draw(int id, Span<bool> white, bool negative)
    {
        Draw(id, white);
        foreach (ref bool cell in white)
            cell ^= negative;
    }
}
