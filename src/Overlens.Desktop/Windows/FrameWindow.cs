using Overlens.Imaging;

namespace Overlens.Desktop;

/// <summary>
/// A plain window for frames of your own. Use it on the main thread, and create it before a
/// <see cref="RenderDevice"/> or a <see cref="GlContext"/>.
/// </summary>
public sealed class FrameWindow : IDisposable
{
    private readonly WindowSystem _desktop;
    private readonly Window _window;

    /// <summary>Opens a black window for frames of this size. It is made smaller if the screen is.</summary>
    /// <exception cref="InputException">There is no desktop.</exception>
    public FrameWindow(string title, int width, int height)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(width);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(height);
        _desktop = new() { Pressed = key => KeyPressed?.Invoke(this, key) };
        try
        {
            _window = Window.Fitted(_desktop, title, (width, height));
        }
        catch
        {
            _desktop.Dispose();
            throw;
        }
    }

    /// <summary>A key went down in this window. It is raised while any window is polled.</summary>
    public event EventHandler<KeyPress>? KeyPressed;

    /// <summary>
    /// Shows a frame of any format and size, scaled to fit, and waits for the screen's refresh. Alpha is ignored.
    /// </summary>
    public void Show(Frame frame) => _window.Show(frame);

    /// <summary>
    /// Passes on the keys and keeps the window painted, without waiting. The system takes a program that stops calling
    /// this for hung.
    /// </summary>
    /// <returns>False once the user has asked to close the window.</returns>
    public bool Poll()
    {
        _desktop.Poll();
        if (_desktop.IsExposed)
            _window.Repaint();
        return !_desktop.IsClosing;
    }

    /// <summary>Closes the window.</summary>
    public void Dispose()
    {
        _window.Dispose();
        _desktop.Dispose();
    }
}
