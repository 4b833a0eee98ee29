using System.CommandLine;

namespace Overlens.Cli.Commands;

internal sealed class OverlensCommand : RootCommand
{
    public OverlensCommand()
        : base(Common.Describe("Puts virtual things into real pictures through the real lens.", "demo"))
    {
        Options.Add(Common.Verbose);
        Options.Add(Common.Threads);
        Command[] commands =
        [
            new DemoCommand(), new TrackCommand(), new AugmentCommand(), new StylizeCommand(), new ComicCommand(),
            new MarkerCommand(), new SceneCommand(), new StyleCommand(), new CalibrateCommand(), new UndistortCommand(),
            new DisplayCommand(), new LiveCommand(), new WebCommand(), new DoctorCommand(),
        ];
        foreach (Command command in commands)
            Subcommands.Add(command);
    }
}
