using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace Overlens.Cli.Commands;

/// <summary>The option that says which output of the desktop each projector is on.</summary>
internal static class OutputOptions
{
    public static Option<(string Name, int Number)[]> Outputs { get; } = new("--output")
    {
        HelpName = "NAME=N",
        Description = "A projector's name and the number of its output, as 'display capture --list' has it. "
            + "Give it once for each projector.",
        CustomParser = ParseOutputs,
    };

    private static (string Name, int Number)[] ParseOutputs(ArgumentResult result)
    {
        List<(string Name, int Number)> outputs = [];
        foreach (string text in result.Tokens.Select(token => token.Value))
        {
            int sign = text.LastIndexOf('=');
            if (sign < 0
                || !int.TryParse(
                    text.AsSpan(sign + 1), NumberStyles.None, CultureInfo.InvariantCulture, out int number))
                result.AddError(
                    $"--output takes a projector's name and an output's number, such as front=1, not '{text}'.");
            else if (outputs.Exists(other => other.Number == number))
                result.AddError($"Output {number} is given twice. Each projector needs its own.");
            else
                outputs.Add((text[..sign], number));
        }

        if (Displays.Display.FaultInNames(outputs.Select(output => output.Name)) is { } fault)
            result.AddError($"--output: {fault}");
        return [.. outputs];
    }
}
