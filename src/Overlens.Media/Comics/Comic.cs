using Overlens.Geometry;
using Overlens.Media.Printing;
using SkiaSharp;

namespace Overlens.Media.Comics;

/// <summary>All of a comic but its pictures, and the pages that it makes of them.</summary>
/// <param name="Paper">The size of a page.</param>
/// <param name="Columns">Panels a row, or null to have the rows chosen.</param>
/// <param name="Title">What stands above the first row, if anything.</param>
/// <param name="Remarks">The bubbles and captions.</param>
internal sealed record Comic(Paper Paper, int? Columns, string? Title, IReadOnlyList<Remark> Remarks)
{
    /// <summary>Millimetres: a margin that printers reach, and the line around a panel.</summary>
    private const double Margin = 10, FramePen = 0.8;

    /// <summary>Millimetres: the title's banner, and the sizes of its type.</summary>
    private const double BannerHeight = 18, LargestTitle = 11, SmallestTitle = 4;

    /// <exception cref="InputException">Something is said in a panel beyond so many.</exception>
    public void CheckPanelNumbers(int count)
    {
        if (Remarks.FirstOrDefault(remark => remark.Panel > count) is { } lost)
        {
            throw new InputException(
                $"'{Remark.Excerpt(lost.Text)}' is for panel {lost.Panel}, but the last panel is number {count}. "
                + "Choose another panel, or pick more frames.");
        }
    }

    /// <summary>The pages; or unless <paramref name="paged"/> one sheet that is as tall as its panels need.</summary>
    /// <exception cref="InputException">A text has no panel, or no room.</exception>
    public Sheet[] Compose(IReadOnlyList<Panel> panels, bool paged)
    {
        CheckPanelNumbers(panels.Count);
        Box room = new Box(0, 0, Paper.Width, Paper.Height).Grown(-Margin);
        Balloon? banner = string.IsNullOrWhiteSpace(Title) ? null : Banner(Title, room with { Height = BannerHeight });
        var layout = new PanelLayout(room, banner is null ? 0 : BannerHeight + PanelLayout.Gutter, paged);
        List<Sheet> pages = [];
        int number = 0;
        foreach (Box[] boxes in layout.Arrange([.. panels.Select(panel => panel.Aspect)], Columns))
        {
            pages.Add(new(Paper.Width, paged ? Paper.Height : boxes[^1].Bottom + Margin));
            foreach (Box box in boxes)
                pages[^1].Marks.AddRange(Draw(panels[number], ++number, box));
        }

        pages[0].Marks.AddRange(banner?.Marks(FramePen) ?? []);
        return [.. pages];
    }

    private static Balloon Banner(string title, Box box)
    {
        double Fit(TextBlock text)
        {
            Vec2 need = Balloon.SizeFor(text, spoken: false);
            return Math.Min(LargestTitle, Math.Min(box.Width / need.X, box.Height / need.Y));
        }

        TextBlock best = TextBlock.Shapes(title.Trim()).MaxBy(Fit)!;
        return Fit(best) >= SmallestTitle ? new(box, best, Fit(best), null)
            : throw new InputException($"The title '{Remark.Excerpt(title)}' is too long for the page. Shorten it.");
    }

    private IEnumerable<Mark> Draw(Panel panel, int number, Box box)
    {
        IReadOnlyList<Balloon> balloons = BalloonPlacement.Place(box, Remarks.Where(remark => remark.Panel == number))
            ?? throw new InputException(
                $"The text of panel {number} is too long for it, even in the smallest type. Shorten it, share it "
                + "among more panels, or choose fewer columns or a larger page.");
        return
        [
            new Photo(box.Corner, box.Size, panel.Png, box.Shown(panel.Aspect)),
            .. balloons.SelectMany(balloon => balloon.Marks()),
            new Strokes(default, [[.. box.Outline, box.Corner]], FramePen, SKColors.Black),
        ];
    }
}
