using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Markers;
using Overlens.Media.Pictures;
using Overlens.Tracking.Squares.Training;
using static System.FormattableString;

namespace Overlens.Media;

/// <summary>A pattern file, for Overlens and ARToolKit, made from a drawing, a scan or a photo.</summary>
public sealed class PatternTraining
{
    /// <summary>A motif whose sides differ by more than this factor looks squeezed in a square.</summary>
    private const double MaxAspect = 1.05;

    /// <summary>Trains a pattern.</summary>
    /// <param name="image">The picture's file: the bare motif, or the whole marker about upright.</param>
    /// <param name="resolution">The pattern's pixels along a side, 4 to 64. ARToolKit expects 16.</param>
    /// <param name="border">The frame's share of the marker's side at each end, 0.02 to 0.45.</param>
    /// <param name="hasFrame">Whether the picture shows the whole marker; null to look for a black frame.</param>
    /// <exception cref="InputException">The picture can't be read, lacks its frame, or is blank.</exception>
    public PatternTraining(
        string image, int resolution = 16, double border = MarkerFamily.UsualBorder, bool? hasFrame = null)
    {
        if (resolution is < ColorPattern.MinSide or > ColorPattern.MaxSide)
            throw new ArgumentOutOfRangeException(nameof(resolution));
        if (border is not (>= SpecParts.MinBorder and <= SpecParts.MaxBorder))
            throw new ArgumentOutOfRangeException(nameof(border));

        using Frame picture = Load(image);
        TrainedPattern trained = PatternTrainer.Train(picture, image, resolution, border, hasFrame switch
        {
            null => TrainingSubject.Auto,
            true => TrainingSubject.Marker,
            false => TrainingSubject.Motif,
        });
        Text = PatternFile.Format(trained.Pattern);
        Corners = trained.Square?.Corners;
        Warnings = [.. Doubts(trained, picture, border)];
    }

    /// <summary>What goes into the <c>.patt</c> file.</summary>
    public string Text { get; }

    /// <summary>Where the marker is in the picture; null if all of the picture was taken as the motif.</summary>
    public Quad? Corners { get; }

    /// <summary>What may keep the pattern from being tracked well.</summary>
    public IReadOnlyList<string> Warnings { get; }

    private static IEnumerable<string> Doubts(TrainedPattern trained, Frame picture, double border)
    {
        if (trained.Square is { Border: var seen } && Math.Abs(seen - border) > FramedSquare.BorderTolerance)
        {
            yield return Invariant($"The frame looks {seen:F2} of the side wide, but {border} was cut off. ")
                + Invariant($"If so, add --border {seen:F2}.");
        }

        (int width, int height) = (picture.Width, picture.Height);
        if (trained.Square is null && Math.Max(width, height) > MaxAspect * Math.Min(width, height))
        {
            yield return $"The picture is {width}×{height} and was squeezed into a square. "
                + "Print it that way, or crop it.";
        }

        if (trained.AlikeAfterDegrees is { } degrees)
        {
            yield return $"The pattern looks alike when turned by {degrees}°, so its pose may spin. "
                + "Add a bold mark in one corner.";
        }
    }

    /// <summary>
    /// Without an alpha that says nothing, which leaves room for the trainer's copies of a large photo.
    /// </summary>
    private static Frame Load(string path)
    {
        using Frame picture = ImageFile.Load(path);
        return picture.ConvertTo(Transparency.IsOpaque(picture) ? PixelFormat.Rgb24 : PixelFormat.Rgba);
    }
}
