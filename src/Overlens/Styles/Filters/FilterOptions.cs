using System.Globalization;
using Overlens.Imaging;

namespace Overlens.Styles.Filters;

/// <summary>A step's options, as its filter asks for them. What the filter asks for is all that it takes.</summary>
internal sealed class FilterOptions(string filter, IReadOnlyDictionary<string, string> given, float scale)
{
    private readonly List<string> _asked = [];

    /// <summary>The options of a filter that another one uses.</summary>
    public static FilterOptions None => new("", new Dictionary<string, string>(), 1);

    public float Number(string name, float usual, float least, float most) =>
        Text(name) is { } text ? Number(name, text, least, most) : usual;

    /// <summary>A width, which grows with the picture but stays within its limits.</summary>
    public float Pixels(string name, float usual, float least, float most) =>
        Math.Clamp(Number(name, usual, least, most) * scale, least, most);

    public float[]? Numbers(string name, float least, float most) =>
        Text(name)?.Split('/').Select(text => Number(name, text, least, most)).ToArray();

    public Color Color(string name, Color usual) => Text(name) is { } text ? Color(name, text) : usual;

    public Color[]? Colors(string name) => Text(name)?.Split('/').Select(text => Color(name, text)).ToArray();

    /// <summary>The place of the given word among the choices, the first by default.</summary>
    public int Choice(string name, params string[] choices) => Text(name) is not { } text ? 0
        : Array.FindIndex(
            choices, choice => choice.Equals(text, StringComparison.OrdinalIgnoreCase)) is >= 0 and var index ? index
        : throw Wrong(name, text, string.Join(" or ", choices));

    public void RefuseUnused()
    {
        if (given.Keys.Except(_asked, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } unknown)
            throw new InputException(
                $"{filter} has no option '{unknown}'. "
                + $"It takes {(_asked.Count > 0 ? string.Join(", ", _asked) : "none")}.");
    }

    private string? Text(string name)
    {
        _asked.Add(name);
        return given.GetValueOrDefault(name);
    }

    private float Number(string name, string text, float least, float most) =>
        float.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out float value) && value >= least
            && value <= most
            ? value
            : throw Wrong(
                name, text,
                FormattableString.Invariant(
                    $"a number from {least} to {most}, with a decimal point and no decimal comma"));

    private Color Color(string name, string text) =>
        Imaging.Color.Parse(text) ?? throw Wrong(name, text, "a colour such as #ff8800");

    private InputException Wrong(string name, string text, string expected) =>
        new($"The {name} of {filter} must be {expected}, not '{text}'.");
}
