namespace Overlens.Styles.Filters;

/// <summary>The filters that users can name.</summary>
internal static class FilterCatalog
{
    private static readonly OrderedDictionary<string, Func<FilterOptions, Filter>> All = new()
    {
        ["mean"] = _ => new MeanFilter(),
        ["snn"] = _ => new SnnFilter(),
        ["edges"] = options => new EdgesFilter(options),
        ["thicken"] = options => new ThickenFilter(options),
        ["toon"] = options => new ToonFilter(options),
        ["gooch"] = options => new GoochFilter(options),
        ["steady"] = options => new SteadyFilter(options),
        ["bilateral"] = options => new BilateralFilter(options),
        ["kuwahara"] = _ => new KuwaharaFilter(),
        ["flatten"] = options => new FlattenFilter(options),
        ["ink"] = options => new InkFilter(options),
        ["quantize"] = options => new QuantizeFilter(options),
        ["hatch"] = options => new HatchFilter(options),
        ["halftone"] = options => new HalftoneFilter(options),
        ["paper"] = options => new PaperFilter(options),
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
