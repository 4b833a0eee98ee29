using Overlens.Imaging;
using Overlens.Styles;
using Overlens.Styles.Filters;

namespace Overlens.Rendering;

/// <summary>A renderer's two lists of passes, made again when the style or the frames' size changes.</summary>
/// <param name="create">
/// Makes what runs some passes on frames of a width and a height, given a way to get their paper.
/// </param>
internal sealed class StyleChains<TChain>(Func<Filter[], int, int, Func<Frame>, TChain> create) : IDisposable
    where TChain : class, IDisposable
{
    private Style? _style;
    private (int Width, int Height) _size;

    /// <summary>Null if nothing runs before the objects are drawn.</summary>
    public TChain? Before { get; private set; }

    /// <summary>Null if nothing runs after.</summary>
    public TChain? After { get; private set; }

    public void Prepare(Style? style, int width, int height)
    {
        if (ReferenceEquals(style, _style) && _size == (width, height))
            return;
        Dispose();
        if (style is not null)
            (Before, After) = (Create(style, style.Before, width, height), Create(style, style.After, width, height));
        (_style, _size) = (style, (width, height));
    }

    public void Dispose()
    {
        Before?.Dispose();
        After?.Dispose();
        (Before, After, _style) = (null, null, null);
    }

    private TChain? Create(Style style, IReadOnlyList<FilterStep> steps, int width, int height) =>
        FilterCatalog.Passes(steps, style.ScaleFor(width, height)) is [_, ..] passes
            ? create(passes, width, height, () => PaperSheet.For(style, width, height))
            : null;
}
