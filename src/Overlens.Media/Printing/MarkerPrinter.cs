using Overlens.Calibration;
using Overlens.Calibration.Targets;
using Overlens.Markers;
using Overlens.Media.Printing;

namespace Overlens.Media;

/// <summary>Makes files from which markers print at their true size.</summary>
public static class MarkerPrinter
{
    /// <summary>Pixels an inch: from a coarse screen's to a film recorder's.</summary>
    private const double LeastDpi = 30, GreatestDpi = 10_000;

    /// <summary>
    /// Writes markers with their margins, labels and cut marks, and a ruler on each page. A flat board is one piece
    /// with its markers in place; of any other board the markers come one by one.
    /// </summary>
    /// <param name="markers">A family or a board.</param>
    /// <param name="path">A PDF of as many pages as are needed, or an SVG or a PNG of one, by its extension.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <exception cref="InputException">
    /// An option is wrong, the markers don't fit, or the path can't be written.
    /// </exception>
    public static void Save(Trackable markers, string path, PrintOptions? options = null) =>
        LayOut(markers, options ?? new()).Save(path);

    /// <summary>Writes a calibration target on one page, with its spec for a label and a ruler.</summary>
    /// <param name="target">The target.</param>
    /// <param name="path">A PDF, an SVG or a PNG, by its extension.</param>
    /// <param name="options">The paper and the resolution; null for the defaults.</param>
    /// <exception cref="InputException">
    /// An option is wrong, the target doesn't fit, or the path can't be written.
    /// </exception>
    public static void SaveTarget(Target target, string path, PrintOptions? options = null) =>
        LayOut(target, options ?? new()).Save(path);

    /// <summary>As <see cref="Save"/>, into a file that the caller commits.</summary>
    /// <exception cref="InputException">An option or the file's kind is wrong, or the markers don't fit.</exception>
    public static Printout Write(
        Trackable markers, PendingFile file, PrintOptions options, CancellationToken cancellation = default) =>
        LayOut(markers, options).Write(file, cancellation);

    /// <summary>As <see cref="SaveTarget"/>, into a file that the caller commits.</summary>
    /// <exception cref="InputException">An option or the file's kind is wrong, or the target doesn't fit.</exception>
    public static Printout WriteTarget(
        Target target, PendingFile file, PrintOptions options, CancellationToken cancellation = default) =>
        LayOut(target, options).Write(file, cancellation);

    internal static SheetFile LayOut(Trackable markers, PrintOptions options)
    {
        (Paper? paper, double resolution) = Medium(options);
        var print = MarkerPieces.Of(markers, options);
        return new(markers.Name, print.Pieces, paper, print.Smallest.WholePixelResolution(resolution, print.Square));
    }

    internal static SheetFile LayOut(Target target, PrintOptions options)
    {
        if (target is AprilGridTarget tags)
            return LayOut(tags.Grid.ToBoard(target.Name.Trim().ToLowerInvariant()), options);
        (Paper? paper, double resolution) = Medium(options);
        if (options.Ids is not null)
            throw new InputException($"{target} is a calibration target, which is printed whole. Leave the ids out.");
        if (options.Inverted)
            throw new InputException(
                $"{target} is a calibration target, which must be black on white. Don't invert it.");
        return new(
            target.ToString(), [TargetPiece.Draw(target)], paper, TargetPiece.WholePixelResolution(target, resolution));
    }

    /// <summary>The paper, and the pixels a millimetre.</summary>
    private static (Paper? Paper, double Resolution) Medium(PrintOptions options) =>
        options.Dpi is >= LeastDpi and <= GreatestDpi
            ? (options.Paper is null ? null : Paper.FromName(options.Paper), options.Dpi / Sheet.MillimetresPerInch)
            : throw new InputException(FormattableString.Invariant(
                $"A resolution of {options.Dpi} dpi can't be printed. Give one from {LeastDpi} to {GreatestDpi}."));
}
