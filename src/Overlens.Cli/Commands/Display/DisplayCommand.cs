using System.CommandLine;

namespace Overlens.Cli.Commands;

internal sealed class DisplayCommand : Command
{
    public DisplayCommand()
        : base("display", Common.Describe(
            "Turn a room and its projectors into one immersive display.",
            "display patterns --resolution 1920x1080 -o patterns"))
    {
        Subcommands.Add(new DisplayPatternsCommand());
        Subcommands.Add(new DisplayCalibrateCommand());
        Subcommands.Add(new DisplayExportCommand());
        Subcommands.Add(new RenderCommand());
        Subcommands.Add(new CaptureCommand());
        Subcommands.Add(new ShowCommand());
    }
}
