using System.CommandLine;

namespace Overlens.Cli.Commands;

internal sealed class MarkerCommand : Command
{
    public MarkerCommand()
        : base("marker", Common.Describe(
            "Make markers, check pictures, and measure where they stand.",
                "marker print DICT_6X6_250 --ids 0-5 --size 80mm -o markers.pdf"))
    {
        Subcommands.Add(new MarkerPrintCommand());
        Subcommands.Add(new MarkerCheckCommand());
        Subcommands.Add(new MarkerMapCommand());
        Subcommands.Add(new MarkerTrainCommand());
    }
}
