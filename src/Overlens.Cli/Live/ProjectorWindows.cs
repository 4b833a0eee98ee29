using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Overlens.Desktop;
using Overlens.Displays;

namespace Overlens.Cli;

/// <summary>
/// A window for each projector. Open them before a renderer, whose context then shares their video driver.
/// </summary>
internal sealed class ProjectorWindows : IDisposable
{
    private readonly WindowSystem _system = new();
    private readonly List<ProjectorWindow> _windows = [];

    public static Option<(string Name, int Number)[]> Outputs { get; } = new("--output")
    {
        HelpName = "NAME=N",
        Description = "A projector's name and the number of its output, as 'display capture --list' has it. "
            + "Give it once for each projector.",
        CustomParser = ParseOutputs,
    };

    public IReadOnlyList<ProjectorWindow> All => _windows;

    public IReadOnlyList<Output> ListOutputs() => _system.ListOutputs();

    /// <summary>Covers an output with black.</summary>
    /// <param name="name">The projector.</param>
    /// <param name="number">Its output.</param>
    /// <param name="size">The size that the output must have, if any.</param>
    public void AddFullScreen(string name, int number, (int Width, int Height)? size = null)
    {
        IReadOnlyList<Output> outputs = ListOutputs();
        Output output = outputs.ElementAtOrDefault(number) ?? throw new InputException(
            $"There is no output {number} for {name}. "
            + $"Extend the desktop to the projector, or choose from: {string.Join("; ", outputs)}.");
        if (size is var (width, height) && size != (output.Width, output.Height))
        {
            throw new InputException(
                $"{name} was calibrated at {width}×{height}, but output {number} is {output.Width}×{output.Height}. "
                + "Set the output to that size, or try the display with --windowed.");
        }

        _windows.Add(
            new(name, (output.Width, output.Height), Window.FullScreen(
                Title(name), output, paced: _windows.Count == 0)));
        if (_windows[^1].Window.Size is var got && got != (output.Width, output.Height))
        {
            throw new InputException(
                $"The window on output {number} has {got.Width}×{got.Height} pixels and the output "
                + $"{output.Width}×{output.Height}, "
                + "so pictures would be scaled. Set the desktop's scaling to 100%.");
        }
    }

    /// <summary>
    /// Opens a window of the projector's size, or smaller if so many of them would not fit side by side.
    /// </summary>
    public void AddWindowed(string name, (int Width, int Height) size, int count)
    {
        double scale = ListOutputs() is [var first, ..]
            ? Math.Min(1, Math.Min((double)first.Width / count / size.Width, (double)first.Height / size.Height))
            : 1;
        (int width, int height) = (Math.Max(1, (int)(size.Width * scale)), Math.Max(1, (int)(size.Height * scale)));
        int left = _windows.Sum(other => other.Window.Size.Width);
        _windows.Add(new(name, size, Window.Resizable(Title(name), width, height, paced: _windows.Count == 0)));
        _windows[^1].Window.MoveAcross(left);
    }

    /// <summary>
    /// Passes on the keys and keeps the windows painted. False once Escape is pressed or a window is closed.
    /// </summary>
    public bool Poll(Action<KeyPress>? pressed = null)
    {
        bool escaped = false;
        _system.Poll(key =>
        {
            escaped |= key.Name == "Escape";
            pressed?.Invoke(key);
        });
        if (_system.IsExposed)
            _windows.ForEach(each => each.Window.Repaint());
        return !escaped && !_system.IsClosing;
    }

    public void Dispose()
    {
        _windows.ForEach(each => each.Window.Dispose());
        _system.Dispose();
    }

    private static string Title(string name) => $"Overlens: {name}";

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

        if (Display.FaultInNames(outputs.Select(output => output.Name)) is { } fault)
            result.AddError($"--output: {fault}");
        return [.. outputs];
    }
}
