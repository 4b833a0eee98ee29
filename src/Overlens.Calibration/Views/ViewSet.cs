using Overlens.Geometry;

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

    public double Diagonal => new Vec2(Width, Height).Length;

    public Vec2 Center => new((Width - 1) / 2.0, (Height - 1) / 2.0);

    /// <exception cref="InputException">The pictures differ in size, or show another target or none.</exception>
    public static ViewSet Of(Target target, string name, IReadOnlyList<Exposure> pictures)
    {
        RequireTarget(name, pictures);
        var sizes = pictures.Where(p => p.Width > 0).GroupBy(p => (p.Width, p.Height)).OrderByDescending(g => g.Count())
            .ToArray();
        (int width, int height) = sizes[0].Key;
        if (sizes.Length > 1)
        {
            Exposure odd = sizes[1].First();
            throw new InputException(
                $"The pictures of {name} differ in size: {odd.Name} is {odd.Width}×{odd.Height}, but "
                + $"{sizes[0].First().Name} is "
                + $"{width}×{height}. " + (odd.Width == height && odd.Height == width
                    ? "Take them all with the camera held the same way up, or remove the turned ones."
                    : "Keep only those of one camera in one mode."));
        }

        return new(name, width, height, [.. pictures.Where(p => p.Found).Select(p => View.Of(target, p))])
        {
            LeftOut = [.. pictures.Where(p => !p.Found).Select(p => new LeftOutView(p.Number, p.Name, Problem(p)))],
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

    private static string Problem(Exposure picture) => picture.Seen.Problem ?? "the target was not found";
}
