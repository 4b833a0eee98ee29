using System.Globalization;
using Overlens.Styles.Filters;

namespace Overlens.Styles;

/// <summary>A video filter by name, with its count of passes and its options.</summary>
public sealed class FilterStep
{
    /// <summary>The most passes of one step, and of all steps of a list together.</summary>
    internal const int MaxPasses = 200;

    /// <summary>Creates a step.</summary>
    /// <param name="name">One of <see cref="Names"/>, in any letter case.</param>
    /// <param name="count">How many times it runs, from 0.</param>
    /// <param name="options">
    /// Values as text: numbers, words, or colours such as <c>#ff8800</c>; lists joined by slashes.
    /// </param>
    /// <exception cref="InputException">The filter, the count or an option is wrong.</exception>
    public FilterStep(string name, int count = 1, IReadOnlyDictionary<string, string>? options = null)
    {
        Name = FilterCatalog.Find(name)
            ?? throw new InputException($"'{name}' is not a filter. Use {string.Join(", ", Names)}.");
        Count = count is >= 0 and <= MaxPasses
            ? count
            : throw BadCount(Name, count.ToString(CultureInfo.InvariantCulture));
        Options = new Dictionary<string, string>(
            options ?? new Dictionary<string, string>(), StringComparer.OrdinalIgnoreCase);
        Create(1);
    }

    /// <summary>The filters' names.</summary>
    public static IReadOnlyList<string> Names => FilterCatalog.Names;

    /// <summary>The filter's name.</summary>
    public string Name { get; }

    /// <summary>How many times it runs.</summary>
    public int Count { get; }

    /// <summary>Its options.</summary>
    public IReadOnlyDictionary<string, string> Options { get; }

    /// <summary>Reads a list such as <c>snn:10,mean:2,edges:ground=white</c>.</summary>
    /// <exception cref="InputException">A filter, a count or an option is wrong.</exception>
    public static IReadOnlyList<FilterStep> ParseList(string list) => CheckTotal([.. list.Split(',').Select(Parse)]);

    /// <summary>Nor may there be more steps than that, though they are turned off.</summary>
    internal static IReadOnlyList<FilterStep> CheckTotal(IReadOnlyList<FilterStep> steps) =>
        Math.Max(steps.Sum(step => step.Count), steps.Count) is > MaxPasses and var total
        ? throw new InputException(
            $"The filters add up to {total} passes, and the most is {MaxPasses}. Lower the counts.")
        : steps;

    /// <summary>
    /// The filter for pictures that are <paramref name="scale"/> times the size that its widths are meant for.
    /// </summary>
    internal Filter Create(float scale)
    {
        var options = new FilterOptions(Name, Options, scale);
        Filter filter = FilterCatalog.Create(Name, options);
        options.RefuseUnused();
        return filter;
    }

    private static FilterStep Parse(string text)
    {
        if (text is [>= '0' and <= '9', ..])
            throw new InputException(
                $"'{text}' is not a filter. If it follows a decimal comma, write a point in its place.");

        string[] parts = text.Split(':', StringSplitOptions.TrimEntries);
        Dictionary<string, string> options = new(StringComparer.OrdinalIgnoreCase);
        int count = 1;
        foreach ((int index, string part) in parts.Index().Skip(1))
        {
            if (part.Split('=', 2, StringSplitOptions.TrimEntries) is [var key, var value])
                options[key] = value;
            else if (index > 1 || !int.TryParse(part, CultureInfo.InvariantCulture, out count))
                throw BadCount(parts[0], part);
        }

        return new(parts[0], count, options);
    }

    private static InputException BadCount(string name, string count) =>
        new($"'{count}' is not a count of passes for {name}. Give a whole number from 0 to {MaxPasses}.");
}
