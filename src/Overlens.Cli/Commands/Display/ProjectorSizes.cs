using Overlens.Calibration;
using Overlens.Displays;

namespace Overlens.Cli.Commands;

/// <summary>What repeated --resolution options say: WxH for all projectors, and NAME=WxH for one.</summary>
internal sealed class ProjectorSizes
{
    private const string All = "";

    private readonly Dictionary<string, GrayCode> _codes = new(Display.NameComparer);

    public ProjectorSizes(IEnumerable<string> values)
    {
        foreach (string value in values)
        {
            int split = value.LastIndexOf('=');
            string name = split < 0 ? All : value[..split];
            (int width, int height) = OptionValues.ParseSize(value[(split + 1)..])
                ?? throw new InputException(
                    $"--resolution takes a size such as 1920x1080 or front=1920x1080, not '{value}'.");
            if (!_codes.TryAdd(name, new(width, height)))
                throw new InputException(
                    $"--resolution is given twice for {(name == All ? "all projectors" : name)}. "
                    + "Name the one that differs: NAME=WxH.");
        }
    }

    /// <summary>The projectors that have a size of their own.</summary>
    public string[] Named => [.. _codes.Keys.Where(name => name != All)];

    /// <summary>
    /// Each projector's patterns. A name that is none of theirs is refused, since it is probably misspelt.
    /// </summary>
    public Dictionary<string, GrayCode> Of(IReadOnlyList<string> projectors)
    {
        if (Named.Except(projectors, _codes.Comparer).FirstOrDefault() is { } unknown)
            throw new InputException(
                $"--resolution names {unknown}, which is not among the projectors: {string.Join(", ", projectors)}.");
        return projectors.ToDictionary(name => name, name =>
            _codes.GetValueOrDefault(name) ?? _codes.GetValueOrDefault(All)
            ?? throw new InputException($"Projector {name} has no resolution. Add --resolution {name}=WxH."));
    }
}
