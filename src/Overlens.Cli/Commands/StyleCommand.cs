using System.CommandLine;
using Overlens.Formats;

namespace Overlens.Cli.Commands;

internal sealed class StyleCommand : Command
{
    public StyleCommand()
        : base("style", Common.Describe(
            "Print the file of a style that comes with Overlens, to start your own from.", "style cartoon > mine.json"))
    {
        var name = new Argument<string>("NAME") { Description = string.Join(", ", StyleFile.Names) };
        Arguments.Add(name);
        SetAction(call => Console.Write(StyleFile.Text(call.GetRequiredValue(name))
            ?? throw new InputException($"'{call.GetValue(name)}' is not a style. Use {name.Description}.")));
    }
}
