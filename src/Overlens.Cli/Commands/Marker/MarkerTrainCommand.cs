using System.CommandLine;
using Overlens.Media;

namespace Overlens.Cli.Commands;

internal sealed class MarkerTrainCommand : Command
{
    /// <summary>ARToolKit reads patterns of this size unless it is told another.</summary>
    private const int UsualResolution = 16;

    /// <summary>The frame's usual share of the side.</summary>
    private const double UsualBorder = 0.25;

    private readonly Argument<string> _image = new("IMAGE")
    {
        Description = "The bare motif, or a drawing, scan or photo of the whole marker, about upright.",
    };

    private readonly Option<string> _output =
        Common.Output("FILE", "The pattern file to write, or - for standard output.");

    private readonly Option<double?> _border = new("--border")
    {
        Description = "The frame's share of the marker's side at each end; 0.25 by default.",
        HelpName = "SHARE",
        CustomParser = result => OptionValues.NumberOrNaN(result.Tokens[0].Value) is >= 0.02 and <= 0.45 and var share
            ? share
            : OptionValues.Refuse<double?>(
                result, "the frame's share of the side, from 0.02 to 0.45 (ARToolKit's ratio r is (1 - r) / 2)"),
    };

    private readonly Option<int?> _resolution = OptionValues.Whole(
        "--resolution", 4, 64, "The pattern's pixels along a side; 16 by default, as in ARToolKit.");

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

    private void Run(ParseResult call)
    {
        string image = call.GetRequiredValue(_image);
        double border = call.GetValue(_border) ?? UsualBorder;
        bool? hasFrame = call.GetValue(_subject) is null or "auto" ? null : call.GetValue(_subject) == "marker";

        using var file = new PendingFile(call.GetRequiredValue(_output), image);
        var trained = new PatternTraining(image, call.GetValue(_resolution) ?? UsualResolution, border, hasFrame);
        file.Write(trained.Text);
        file.Commit();

        Terminal.Say(trained.Corners is { TopLeft: var first, BottomRight: var last }
            ? $"{image} was taken as a whole marker, from its top left corner at ({first.X:F0}, {first.Y:F0}) to "
                + $"({last.X:F0}, {last.Y:F0}). If all of the picture is the motif, add --shows motif."
            : $"{image} was taken as the bare motif; print it in a black frame that takes {border} of the side at "
                + "each end. If the picture has the frame already, add --shows marker.");
        foreach (string warning in trained.Warnings)
            Terminal.Warn(warning);
    }
}
