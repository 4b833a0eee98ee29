using Overlens.Displays;
using Overlens.Imaging;

namespace Overlens.Desktop;

/// <summary>
/// A window for each projector. Use them on the main thread, and create this before a <see cref="RenderDevice"/> or a
/// <see cref="GlContext"/>, which then shares their video driver.
/// </summary>
public sealed class ProjectorWindows : IDisposable
{
    private readonly WindowSystem _desktop;
    private readonly List<ProjectorWindow> _windows = [];
    private bool _escaped;

    /// <summary>Connects to the desktop. There are no windows until they are added.</summary>
    /// <exception cref="InputException">There is no desktop.</exception>
    public ProjectorWindows() => _desktop = new() { Pressed = Press };

    /// <summary>A key went down in one of the windows. It is raised while any window is polled.</summary>
    public event EventHandler<KeyPress>? KeyPressed;

    internal IReadOnlyList<ProjectorWindow> All => _windows;

    /// <summary>The desktop's monitors and projectors.</summary>
    public IReadOnlyList<OutputInfo> ListOutputs() => _desktop.ListOutputs();

    /// <summary>Covers an output with black, for a projector that is not calibrated yet.</summary>
    /// <param name="projector">A name for the projector.</param>
    /// <param name="output">The number of its output.</param>
    /// <exception cref="InputException">There is no such output, or the desktop would scale its pictures.</exception>
    public void Add(string projector, int output) => Cover(projector, output, null);

    /// <summary>Covers the output of each of a display's projectors with black.</summary>
    /// <param name="display">The projectors.</param>
    /// <param name="outputs">The number of each one's output, by its name.</param>
    /// <exception cref="InputException">An output is missing, or has another size than its projector.</exception>
    public void AddFullScreen(Display display, IReadOnlyDictionary<string, int> outputs)
    {
        foreach (Projector projector in display.Projectors)
        {
            if (!outputs.TryGetValue(projector.Name, out int output))
                throw new InputException($"No output is given for {projector.Name}. Each projector needs its own.");
            Cover(projector.Name, output, (projector.Width, projector.Height));
        }
    }

    /// <summary>
    /// Opens an ordinary window for each of a display's projectors, to try it on one screen. They are made smaller if
    /// they would not fit side by side.
    /// </summary>
    public void AddWindowed(Display display)
    {
        foreach (Projector projector in display.Projectors)
        {
            RequireNew(projector.Name);
            (int, int) size = (projector.Width, projector.Height);
            int left = _windows.Sum(other => other.Window.WidthInPoints);
            _windows.Add(new(projector.Name, size, Window.Resizable(
                _desktop, Title(projector.Name), size, abreast: display.Projectors.Count, paced: _windows.Count == 0)));
            _windows[^1].Window.MoveAcross(left);
        }
    }

    /// <summary>Shows a frame in each window, and waits for the refresh of the first one's output.</summary>
    /// <param name="frames">In the order of the windows, as a <see cref="DisplayRenderer"/> gives them.</param>
    public void Show(IReadOnlyList<Frame> frames)
    {
        if (frames.Count != _windows.Count)
            throw new ArgumentException($"There must be {_windows.Count}, one for each window.", nameof(frames));

        // The first window is the one that waits, so it goes last.
        for (int i = frames.Count - 1; i >= 0; i--)
            _windows[i].Show(frames[i]);
    }

    /// <summary>
    /// Passes on the keys and keeps the windows painted, without waiting. The system takes a program that stops calling
    /// this for hung.
    /// </summary>
    /// <returns>False if Escape was pressed since the last call, or once a window is asked to close.</returns>
    public bool Poll()
    {
        _desktop.Poll();
        if (_desktop.IsExposed)
            _windows.ForEach(each => each.Window.Repaint());
        (bool escaped, _escaped) = (_escaped, false);
        return !escaped && !_desktop.IsClosing;
    }

    /// <summary>Closes the windows.</summary>
    public void Dispose()
    {
        _windows.ForEach(each => each.Window.Dispose());
        _desktop.Dispose();
    }

    private static string Title(string name) => $"Overlens: {name}";

    private void Press(KeyPress key)
    {
        _escaped |= key.Name == "Escape";
        KeyPressed?.Invoke(this, key);
    }

    private void RequireNew(string name)
    {
        if (_windows.Exists(window => window.Name == name))
            throw new InputException($"Two projectors are named {name}. Rename one.");
    }

    private void Cover(string name, int number, (int Width, int Height)? calibrated)
    {
        RequireNew(name);
        IReadOnlyList<OutputInfo> outputs = ListOutputs();
        OutputInfo output = outputs.ElementAtOrDefault(number) ?? throw new InputException(
            $"There is no output {number} for {name}. "
            + $"Extend the desktop to the projector, or choose from: {string.Join("; ", outputs)}.");
        if (_windows.Exists(window => window.Output == number))
            throw new InputException($"Output {number} is given twice. Each projector needs its own.");
        if (calibrated is var (width, height) && calibrated != (output.Width, output.Height))
        {
            throw new InputException(
                $"{name} was calibrated at {width}×{height}, but output {number} is {output.Width}×{output.Height}. "
                + "Set the output to that size, or try the display with --windowed.");
        }

        Window covering = Window.FullScreen(_desktop, Title(name), output, paced: _windows.Count == 0);
        _windows.Add(new(name, (output.Width, output.Height), covering, number));
        if (covering.Size is var got && got != (output.Width, output.Height))
        {
            throw new InputException(
                $"The window on output {number} has {got.Width}×{got.Height} pixels and the output "
                + $"{output.Width}×{output.Height}, "
                + "so pictures would be scaled. Set the desktop's scaling to 100%.");
        }
    }
}
