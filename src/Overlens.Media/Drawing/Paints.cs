using SkiaSharp;

namespace Overlens.Media.Drawing;

/// <summary>The two ways in which everything here is painted.</summary>
internal static class Paints
{
    public static SKPaint Fill(SKColor color, bool smooth = true) => new() { Color = color, IsAntialias = smooth };

    public static SKPaint Pen(SKColor color, float width) => new()
    {
        Color = color,
        IsAntialias = true,
        Style = SKPaintStyle.Stroke,
        StrokeWidth = width,
        StrokeCap = SKStrokeCap.Round,
        StrokeJoin = SKStrokeJoin.Round,
    };
}
