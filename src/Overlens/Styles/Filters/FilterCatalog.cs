namespace Overlens.Styles.Filters;

/// <summary>The filters that users can name.</summary>
internal static class FilterCatalog
{
    private static readonly OrderedDictionary<string, Func<FilterOptions, Filter>> All = new()
    {
        ["mean"] = _ => Filter.Of(new MeanFilter()),
        ["snn"] = _ => Filter.Of(new SnnFilter()),
        ["edges"] = options => Filter.Of(new EdgesFilter(options)),
        ["thicken"] = options => Filter.Of(new ThickenFilter(options)),
        ["toon"] = options => Filter.Of(new ToonFilter(options)),
        ["gooch"] = options => Filter.Of(new GoochFilter(options)),
        ["steady"] = options => Filter.Of(new SteadyFilter(options)),
        ["bilateral"] = options => Filter.Of(new BilateralFilter(options)),
        ["kuwahara"] = _ => Filter.Of(new KuwaharaFilter()),
        ["brush"] = _ => Filter.Of(new BrushFilter()),
        ["flatten"] = options => Filter.Of(new FlattenFilter(options)),
        ["ink"] = options => Filter.Of(new InkFilter(options)),
        ["quantize"] = options => Filter.Of(new QuantizeFilter(options)),
        ["hatch"] = options => Filter.Of(new HatchFilter(options)),
        ["halftone"] = options => Filter.Of(new HalftoneFilter(options)),
        ["paper"] = options => Filter.Of(new PaperFilter(options)),
    };

    public static IReadOnlyList<string> Names { get; } = [.. All.Keys];

    public static string? Find(string name) =>
        Names.FirstOrDefault(known => known.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));

    public static Filter Create(string name, FilterOptions options) => All[name](options);

    /// <summary>
    /// The passes of some steps, for pictures that are <paramref name="scale"/> times the size that they are meant for.
    /// </summary>
    public static Filter[] Passes(IReadOnlyList<FilterStep> steps, float scale)
    {
        // Enough for the longest list on 8K video, at the usual resolution of styles.
        const int MaxScaledPasses = 10 * FilterStep.MaxPasses;
        Filter[] passes =
        [
            .. from step in FilterStep.CheckTotal(steps)
               where step.Count > 0
               let filter = step.Create(scale)
               from pass in Enumerable.Repeat(filter, filter.Spreads
                   ? Math.Clamp((int)(step.Count * scale + 0.5f), 1, FilterStep.MaxPasses)
                   : step.Count)
               select pass,
        ];
        return passes.Length <= MaxScaledPasses ? passes : throw new InputException(
            $"Scaled to this picture, the style has {passes.Length} passes, and the most is {MaxScaledPasses}. "
            + "Raise its resolution.");
    }
}
