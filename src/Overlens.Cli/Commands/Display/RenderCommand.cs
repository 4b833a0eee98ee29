using System.CommandLine;
using Overlens.Displays;
using Overlens.Media;

namespace Overlens.Cli.Commands;

internal sealed class RenderCommand : Command
{
    private readonly Argument<string> _folder =
        new("FOLDER") { Description = "The display, as display calibrate wrote it." };
    private readonly Option<string> _output = Common.Output("FOLDER", "Where each projector's picture or video goes.");
    private readonly Option<bool> _preview =
        new("--preview")
        {
            Description = "Also write what the viewer would see in the room, corrected and uncorrected.",
        };

    public RenderCommand()
        : base("render", Common.Describe(
            "Warp and blend a picture, a video or a scene for each projector.",
                "display render room --content panorama.jpg --eye 0,0,1.5 --preview -o frames"))
    {
        Arguments.Add(_folder);
        this.AddOptions([.. ContentOptions.All, _preview, _output]);
        SetAction(Run);
    }

    private void Run(ParseResult call)
    {
        (string path, string output) = (call.GetRequiredValue(_folder), call.GetRequiredValue(_output));
        using DisplaySource source = ContentOptions.OpenContent(call);
        Display display = DisplayFolder.Load(path);
        using var files = new ProjectorFiles(display, source, output, call.GetValue(_preview))
        {
            Threads = call.GetValue(Common.Threads),
        };
        using DisplayRendererChoice choice = ContentOptions.OpenRenderer(call, display);
        Terminal.WithProgress(
            "Rendering", source.FrameCount, step => files.Render(choice.Renderer, step, Interruption.Token));
        foreach (string warning in source.Warnings)
            Terminal.Warn(warning);
        Terminal.Say($"Wrote {string.Join(", ", files.Names)} to {output}.");
    }
}
