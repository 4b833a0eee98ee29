using Overlens.Media.Files;
using Overlens.Media.Printing;

namespace Overlens.Media.Comics;

/// <summary>
/// A comic's PDF or PNG. It is opened before the frames are read, so that a wrong path costs no time.
/// </summary>
internal sealed class ComicFile : IDisposable
{
    /// <summary>200 dots an inch, at which a panel across A4 shows most of the pixels of 1080p.</summary>
    private const double PixelsPerMillimetre = 200 / Sheet.MillimetresPerInch;

    private readonly string _path;
    private readonly Comic _comic;
    private readonly bool _paged;
    private readonly PendingFile _file;

    /// <exception cref="InputException">
    /// The path is of another kind, is one of the inputs or can't be written.
    /// </exception>
    public ComicFile(string path, Comic comic, string[] inputs)
    {
        (_path, _comic) = (path, comic);
        _paged = Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".pdf" => true,
            ".png" => false,
            _ => throw new InputException($"Can't write a comic to {path}. End its name in .png or .pdf."),
        };
        _file = new(path, inputs);
    }

    /// <summary>Throws now what <see cref="Save"/> would throw for so many panels of one shape.</summary>
    public void Rehearse(int count, double aspect) => Compose([.. Enumerable.Repeat(new Panel([], aspect), count)]);

    /// <returns>The count of pages.</returns>
    public int Save(IReadOnlyList<Panel> panels, CancellationToken cancellation)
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
        _file.Commit();
        return pages.Length;
    }

    public void Dispose() => _file.Dispose();

    private Sheet[] Compose(IReadOnlyList<Panel> panels)
    {
        Sheet[] pages = _comic.Compose(panels, _paged);
        return _paged || PngWriter.Fits(pages[0], PixelsPerMillimetre) ? pages : throw new InputException(
            $"{_path} would be too tall for a picture. Write a PDF, or choose fewer panels or more columns.");
    }
}
