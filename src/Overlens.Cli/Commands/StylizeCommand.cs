using System.CommandLine;
using Overlens.Media;
using Overlens.Pipeline;
using Overlens.Scenes;
using Overlens.Styles;

namespace Overlens.Cli.Commands;

internal sealed class StylizeCommand : Command
{
    private readonly Option<string> _output = Common.Output("OUTPUT", "A video, an image, a folder, or - for Y4M.");

    public StylizeCommand()
        : base("stylize", Common.Describe(
            "Give plain footage a drawn look.", "stylize clip.mp4 --style cartoon -o out.mp4"))
    {
        Arguments.Add(Common.Input);
        this.AddOptions([_output, .. StyleOptions.All, Common.Independent, Common.FrameRate, RendererChoice.Kind]);
        SetAction(Run);
    }

    private void Run(ParseResult call)
    {
        List<string> files = [];
        Style style = call.LoadStyle(files)
            ?? throw new InputException("Say which look: --style, such as --style cartoon, or --filters LIST.");
        using MediaReader input = call.OpenInput();
        using RendererChoice drawing = RendererChoice.Open(call);
        using FrameSink output = MediaWriter.Create(call.GetRequiredValue(_output), input, [.. files]);
        using var augmenter =
            new Augmenter(null, new Scene(), call.TrackerOptions(), drawing.Renderer) { Style = style };
        using FrameSource frames = input.InColor();
        var summary = new RunSummary();
        Terminal.WithProgress("Stylizing", input.FrameCount, step => FramePipeline.RunInSteps(frames, frame =>
        {
            augmenter.Begin(frame, []);
            summary.Add([]);
            step();
        }, augmenter.Finish, output, Interruption.Token));
        output.Complete();
        summary.Report(input);
    }
}
