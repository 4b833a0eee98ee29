using Overlens.Imaging;
using Overlens.Styles;

namespace Overlens.Desktop;

/// <summary>Four colours from light to dark, for the toon and Gooch ramps of video and objects alike.</summary>
internal sealed record Palette(string Name, int Light, int First, int Second, int Dark)
{
    /// <summary>
    /// The share of a thing's own colour in a Gooch ramp: less than usual, so that the palette shows.
    /// </summary>
    private const float Own = 0.25f;

    /// <summary>The cosines to the light at which an object's bands change, as in the toon style.</summary>
    private static readonly float[] Bands = [0.85f, 0.5f, 0.1f];

    public static IReadOnlyList<Palette> All { get; } =
    [
        new("sea", 0xe8fbff, 0x5cc8d7, 0x1f6f9c, 0x0b2040),
        new("forest", 0xf4f7d4, 0x9cc65a, 0x3f7a45, 0x14291f),
        new("rose", 0xffeef0, 0xf78fa7, 0xa83a72, 0x351238),
        new("sepia", 0xfaf0dc, 0xcfa878, 0x805a3a, 0x2a1a10),
        new("grey", 0xf4f4f4, 0xb0b0b0, 0x606060, 0x141414),
    ];

    /// <summary>The step in these colours, if it is a ramp.</summary>
    public FilterStep Recolor(FilterStep step) => step.Name switch
    {
        "toon" => FilterStep.ParseList(
            $"toon:bands=0.72/0.48/0.22:colors=#{Light:x6}/#{First:x6}/#{Second:x6}/#{Dark:x6}")[0],
        "gooch" =>
            FilterStep.ParseList(FormattableString.Invariant($"gooch:cool=#{Dark:x6}:warm=#{First:x6}:own={Own}"))[0],
        _ => step,
    };

    public Paint? Recolor(Paint? paint) => paint switch
    {
        ToonPaint => new ToonPaint
        {
            Bands = [.. Bands.Zip([Light, First, Second], (above, rgb) => new ToonBand(above, Color.FromRgb(rgb)))],
            Shade = new(0, Color.FromRgb(Dark)),
        },
        GoochPaint => new GoochPaint { Cool = Color.FromRgb(Dark), Warm = Color.FromRgb(First), Own = Own },
        _ => null,
    };
}
