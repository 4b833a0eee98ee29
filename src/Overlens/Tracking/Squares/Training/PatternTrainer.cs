using System.Numerics;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Markers;

namespace Overlens.Tracking.Squares.Training;

/// <summary>What a picture to train from shows.</summary>
internal enum TrainingSubject
{
    /// <summary>A whole marker if one is found in it, and else a motif.</summary>
    Auto,

    /// <summary>Just what goes inside the frame.</summary>
    Motif,

    /// <summary>A marker with its frame, somewhere in the picture.</summary>
    Marker,
}

/// <summary>A pattern, and how it came about.</summary>
/// <param name="Pattern">The picture inside the frame.</param>
/// <param name="Square">The marker that it was cut from; null if the whole picture was taken as the motif.</param>
/// <param name="AlikeAfterDegrees">The least turn, 90 or 180, after which it looks much the same; null if none.</param>
internal sealed record TrainedPattern(ColorPattern Pattern, FramedSquare? Square, int? AlikeAfterDegrees);

/// <summary>Makes a pattern from a drawing, a scan or a photo.</summary>
internal static class PatternTrainer
{
    /// <summary>Grey levels, as a standard deviation: a fainter pattern drowns in a camera's noise.</summary>
    private const double MinContrast = 6;

    /// <summary>A turned pattern that correlates this well with itself can win in a blurred or small view.</summary>
    private const double AlikeCorrelation = 0.85;

    /// <summary>Samples along a pattern's pixel. More change its mean by less than a grey level.</summary>
    private const int MinSamples = 4, MaxSamples = 64;

    /// <param name="picture">What to train from. What is transparent counts as white paper.</param>
    /// <param name="name">The picture's name, for messages.</param>
    /// <param name="side">The pattern's pixels along a side.</param>
    /// <param name="border">The frame's share of a whole marker's side.</param>
    /// <param name="subject">What the picture shows.</param>
    /// <exception cref="InputException">
    /// There is no marker though there must be one, or the pattern is blank.
    /// </exception>
    public static TrainedPattern Train(Frame picture, string name, int side, double border, TrainingSubject subject)
    {
        using Frame color = OnPaper(picture);
        FramedSquare? square = subject == TrainingSubject.Motif ? null : FramedSquare.Find(color, border);
        if (square is null && subject == TrainingSubject.Marker)
        {
            throw new InputException($"No black frame with a picture in it was found in {name}. "
                + "Show the whole marker, large and sharp, on a light ground.");
        }

        double inner = 1 - 2 * border;
        ColorPattern pattern = Resample(color, side, square is null
            ? (u, v) => new(u * color.Width - 0.5, v * color.Height - 0.5)
            : (u, v) => square.Pixel(border + u * inner, border + v * inner));
        byte[] gray = pattern.Gray();
        double mean = gray.Average(value => value);
        if (Math.Sqrt(gray.Average(value => (value - mean) * (value - mean))) < MinContrast)
        {
            throw new InputException(
                $"The pattern in {name} is blank: at {side}×{side} pixels it is about equally bright all over. "
                    + "Use a bold motif with dark and light parts.");
        }

        float[][] turned = new PatternFamily(name, side, gray, border).Templates;
        bool IsAlike(int turns) => turned[0].Zip(turned[turns], (a, b) => a * b).Sum() >= AlikeCorrelation;
        return new(pattern, square, IsAlike(1) ? 90 : IsAlike(2) ? 180 : null);
    }

    private static Frame OnPaper(Frame picture)
    {
        Frame color = picture.ConvertTo(PixelFormat.Bgra);
        Span<byte> bytes = color.Packed.Span;
        for (int i = 0; i < bytes.Length; i += 4)
        {
            for (int channel = 0; channel < ColorPattern.Channels; channel++)
                bytes[i + channel] = (byte)(255 - (255 - bytes[i + channel]) * bytes[i + 3] / 255);
            bytes[i + 3] = 255;
        }

        return color;
    }

    /// <summary>
    /// The mean colour of each cell of a grid, which <paramref name="pixelAt"/> lays on the picture from (0, 0) to (1,
    /// 1).
    /// </summary>
    private static ColorPattern Resample(Frame color, int side, Func<double, double, Vec2> pixelAt)
    {
        double diagonal = (pixelAt(1, 1) - pixelAt(0, 0)).Length;
        int samples = Math.Clamp((int)(2 * diagonal / side), MinSamples, MaxSamples), cells = side * side;
        byte[] planes = new byte[ColorPattern.Channels * cells];
        for (int cell = 0; cell < cells; cell++)
        {
            Vector3 sum = default;
            for (int i = 0; i < samples * samples; i++)
            {
                Vec2 p = pixelAt(
                    (cell % side + (i % samples + 0.5) / samples) / side,
                    (cell / side + (i / samples + 0.5) / samples) / side);
                Span<byte> row = color.Row(Math.Clamp((int)(p.Y + 0.5), 0, color.Height - 1));
                int at = 4 * Math.Clamp((int)(p.X + 0.5), 0, color.Width - 1);
                sum += new Vector3(row[at], row[at + 1], row[at + 2]);
            }

            for (int channel = 0; channel < ColorPattern.Channels; channel++)
                planes[channel * cells + cell] = (byte)(sum[channel] / (samples * samples) + 0.5f);
        }

        return new(side, planes);
    }
}
