using Overlens.Imaging;
using Overlens.Media.Pictures;
using SkiaSharp;

namespace Overlens.Media.Printing;

/// <summary>
/// Writes a sheet as a PNG that knows its resolution: grey, unless something on the sheet has a colour.
/// </summary>
internal static class PngWriter
{
    /// <summary>The signature and the IHDR chunk, after which the resolution may come.</summary>
    private const int HeaderBytes = 33;

    /// <summary>Most rows of a print repeat the one above.</summary>
    private static readonly SKPngEncoderOptions Encoding = new(SKPngEncoderFilterFlags.Up, zLibLevel: 6);

    /// <summary>Whether the picture would be one that a <see cref="Frame"/> can hold.</summary>
    public static bool Fits(Sheet sheet, double pixelsPerMillimetre)
    {
        (double width, double height) = Pixels(sheet, pixelsPerMillimetre);
        return Math.Max(width, height) <= Frame.MaxSide && width * height <= Frame.MaxPixels;
    }

    public static void Write(Sheet sheet, double pixelsPerMillimetre, Stream stream)
    {
        (double width, double height) = Pixels(sheet, pixelsPerMillimetre);
        SKColorType type = sheet.Marks.All(IsGray) ? SKColorType.Gray8 : SKColorType.Rgba8888;
        using var bitmap = new SKBitmap((int)width, (int)height, type, SKAlphaType.Opaque);
        using (var canvas = new SKCanvas(bitmap))
        {
            canvas.Clear(SKColors.White);
            SheetPainter.Paint(canvas, sheet, pixelsPerMillimetre, raster: true);
        }

        using SKPixmap pixels = bitmap.PeekPixels();
        using SKData png = pixels.Encode(Encoding) ?? throw new IOException("the picture could not be encoded");
        stream.Write(png.Span[..HeaderBytes]);
        stream.Write(ResolutionChunk((uint)Math.Round(pixelsPerMillimetre * Sheet.MillimetresPerMetre)));
        stream.Write(png.Span[HeaderBytes..]);
    }

    private static (double Width, double Height) Pixels(Sheet sheet, double scale) =>
        (Math.Ceiling(sheet.Width * scale), Math.Ceiling(sheet.Height * scale));

    private static bool IsGray(Mark mark) => mark switch
    {
        Shape shape => IsGray(shape.Color),
        Strokes strokes => IsGray(strokes.Color),
        Picture picture => picture.Frame.Format == PixelFormat.Gray8,
        Photo => false,
        _ => true,
    };

    private static bool IsGray(SKColor color) => color.Red == color.Green && color.Green == color.Blue;

    /// <summary>Skia writes none. It holds the pixels a unit in x and y, and 1 for metres.</summary>
    private static byte[] ResolutionChunk(uint pixelsPerMetre) =>
        PngChunks.Make("pHYs"u8, [.. PngChunks.BigEndian(pixelsPerMetre), .. PngChunks.BigEndian(pixelsPerMetre), 1]);
}
