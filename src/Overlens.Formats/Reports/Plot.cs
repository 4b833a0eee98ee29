using Overlens.Geometry;

namespace Overlens.Formats;

/// <summary>The colours of a plot, as report.css names them.</summary>
internal enum Ink
{
    Rule,
    Faint,
    Accent,
    Warn,
}

/// <summary>An inline SVG plot in the data's own coordinates, with y down as in a picture unless it is a map.</summary>
internal sealed class Plot
{
    /// <summary>In SVG units, which are about screen pixels in a card.</summary>
    private const double Width = 500, MostHeight = 400, Margin = 36, TextDrop = 4;

    /// <summary>More dots only hide each other, and swell the page.</summary>
    private const int MostDots = 6000;

    private readonly List<Markup> _parts = [];
    private readonly string _description;
    private readonly Vec2 _low, _scale, _origin;
    private readonly double _height;

    /// <summary>A framed plot with one scale for both axes, and ticks at round numbers.</summary>
    public Plot(string description, Vec2 low, Vec2 high, bool yUp = false)
    {
        Vec2 size = high - low;
        double scale = Math.Min((Width - 2 * Margin) / size.X, (MostHeight - Margin) / size.Y);
        double step = RoundStep(Math.Max(size.X, size.Y));
        (_description, _low, _scale, _height) = (description, yUp ? low with { Y = high.Y } : low,
            new(scale, yUp ? -scale : scale), size.Y * scale + Margin);
        _origin = new((Width - size.X * scale) / 2, Margin / 4);
        foreach (double x in Ticks(low.X, high.X, step))
        {
            Lines([[new(x, low.Y), new(x, high.Y)]], Ink.Rule);
            Text(Place(new(x, yUp ? low.Y : high.Y)) + new Vec2(0, Margin / 3), $"{x:G6}", "middle");
        }

        foreach (double y in Ticks(low.Y, high.Y, step))
        {
            Lines([[new(low.X, y), new(high.X, y)]], Ink.Rule);
            Text(Place(new(low.X, y)) - new Vec2(TextDrop, 0), $"{y:G6}", "end");
        }

        Lines([[low, new(high.X, low.Y), high, new(low.X, high.Y), low]], Ink.Faint);
    }

    private Plot(string description, Vec2 scale, Vec2 origin, double height) =>
        (_description, _scale, _origin, _height) = (description, scale, origin, height);

    /// <summary>A bar for each row, with its name at the left and its caption at its end.</summary>
    public static Markup Bars(
        string description, IReadOnlyList<(string Name, double Value, FormattableString Caption, Ink Ink)> rows)
    {
        const double Row = 20, Letter = 6.5, CaptionWidth = 90;
        const int LongestName = 24;
        double left = Letter * (Math.Min(rows.Max(row => row.Name.Length), LongestName) + 2);
        double longest = rows.Select(row => row.Value).Where(double.IsFinite).Append(double.Epsilon).Max();
        var plot = new Plot(description, new(Width - left - CaptionWidth, Row), new(left, Row / 2), rows.Count * Row);
        foreach ((int i, (string name, double value, FormattableString caption, Ink ink)) in rows.Index())
        {
            Vec2 end = new(double.MinNumber(value / longest, 1), i);
            plot.Path("bar", ink, 0.6 * Row, plot.Trace([new(0, i), end]));
            plot.Text(plot.Place(new(0, i)) - new Vec2(Letter, 0),
                $"{(name.Length > LongestName ? "…" + name[^(LongestName - 1)..] : name)}", "end");
            plot.Text(plot.Place(end) + new Vec2(Letter, 0), caption, "start");
        }

        return plot.ToMarkup();
    }

    /// <summary>1, 2 or 5 times a power of ten, that divides a range into about five.</summary>
    public static double RoundStep(double range)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(range / 4)));
        return power * (range / 4 / power) switch { >= 5 => 5, >= 2 => 2, _ => 1 };
    }

    public void Dots(IReadOnlyCollection<Vec2> points, Ink ink, double diameter = 4)
    {
        int stride = points.Count / MostDots + 1;
        Path("dots", ink, diameter, Markup.Join(
            points.Where((point, i) => i % stride == 0 && point.IsFinite).Select(Place)
                .Select(p => Markup.Of($"M{p.X:F1} {p.Y:F1}h0"))));
    }

    /// <summary>Lines through points, broken where a point is NaN.</summary>
    public void Lines(IEnumerable<Vec2[]> lines, Ink ink, double width = 1) =>
        Path("line", ink, width, Markup.Join(lines.Select(Trace)));

    public void Label(Vec2 at, FormattableString text) => Text(Place(at), text, "middle");

    public Markup ToMarkup() => Markup.Of(
        $"""<svg viewBox="0 0 {Width} {_height:F0}" role="img" aria-label="{_description}">{Markup.Join(_parts)}</svg>""");

    private static IEnumerable<double> Ticks(double from, double to, double step)
    {
        for (int i = (int)Math.Ceiling(from / step); i * step <= to; i++)
            yield return i * step;
    }

    private Vec2 Place(Vec2 p) => _origin + new Vec2((p.X - _low.X) * _scale.X, (p.Y - _low.Y) * _scale.Y);

    private Markup Trace(Vec2[] line) => Markup.Join(line.Select(Place).Index().Where(p => p.Item.IsFinite)
        .Select(p =>
            Markup.Of($"{(p.Index > 0 && line[p.Index - 1].IsFinite ? "L" : "M")}{p.Item.X:F1} {p.Item.Y:F1}")));

    private void Path(string kind, Ink ink, double width, Markup data) =>
        _parts.Add(
            Markup.Of(
                $"""<path class="{kind} {ink.ToString().ToLowerInvariant()}" stroke-width="{width}" d="{data}"/>"""));

    private void Text(Vec2 at, FormattableString text, string anchor) =>
        _parts.Add(
            Markup.Of(
                $"""<text x="{at.X:F1}" y="{at.Y + TextDrop:F1}" text-anchor="{anchor}">{Markup.Of(text)}</text>"""));
}
