using System.CommandLine;
using System.Text.RegularExpressions;
using Overlens.Cli.Commands;

namespace Overlens.Tests.Cli;

/// <summary>What the help and the manual tell users to type is a call that the command takes.</summary>
public partial class ExampleTests
{
    private static readonly OverlensCommand Root = new();

    [Fact]
    public void EveryHelpHasAnExampleOfItsOwnCommand() => Assert.All(WithDescendants(Root), command =>
    {
        string example = Assert.Single(
            command.Description!.Split('\n'), line => line.StartsWith("Example: ", StringComparison.Ordinal));
        Assert.Contains(
            Parse(Call().Match(example["Example: ".Length..])).CommandResult.Command, WithDescendants(command));
    });

    [Fact]
    public void TheManualsCommandsParse()
    {
        Match[] calls =
            [.. ManualTests.Pages.SelectMany(page => Call().Matches(File.ReadAllText(page).Replace("\\\n", "")))];
        Assert.True(calls.Length > 30);
        Assert.All(calls, call => Parse(call));
    }

    private static ParseResult Parse(Match call)
    {
        Assert.True(call.Success);
        ParseResult result = Root.Parse(call.Groups[1].Value.Replace('\'', '"'));
        Assert.True(result.Errors.Count == 0, $"{call}: {string.Join(' ', result.Errors)}");
        return result;
    }

    private static IEnumerable<Command> WithDescendants(Command command) =>
        command.Subcommands.SelectMany(WithDescendants).Prepend(command);

    /// <summary>A line's arguments, up to a comment, a pipe or a redirection.</summary>
    [GeneratedRegex(@"^(?:overlens|\./run\.sh) (.*?)(?= +[#|>] |$)", RegexOptions.Multiline)]
    private static partial Regex Call();
}
