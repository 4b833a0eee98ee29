using System.Globalization;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Media.Drawing;
using Overlens.Tracking;
using SkiaSharp;

namespace Overlens.Media;

/// <summary>Shows what a tracker found.</summary>
public static class MarkerDrawing
{
    /// <summary>
    /// A line is this share of the picture's diagonal wide, which is 2 pixels at 800×450, but never under one.
    /// </summary>
    private const float LineShare = 1 / 450f;

    /// <summary>In widths of a line: the corner dot's radius, the id's font size, and the room around the id.</summary>
    private const float DotRadius = 2.2f, TextSize = 7, TextPadding = 1.2f;

    /// <summary>Pixels below which digits can't be read.</summary>
    private const float SmallestText = 10;

    private static readonly SKColor Sure = new(0, 230, 255), Ambiguous = new(255, 160, 0), Held = new(255, 80, 255);
    private static readonly SKColor Plate = new(0, 0, 0, 190);
    private static readonly SKColor[] AxisColors = [new(255, 0, 0), new(0, 255, 0), new(0, 0, 255)];

    /// <summary>
    /// Draws each marker's outline as the lens bends it, a dot on its top left corner, its id, and its x, y and z axes
    /// in red, green and blue. The outline is cyan; orange if the pose is ambiguous, and magenta if it is held.
    /// </summary>
    /// <param name="frame">A frame of any format. It is changed in place, and only where something is drawn.</param>
    /// <param name="markers">What was found in it.</param>
    /// <param name="lens">The lens that the tracker was given; null for the 60° pinhole that it then assumes.</param>
    /// <exception cref="InputException">The frame has another aspect than the lens.</exception>
    public static void Draw(Frame frame, ReadOnlySpan<Marker> markers, Lens? lens = null)
    {
        lens = Lens.ForFrame(lens, frame);
        foreach (ref readonly Marker marker in markers)
            Draw(frame, marker, new MarkerFigure(marker, lens));
    }

    private static unsafe void Draw(Frame frame, in Marker marker, MarkerFigure figure)
    {
        float line = Math.Max(1, LineShare * float.Hypot(frame.Width, frame.Height));
        var whole = new SKRect(0, 0, frame.Width, frame.Height);
        SKPoint[] points = [.. figure.Sides.Concat(figure.Axes).SelectMany(side => side)];
        if (points.Length == 0 || !Bounds(points).IntersectsWithInclusive(whole))
            return;

        string id = marker.Id.ToString(CultureInfo.InvariantCulture);
        float size = Math.Max(SmallestText, TextSize * line), padding = TextPadding * line;
        var plateSize =
            new SKSize(Lettering.Installed.Measure(id, size) + 2 * padding, Lettering.CapHeight * size + 2 * padding);
        SKRect plate = PlaceId(figure.TopLeft ?? points[0], Bounds(points), plateSize, DotRadius * line, whole);

        // Only the marker's own part of the picture is drawn and blended.
        SKRect reach = SKRect.Inflate(SKRect.Union(Bounds(points), plate), DotRadius * line + 1, DotRadius * line + 1);
        SKRectI box = SKRectI.Ceiling(SKRect.Intersect(reach, whole), outwards: true);
        using var layer = new Frame(box.Width, box.Height, PixelFormat.Rgba);
        fixed (byte* pixels = layer.Packed.Span)
        {
            using var surface =
                SKSurface.Create(new(box.Width, box.Height, SKColorType.Rgba8888, SKAlphaType.Premul), (nint)pixels);
            SKColor color = marker.IsHeld ? Held : marker.IsAmbiguous ? Ambiguous : Sure;
            SKCanvas canvas = surface.Canvas;
            canvas.Translate(-box.Left, -box.Top);
            DrawFigure(canvas, figure, color, line);
            using SKPaint dark = Paints.Fill(Plate);
            canvas.DrawRoundRect(plate, padding, padding, dark);
            Lettering.Installed.Draw(canvas, id, new(plate.Left + padding, plate.Bottom - padding), size, color);
        }

        new Sprite(layer.Packed.Span, box.Width).BlendOnto(frame, box.Left, box.Top);
    }

    private static void DrawFigure(SKCanvas canvas, MarkerFigure figure, SKColor color, float line)
    {
        foreach ((SKPoint[] points, SKColor ink) in figure.Sides.Select(side => (side, color))
            .Concat(figure.Axes.Zip(AxisColors)))
        {
            using var builder = new SKPathBuilder();
            builder.AddPoly(points, close: false);
            using SKPath path = builder.Detach();
            using SKPaint pen = Paints.Pen(ink, line);
            canvas.DrawPath(path, pen);
        }

        using SKPaint fill = Paints.Fill(color);
        if (figure.TopLeft is { } corner)
            canvas.DrawCircle(corner, DotRadius * line, fill);
    }

    /// <summary>
    /// Beside a corner and away from the marker, so that it hides nothing of it, but within the picture.
    /// </summary>
    private static SKRect PlaceId(SKPoint corner, SKRect marker, SKSize size, float gap, SKRect whole)
    {
        float left = corner.X < marker.MidX ? corner.X - gap - size.Width : corner.X + gap;
        float top = corner.Y < marker.MidY ? corner.Y - gap - size.Height : corner.Y + gap;
        return SKRect.Create(
            new(Math.Max(0, Math.Min(left, whole.Right - size.Width)),
                Math.Max(0, Math.Min(top, whole.Bottom - size.Height))), size);
    }

    private static SKRect Bounds(SKPoint[] points) =>
        new(points.Min(p => p.X), points.Min(p => p.Y), points.Max(p => p.X), points.Max(p => p.Y));
}
