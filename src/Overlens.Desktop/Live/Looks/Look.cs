using Overlens.Styles;

namespace Overlens.Desktop;

/// <summary>The lines that keys add to the video.</summary>
internal enum EdgeMode
{
    None,
    Video,
    White,
    Paper,
    Ink,
}

/// <summary>The colours that keys give the video. Each is the filter of its name.</summary>
internal enum Coloring
{
    None,
    Toon,
    Gooch,
    Quantize,
}

/// <summary>What keys make the objects of.</summary>
internal enum Finish
{
    Own,
    Toon,
    Gooch,
    Mirror,
    Glass,
}

/// <summary>A style and what the keys have added to it.</summary>
internal sealed record Look(Style? Base = null)
{
    /// <summary>The widest silhouette that a style file takes, in pixels.</summary>
    private const float WidestLine = 100;

    public int BlurBefore { get; init; }

    public int BlurAfter { get; init; }

    public int SnnPasses { get; init; }

    /// <summary>Pixels added to the objects' silhouettes.</summary>
    public int Silhouette { get; init; }

    /// <summary>Pixels by which the video's lines grow on each side.</summary>
    public int EdgeWidth { get; init; }

    public EdgeMode Edges { get; init; }

    public Coloring Coloring { get; init; }

    public Finish Material { get; init; }

    /// <summary>Null leaves the ramps their own colours.</summary>
    public Palette? Palette { get; init; }

    /// <summary>Whether the video has lines that could be wider.</summary>
    public bool HasLines =>
        Edges != EdgeMode.None || (Base is not null && Base.Before.Concat(Base.After).Any(DrawsLines));

    /// <summary>
    /// All of it as one style, but for mirror and glass, which no style has. Null if nothing is changed.
    /// </summary>
    /// <exception cref="InputException">There are too many passes.</exception>
    public Style? ToStyle()
    {
        if (this == new Look(Base))
            return Base;
        Style style = Base ?? new();
        string edges = Edges == EdgeMode.Ink ? "ink" : $"edges:ground={Edges.ToString().ToLowerInvariant()}";
        Paint? paint = Material switch
        {
            Finish.Toon => new ToonPaint(),
            Finish.Gooch => new GoochPaint(),
            _ => style.Paint,
        };
        Outline outline = style.Outline ?? new(0, 0);
        return style with
        {
            Before = Adjust([
                .. style.Before, .. Passes("mean", BlurBefore), .. Passes("snn", SnnPasses),
                .. Edges == EdgeMode.None ? [] : FilterStep.ParseList(edges),
                .. Passes($"{Coloring}", Coloring == Coloring.None ? 0 : 1),
            ]),
            After = Adjust([.. style.After, .. Passes("mean", BlurAfter)]),
            Paint = Palette?.Recolor(paint) ?? paint,
            Outline = Silhouette == 0 ? style.Outline
                : outline with { Silhouette = Math.Min(outline.Silhouette + Silhouette, WidestLine) },
        };
    }

    private static bool DrawsLines(FilterStep step) => step.Create(1).DrawsLines;

    private static FilterStep[] Passes(string filter, int count) => count > 0 ? [new(filter, count)] : [];

    private IReadOnlyList<FilterStep> Adjust(List<FilterStep> steps)
    {
        if (EdgeWidth > 0 && steps.FindLastIndex(DrawsLines) is >= 0 and int last)
        {
            Dictionary<string, string> color = steps[last].Options
                .Where(option => option.Key.Equals("color", StringComparison.OrdinalIgnoreCase)).ToDictionary();
            steps.Insert(last + 1, new("thicken", EdgeWidth, color));
        }

        return FilterStep.CheckTotal(Palette is null ? steps : steps.ConvertAll(Palette.Recolor));
    }
}
