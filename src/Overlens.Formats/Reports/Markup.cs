using System.Globalization;
using System.Net;

namespace Overlens.Formats;

/// <summary>A piece of HTML or SVG. Text gets into one only by way of <see cref="Of"/>, which escapes it.</summary>
internal sealed class Markup
{
    private readonly string _html;

    private Markup(string html) => _html = html;

    /// <summary>The literal parts are markup. What fills the holes is text, unless it is markup already.</summary>
    public static Markup Of(FormattableString template) => new(string.Format(
        CultureInfo.InvariantCulture,
        template.Format,
        [.. template.GetArguments()
            .Select(value => value is Markup or double or int ? value : WebUtility.HtmlEncode(value?.ToString()))]));

    public static Markup Join(IEnumerable<Markup> parts) => new(string.Concat(parts));

    /// <summary>A file that is built into the program.</summary>
    public static Markup Resource(string name)
    {
        using var reader = new StreamReader(typeof(Markup).Assembly.GetManifestResourceStream(name)!);
        return new(reader.ReadToEnd());
    }

    public override string ToString() => _html;
}
