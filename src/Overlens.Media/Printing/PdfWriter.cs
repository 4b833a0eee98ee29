using SkiaSharp;

namespace Overlens.Media.Printing;

/// <summary>
/// Writes sheets as the pages of a PDF. Skia rounds a page's sides to whole points, but scales nothing.
/// </summary>
internal static class PdfWriter
{
    /// <summary>Millimetres: the 200 inches that PDF readers allow a page.</summary>
    public const double LongestSide = 200 * Sheet.MillimetresPerInch;

    private const double PointsPerMillimetre = 72 / Sheet.MillimetresPerInch;

    public static void Write(IEnumerable<Sheet> pages, string title, Stream stream, CancellationToken cancellation)
    {
        SKDocumentPdfMetadata metadata = SKDocumentPdfMetadata.Default with { Title = title, Creator = "Overlens" };

        // Made in memory first, because an exception from the stream can't cross Skia's native code.
        using var memory = new SKDynamicMemoryWStream();
        using (var document = SKDocument.CreatePdf(memory, metadata))
        {
            foreach (Sheet page in pages)
            {
                cancellation.ThrowIfCancellationRequested();
                using SKCanvas canvas = document.BeginPage(
                    (float)(page.Width * PointsPerMillimetre), (float)(page.Height * PointsPerMillimetre));
                SheetPainter.Paint(canvas, page, PointsPerMillimetre, raster: false);
                document.EndPage();
            }

            document.Close();
        }

        using SKData bytes = memory.DetachAsData();
        stream.Write(bytes.Span);
    }
}
