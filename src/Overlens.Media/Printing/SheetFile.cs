using static System.FormattableString;

namespace Overlens.Media.Printing;

/// <summary>Sets pieces on paper and writes them as the kind of file that the path's extension names.</summary>
/// <param name="Title">What the pieces are, for the file's properties and for errors.</param>
/// <param name="Pieces">What is printed.</param>
/// <param name="Paper">The paper that was asked for, if any.</param>
/// <param name="PixelsPerMillimetre">The resolution, should it be a PNG.</param>
internal sealed record SheetFile(string Title, IReadOnlyList<Sheet> Pieces, Paper? Paper, double PixelsPerMillimetre)
{
    /// <summary>
    /// Gives a PDF shapes in place of text that can be searched. Skia embeds each font whole, which takes from a
    /// hundred kilobytes to many megabytes, whatever the machine has.
    /// </summary>
    public bool OutlinedText { get; init; }

    public Printout Save(string path)
    {
        using var file = new PendingFile(path);
        Printout print = Write(file, CancellationToken.None);
        file.Commit();
        return print;
    }

    public Printout Write(PendingFile file, CancellationToken cancellation)
    {
        string path = file.Name;
        string extension = Path.GetExtension(path).ToLowerInvariant();
        if (extension is not (".pdf" or ".svg" or ".png"))
            throw new InputException($"Can't print to {path}. End its name in .pdf, .svg or .png.");
        (Paper paper, IReadOnlyList<Sheet> pages) = Arrange(path, paged: extension == ".pdf");
        if (extension == ".png" && !PngWriter.Fits(pages[0], PixelsPerMillimetre))
            throw new InputException(
                $"{path} would have too many pixels. Lower the resolution or the size, or write a PDF.");

        using (Stream stream = file.OpenWrite())
        {
            if (extension == ".pdf")
                PdfWriter.Write(
                    OutlinedText ? pages.Select(page => page.WithOutlinedText()) : pages, Title, stream, cancellation);
            else if (extension == ".svg")
                SvgWriter.Write(pages[0], Title, stream);
            else
                PngWriter.Write(pages[0], PixelsPerMillimetre, stream);
        }

        cancellation.ThrowIfCancellationRequested();
        return new(
            pages.Count, paper.Name, paper.Width / Sheet.MillimetresPerMetre, paper.Height / Sheet.MillimetresPerMetre,
            extension == ".png" ? PixelsPerMillimetre * Sheet.MillimetresPerInch : null);
    }

    private PageLayout Arrange(string path, bool paged)
    {
        if (Paper is null && !paged)
            return PageLayout.OnOnePage(Pieces);
        Paper least = PageLayout.SmallestPaper(Pieces);
        string need = Invariant($"{Title} needs a page of {least.Width}×{least.Height} mm with its margin and label");
        if (Paper is null)
        {
            return Math.Max(least.Width, least.Height) <= PdfWriter.LongestSide
                ? OnUsualPaper() ?? PageLayout.On(least, Pieces)!
                : throw new InputException(
                    $"{need}, which is more than a PDF can have. Choose a smaller size, or write an SVG.");
        }

        PageLayout layout = PageLayout.On(Paper, Pieces) ?? throw new InputException(
            $"{need}, so it doesn't fit {Paper.Name}. Choose a smaller size, or "
            + (OnUsualPaper() is { } larger
                ? $"{larger.Paper.Name} paper."
                : "no paper to get a page made to measure."));
        return paged || layout.Pages.Count == 1 ? layout : throw new InputException(Invariant(
            $"This takes {layout.Pages.Count} pages of {Paper.Name}, and {path} can hold one. Write a PDF, or choose no paper."));
    }

    private PageLayout? OnUsualPaper() =>
        Paper.Usual.Select(paper => PageLayout.On(paper, Pieces)).FirstOrDefault(layout => layout is not null);
}
