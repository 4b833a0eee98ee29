using Overlens.Geometry;
using Overlens.Imaging;

namespace Overlens.Calibration;

/// <summary>All that one lens is to be solved from.</summary>
/// <param name="Name">What messages call it, such as the folder.</param>
/// <param name="Width">The pictures' width.</param>
/// <param name="Height">The pictures' height.</param>
/// <param name="Views">The views.</param>
internal sealed record ViewSet(string Name, int Width, int Height, View[] Views)
{
    /// <summary>
    /// Each flat view gives two equations for the camera matrix's four numbers, and one more checks them.
    /// </summary>
    public const int FewestFlatViews = 3;

    public IReadOnlyList<LeftOutView> LeftOut { get; init; } = [];

    /// <summary>The part of the frame that the views should cover: all of it, unless pictures were added.</summary>
    public PictureArea Area { get; init; } = new();

    /// <summary>How the pictures were turned from their stored form, if that is worth knowing.</summary>
    public PictureTurn? Turn { get; init; }

    /// <summary>Takes points of the target's middle, with a marker's axes, to those of the views.</summary>
    public Pose PointsFromTarget { get; init; } = Pose.Identity;

    public double Diagonal => new Vec2(Width, Height).Length;

    public Vec2 Center => new((Width - 1) / 2.0, (Height - 1) / 2.0);

    /// <exception cref="InputException">
    /// No size is that of most pictures, or they show another target or none.
    /// </exception>
    public static ViewSet Of(Target target, string name, IReadOnlyList<Exposure> pictures)
    {
        RequireTarget(name, pictures);
        (int width, int height) = UsualSize(name, pictures);
        Exposure Sized(Exposure p) => p.Width == 0 || (p.Width, p.Height) == (width, height)
            ? p
            : p with { Seen = new([], $"it is {p.Width}×{p.Height}, and the others are {width}×{height}") };
        pictures = Array.ConvertAll(Exposure.Agreeing(pictures, pictures), Sized);
        return new(name, width, height, [.. pictures.Where(p => p.Found).Select(p => View.Of(target, p))])
        {
            LeftOut = [.. pictures.Where(p => !p.Found).Select(p => new LeftOutView(p.Number, p.Name, Problem(p)))],
            PointsFromTarget = new(new Vec3(Math.PI, 0, 0), target.Middle),
        };
    }

    /// <exception cref="InputException">No picture shows the target, or most show one of another size.</exception>
    public static void RequireTarget(string name, IReadOnlyList<Exposure> pictures)
    {
        int found = pictures.Count(p => p.Found);
        var other = pictures.Where(p => !p.Found && p.Seen.OtherSize is not null)
            .GroupBy(p => p.Seen.OtherSize!.Value).MaxBy(group => group.Count());
        if (other is not null && other.Count() > found
            && (found < FewestFlatViews || 2 * other.Count() > pictures.Count))
        {
            throw new InputException(
                $"The target in {name} has another size: a grid of {other.Key.Columns}x{other.Key.Rows} was seen in "
                + $"{other.Count()} of "
                + $"{pictures.Count} pictures. Give that size; a chessboard counts its inner corners, "
                + "not its squares.");
        }

        if (found == 0)
        {
            string reason = pictures.GroupBy(Problem).MaxBy(group => group.Count())?.Key ?? "there are no pictures";
            throw new InputException($"No picture of {name} shows the target: {reason}. "
                + "Check the target's kind and size, and that it is sharp and in view.");
        }
    }

    public ViewSet Without(IReadOnlyCollection<LeftOutView> dropped) => this with
    {
        Views = [.. Views.ExceptBy(dropped.Select(view => view.Number), view => view.Number)],
        LeftOut = [.. LeftOut.Concat(dropped).OrderBy(view => view.Number)],
    };

    private static (int Width, int Height) UsualSize(string name, IReadOnlyList<Exposure> pictures)
    {
        Exposure[][] sizes = [.. pictures.Where(p => p.Found).GroupBy(p => (p.Width, p.Height))
            .Select(size => size.ToArray()).OrderByDescending(size => size.Length)];
        Exposure usual = sizes[0][0];
        if (2 * sizes[0].Length > sizes.Sum(size => size.Length))
            return (usual.Width, usual.Height);
        Exposure odd = sizes[1][0];
        throw new InputException(
            $"The pictures of {name} differ in size: {odd.Name} is {odd.Width}×{odd.Height}, but {usual.Name} is "
            + $"{usual.Width}×{usual.Height}. " + (odd.Width == usual.Height && odd.Height == usual.Width
                ? "No EXIF says how they were turned. Use the camera's original files, or hold it one way up."
                : "Keep only those of one camera in one mode."));
    }

    private static string Problem(Exposure picture) => picture.Seen.Problem ?? "the target was not found";
}
