using Overlens.Imaging;
using Overlens.Media.Comics;
using Overlens.Media.Pictures;
using Overlens.Tracking;

namespace Overlens.Media;

/// <summary>
/// Lays out frames of a clip as a comic of up to 100 panels. <see cref="Times"/>, <see cref="Interval"/> or
/// <see cref="Panels"/> picks the frames; with none of them there are six.
/// </summary>
public sealed class ComicWriter
{
    /// <summary>
    /// Pixels: 4K, which is 350 to the inch across A3. A larger photo is reduced before it is styled.
    /// </summary>
    private const int LongestPanelSide = 4096;

    /// <summary>Raised for each frame that is read.</summary>
    public event EventHandler? FrameRead;

    /// <summary>Raised for each frame that has been tracked and drawn to become a panel.</summary>
    public event EventHandler? PanelMade;

    /// <summary>A panel at each of these times in seconds, in this order.</summary>
    public IReadOnlyList<double>? Times { get; init; }

    /// <summary>A panel every so many seconds, from the first frame on.</summary>
    public double? Interval { get; init; }

    /// <summary>So many panels, spread evenly.</summary>
    public int? Panels { get; init; }

    /// <summary>Panels a row; null to choose rows that fill the page.</summary>
    public int? Columns { get; init; }

    /// <summary>A0 to A5, Letter, Legal or Tabloid, in any letter case.</summary>
    public string Paper { get; init; } = "A4";

    /// <summary>A banner above the first row.</summary>
    public string? Title { get; init; }

    /// <summary>The speech bubbles and captions.</summary>
    public IReadOnlyList<Remark> Remarks { get; init; } = [];

    /// <summary>The seconds in a list such as <c>0.5,2,1:03.5</c>.</summary>
    /// <exception cref="InputException">A part is no time, or there are too many.</exception>
    public static IReadOnlyList<double> ParseTimes(string list) => TimesPicker.Parse(list);

    /// <summary>Reads the input and writes the comic. Committing the file is left to the caller.</summary>
    /// <param name="input">The clip.</param>
    /// <param name="augmenter">
    /// Draws the scene and the style. Make it with <see cref="TrackerOptions.Independent"/>, since the frames lie far
    /// apart.
    /// </param>
    /// <param name="file">A PDF, which continues on further pages, or a PNG, which grows taller.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InputException">The clip is too short, a text has no room, or a setting is wrong.</exception>
    public (int Panels, int Pages) Write(
        MediaReader input, Augmenter augmenter, PendingFile file, CancellationToken cancellation = default)
    {
        if (Columns is < 1 or > PanelLayout.MostColumns || Remarks.Any(remark => remark.Panel < 1))
            throw new InputException($"A comic has 1 to {PanelLayout.MostColumns} columns, and panels from number 1.");
        FramePicker picker = Picker(input);
        var comic = new Comic(Printing.Paper.FromName(Paper), Columns, Title, Remarks);
        var output = new ComicFile(file, comic);

        // A folder's later pictures may have other shapes than its first, so its layout can't be foreseen.
        (int count, bool exact) = picker.Plan(input);
        comic.CheckPanelNumbers(count);
        if (exact && (input.IsStill || input is not PictureReader))
            output.Rehearse(count, input.Clip.PixelAspect.Value * input.Width / input.Height);

        IReadOnlyList<Panel> panels = picker.Pick(input, Develop, () =>
        {
            cancellation.ThrowIfCancellationRequested();
            FrameRead?.Invoke(this, EventArgs.Empty);
        });
        return (panels.Count, output.Write(panels, cancellation));

        Panel Develop(Frame frame)
        {
            cancellation.ThrowIfCancellationRequested();
            ReadOnlySpan<Marker> markers = augmenter.Tracker.Track(frame);
            using Frame copy = Math.Max(frame.Width, frame.Height) > LongestPanelSide
                ? Reduction.Of(frame, LongestPanelSide)
                : frame.ConvertTo(frame.Format == PixelFormat.Rgba ? PixelFormat.Rgba : PixelFormat.Rgb24);
            var panel = Panel.Of(augmenter.Process(copy, markers));
            PanelMade?.Invoke(this, EventArgs.Empty);
            return panel;
        }
    }

    private FramePicker Picker(MediaReader input) => (Times, Interval, Panels) switch
    {
        ({ Count: >= 1 and <= FramePicker.MostPanels }, null, null) when Times.All(time => time >= 0) =>
            new TimesPicker([.. Times]),
        (null, > 0 and < double.PositiveInfinity, null) => new IntervalPicker(Interval.Value),
        (null, null, null or (>= 1 and <= FramePicker.MostPanels)) => new SpreadPicker(Panels, input.Reopen),
        _ => throw new InputException(
            $"Pick 1 to {FramePicker.MostPanels} frames, either by times from 0, by an interval or by their number."),
    };
}
