using Overlens.Geometry;
using Overlens.Media.Drawing;
using SkiaSharp;

namespace Overlens.Media.Printing;

/// <summary>Paints a sheet on one of Skia's canvases.</summary>
internal static class SheetPainter
{
    /// <summary>
    /// Added before rounding down. Centring often puts marks at half a pixel, where a plain half would let rounding
    /// errors send two that belong together different ways.
    /// </summary>
    private const double NearlyHalf = 0.4871;

    /// <param name="canvas">Where to paint.</param>
    /// <param name="sheet">What to paint.</param>
    /// <param name="scale">The canvas's units in a millimetre.</param>
    /// <param name="raster">Whether those units are pixels.</param>
    public static void Paint(SKCanvas canvas, Sheet sheet, double scale, bool raster)
    {
        foreach (Mark mark in sheet.Marks)
        {
            Vec2 at = mark.At * scale;
            if (raster && mark is (Shape or Picture))
                at = new(Math.Floor(at.X + NearlyHalf), Math.Floor(at.Y + NearlyHalf));
            canvas.Save();
            canvas.Translate(ToPoint(at));
            canvas.Scale((float)scale);
            Paint(canvas, mark, raster);
            canvas.Restore();
        }
    }

    private static void Paint(SKCanvas canvas, Mark mark, bool raster)
    {
        switch (mark)
        {
            case Shape shape:
                PaintPath(canvas, shape.Outlines, Paints.Fill(shape.Color, smooth: !raster));
                break;
            case Strokes strokes:
                PaintPath(canvas, strokes.Lines, Paints.Pen(strokes.Color, (float)strokes.Width));
                break;
            case Caption caption:
                Lettering.Installed.Draw(
                    canvas, caption.Text, default, (float)caption.Size, SKColors.Black, caption.Outlined);
                break;
            case Picture picture:
                (SKPoint across, SKPoint down) = (ToPoint(picture.Across), ToPoint(picture.Down));
                canvas.Concat(new SKMatrix(across.X, down.X, 0, across.Y, down.Y, 0, 0, 0, 1));
                using (SKImage image = SKImage.FromEncodedData(picture.ToPng()))
                {
                    canvas.DrawImage(image, new SKRect(0, 0, 1, 1), picture.IsSmooth
                        ? new SKSamplingOptions(SKFilterMode.Linear, SKMipmapMode.Linear)
                        : new SKSamplingOptions(SKFilterMode.Nearest));
                }

                break;
            case Photo photo:
                PaintPhoto(canvas, photo);
                break;
        }
    }

    private static void PaintPhoto(SKCanvas canvas, Photo photo)
    {
        using SKImage image = SKImage.FromEncodedData(photo.Encoded);
        (float width, float height) = ((float)(image.Width * photo.Shown.X), (float)(image.Height * photo.Shown.Y));
        var middle = SKRect.Create((image.Width - width) / 2, (image.Height - height) / 2, width, height);

        // Cubic filtering enlarges best, but when it reduces it makes moiré of hatching and halftone.
        SKSamplingOptions sampling = photo.Size.X * canvas.TotalMatrix.ScaleX > width
            ? new(SKCubicResampler.Mitchell)
            : new(SKFilterMode.Linear, SKMipmapMode.Linear);
        canvas.DrawImage(image, middle, SKRect.Create((float)photo.Size.X, (float)photo.Size.Y), sampling);
    }

    private static void PaintPath(SKCanvas canvas, Vec2[][] lines, SKPaint paint)
    {
        using (paint)
        {
            using var builder = new SKPathBuilder();
            foreach (Vec2[] line in lines)
                builder.AddPoly(line.Select(ToPoint).ToArray(), close: paint.Style == SKPaintStyle.Fill);
            using SKPath path = builder.Detach();
            canvas.DrawPath(path, paint);
        }
    }

    private static SKPoint ToPoint(Vec2 point) => new((float)point.X, (float)point.Y);
}
