using System.CommandLine;
using System.CommandLine.Parsing;

namespace Overlens.Cli;

/// <summary>What is said about arguments that don't parse.</summary>
internal static class WrongCall
{
    public static string Explain(ParseResult call)
    {
        IEnumerable<string> path =
            call.Tokens.TakeWhile(token => token.Type == TokenType.Command).Select(token => token.Value + " ");
        string cause = Misspelling(call) ?? string.Join(' ', call.Errors.Select(error => error.Message).Distinct());
        string hint = call.Tokens.FirstOrDefault(token => token.Value is ['-', _, ..] && Path.Exists(token.Value))
            is { Value: var name } ? $" For the file {name}, write ./{name}." : "";
        return $"{cause}{hint} See 'overlens {string.Concat(path)}--help'.";
    }

    /// <summary>The parser's other complaints follow from a misspelt name, so it is said alone.</summary>
    private static string? Misspelling(ParseResult call)
    {
        Command command = call.CommandResult.Command;
        string[] names = [.. command.Subcommands.Select(one => one.Name), .. command.Options.Select(one => one.Name)];

        // An unknown option ahead of the input is taken for the input.
        IEnumerable<string> unknown =
            call.CommandResult.Tokens.Select(token => token.Value).Where(word => word is ['-', '-', ..]);
        return unknown.Concat(call.UnmatchedTokens).FirstOrDefault() is { } typed
            && Spelling.Nearest(typed, names) is { } meant
                ? $"'{typed}' is not known here. Did you mean '{meant}'?"
                : null;
    }
}
