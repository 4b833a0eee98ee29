using System.CommandLine;
using Overlens.Calibration;
using Overlens.Media;

namespace Overlens.Cli.Commands;

internal sealed class DisplayPatternsCommand : Command
{
    private readonly Option<(int Width, int Height)?> _resolution =
        OptionValues.Resolution("The projector's own resolution.", required: true);
    private readonly Option<string> _output = Common.Output("FOLDER", "Where the numbered PNG files go.");

    public DisplayPatternsCommand()
        : base("patterns", Common.Describe(
            "Write the Gray-code patterns to show on a projector and photograph, in OpenCV's order.",
            "display patterns --resolution 1920x1080 -o patterns"))
    {
        Options.Add(_resolution);
        Options.Add(_output);
        SetAction(Run);
    }

    private void Run(ParseResult call)
    {
        ((int width, int height), string output) =
            (call.GetRequiredValue(_resolution)!.Value, call.GetRequiredValue(_output));
        var code = new GrayCode(width, height);
        Terminal.WithProgress(
            "Writing patterns", code.Count, step => PatternFolder.Save(code, output, step, Interruption.Token));
        Terminal.Say(
            $"Wrote {code.Count} patterns of {width}×{height} to {output}. "
            + "Show them pixel for pixel, and photograph each.");
    }
}
