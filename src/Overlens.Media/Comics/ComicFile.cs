using Overlens.Media.Printing;

namespace Overlens.Media.Comics;

/// <summary>A comic's PDF or PNG.</summary>
internal sealed class ComicFile
{
    /// <summary>200 dots an inch, at which a panel across A4 shows most of the pixels of 1080p.</summary>
    private const double PixelsPerMillimetre = 200 / Sheet.MillimetresPerInch;

    private readonly string _path;
    private readonly Comic _comic;
    private readonly bool _paged;
    private readonly PendingFile _file;

    /// <exception cref="InputException">The file is of another kind.</exception>
    public ComicFile(PendingFile file, Comic comic)
    {
        (_file, _path, _comic) = (file, file.Name, comic);
        _paged = Path.GetExtension(_path).ToLowerInvariant() switch
        {
            ".pdf" => true,
            ".png" => false,
            _ => throw new InputException($"Can't write a comic to {_path}. End its name in .png or .pdf."),
        };
    }

    /// <summary>Throws now what <see cref="Write"/> would throw for so many panels of one shape.</summary>
    public void Rehearse(int count, double aspect) => Compose([.. Enumerable.Repeat(new Panel([], aspect), count)]);

    /// <returns>The count of pages.</returns>
    public int Write(IReadOnlyList<Panel> panels, CancellationToken cancellation)
    {
        Sheet[] pages = Compose(panels);
        using (Stream stream = _file.OpenWrite())
        {
            if (_paged)
                PdfWriter.Write(pages, _comic.Title ?? Path.GetFileNameWithoutExtension(_path), stream, cancellation);
            else
                PngWriter.Write(pages[0], PixelsPerMillimetre, stream);
        }

        cancellation.ThrowIfCancellationRequested();
        return pages.Length;
    }

    private Sheet[] Compose(IReadOnlyList<Panel> panels)
    {
        Sheet[] pages = _comic.Compose(panels, _paged);
        return _paged || PngWriter.Fits(pages[0], PixelsPerMillimetre) ? pages : throw new InputException(
            $"{_path} would be too tall for a picture. Write a PDF, or choose fewer panels or more columns.");
    }
}
