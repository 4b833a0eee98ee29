using Overlens.Tracking;

namespace Overlens.Media;

/// <summary>What <see cref="MarkerPrinter"/> prints, and on what.</summary>
public sealed record PrintOptions
{
    /// <summary>
    /// The markers of a family, in order and as often as they are listed; null for id 0, and for a board.
    /// </summary>
    public IReadOnlyList<int>? Ids { get; init; }

    /// <summary>
    /// The side in metres of the square that is tracked: the black square, or AprilTag's width at border. A board
    /// knows its own.
    /// </summary>
    public double Size { get; init; } = MarkerTarget.DefaultSize;

    /// <summary>The sizes, by id, of the markers that have another than <see cref="Size"/>.</summary>
    public IReadOnlyDictionary<int, double>? Sizes { get; init; }

    /// <summary>
    /// A0 to A5, Letter, Legal or Tabloid, in any letter case. Without it a PDF is on A4, or larger if it must be,
    /// and an SVG or a PNG is as large as its markers need.
    /// </summary>
    public string? Paper { get; init; }

    /// <summary>A PNG's pixels an inch. It gets a resolution near this at which the cells are whole pixels.</summary>
    public double Dpi { get; init; } = 300;

    /// <summary>Prints white on black, for <see cref="TrackerOptions.WhiteOnBlack"/>.</summary>
    public bool Inverted { get; init; }
}

/// <summary>What <see cref="MarkerPrinter"/> wrote.</summary>
/// <param name="Pages">The number of pages.</param>
/// <param name="Paper">The paper's name, or null for a page that is made to measure.</param>
/// <param name="Width">A page's width in metres.</param>
/// <param name="Height">Its height in metres.</param>
/// <param name="Dpi">The pixels an inch at which a PNG is true to size; null for other files.</param>
public sealed record Printout(int Pages, string? Paper, double Width, double Height, double? Dpi);
