using System.CommandLine;
using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Markers;
using Overlens.Media;
using Overlens.Media.Files;
using Overlens.Media.Pictures;
using Overlens.Tracking.Squares.Training;

namespace Overlens.Cli.Commands;

internal sealed class MarkerTrainCommand : Command
{
    /// <summary>ARToolKit reads patterns of this size unless it is told another.</summary>
    private const int UsualResolution = 16;

    /// <summary>A motif whose sides differ by more than this factor looks squeezed in a square.</summary>
    private const double MaxAspect = 1.05;

    private readonly Argument<string> _image = new("IMAGE")
    {
        Description = "The bare motif, or a drawing, scan or photo of the whole marker, about upright.",
    };

    private readonly Option<string> _output =
        Common.Output("FILE", "The pattern file to write, or - for standard output.");

    private readonly Option<string> _border = new("--border")
    {
        Description = "The frame's share of the marker's side at each end; 0.25 by default.",
        HelpName = "SHARE",
    };

    private readonly Option<int?> _resolution = OptionValues.Whole(
        "--resolution", ColorPattern.MinSide, ColorPattern.MaxSide,
        "The pattern's pixels along a side; 16 by default, as in ARToolKit.");

    private readonly Option<string> _subject = new Option<string>("--shows")
    {
        Description = "What the image shows. auto, the default, takes it for a marker if it finds a black frame.",
    }.OneOf("auto", "motif", "marker");

    public MarkerTrainCommand()
        : base("train", Common.Describe(
            "Turn a picture into a pattern file that Overlens and ARToolKit can track.",
            "marker train logo.png -o logo.patt"))
    {
        Arguments.Add(_image);
        this.AddOptions(_output, _border, _resolution, _subject);
        SetAction(Run);
    }

    private static void Explain(TrainedPattern trained, Frame picture, string name, double border)
    {
        if (trained.Square is { Corners: var corners } square)
        {
            Terminal.Say(
                $"{name} was taken as a whole marker, from its top left corner at ({corners[0].X:F0}, "
                + $"{corners[0].Y:F0}) to "
                    + $"({corners[2].X:F0}, {corners[2].Y:F0}). "
                    + "If all of the picture is the motif, add --shows motif.");
            if (Math.Abs(square.Border - border) > FramedSquare.BorderTolerance)
                Terminal.Warn(
                    $"The frame looks {square.Border:F2} of the side wide, but {border} was cut off. "
                    + $"If so, add --border {square.Border:F2}.");
        }
        else
        {
            Terminal.Say(
                $"{name} was taken as the bare motif; print it in a black frame that takes {border} of the "
                + "side at each end. "
                    + "If the picture has the frame already, add --shows marker.");
            if (Math.Max(picture.Width, picture.Height) > MaxAspect * Math.Min(picture.Width, picture.Height))
                Terminal.Warn(
                    $"The picture is {picture.Width}×{picture.Height} and was squeezed into a square. "
                    + "Print it that way, or crop it.");
        }

        if (trained.AlikeAfterDegrees is { } degrees)
            Terminal.Warn(
                $"The pattern looks alike when turned by {degrees}°, so its pose may spin. "
                + "Add a bold mark in one corner.");
    }

    /// <summary>
    /// Without an alpha that says nothing, which leaves room for the trainer's copies of a large photo.
    /// </summary>
    private static Frame Load(string path)
    {
        using Frame picture = ImageFile.Load(path);
        return picture.ConvertTo(Transparency.IsOpaque(picture) ? PixelFormat.Rgb24 : PixelFormat.Rgba);
    }

    private void Run(ParseResult call)
    {
        string image = call.GetRequiredValue(_image), output = call.GetRequiredValue(_output);
        double border = call.GetValue(_border) is { } share
            ? SpecParts.ParseBorder(share, "--border")
            : MarkerFamily.UsualBorder;
        TrainingSubject subject = Enum.Parse<TrainingSubject>(call.GetValue(_subject) ?? "auto", ignoreCase: true);
        using Frame picture = Load(image);
        using PendingFile? file = output == "-" ? null : new(output, image);
        TrainedPattern trained =
            PatternTrainer.Train(picture, image, call.GetValue(_resolution) ?? UsualResolution, border, subject);
        string text = PatternFile.Format(trained.Pattern);
        if (file is null)
            Console.Out.Write(text);
        else
            file.Write(text);
        file?.Commit();
        Explain(trained, picture, image, border);
    }
}
