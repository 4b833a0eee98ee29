using System.Globalization;
using Overlens.Geometry;
using SkiaSharp;

namespace Overlens.Media.Printing;

/// <summary>The foot of a page: a scale in millimetres by which to check that the printer kept the size.</summary>
internal static class Ruler
{
    /// <summary>The room that it needs, in millimetres like all here.</summary>
    public const double Height = 13, LeastWidth = 54;

    private const double Inset = 2, Top = 2, LineWidth = 0.15, NumberSize = 2, NumberBaseline = 7.5, AdviceSize =
        2.8, AdviceBaseline = 12;

    /// <summary>A ruler of 50 or 100 mm, whichever fits the width.</summary>
    public static Sheet Draw(double width)
    {
        int length = width >= 100 + 2 * Inset ? 100 : 50;
        var sheet = new Sheet(length + 2 * Inset, Height);
        Vec2[][] ticks = [.. Enumerable.Range(0, length + 1)
            .Select(x => new Vec2[] { new(x, 0), new(x, x % 10 == 0 ? 3 : x % 5 == 0 ? 2.2 : 1.4) })];
        sheet.Marks.Add(new Strokes(new(Inset, Top), [[default, new(length, 0)], .. ticks], LineWidth, SKColors.Black));
        for (int x = 0; x <= length; x += 10)
        {
            var number = new Caption(default, x.ToString(CultureInfo.InvariantCulture), NumberSize);
            sheet.Marks.Add(number with { At = new(Inset + x - number.Width / 2, NumberBaseline) });
        }

        var advice = new Caption(
            new(Inset, AdviceBaseline), FormattableString.Invariant(
                $"Print at 100%, not fit to page. This ruler is {length} mm."), AdviceSize);
        sheet.Marks.Add(advice with { Size = AdviceSize * Math.Min(1, length / advice.Width) });
        return sheet;
    }
}
