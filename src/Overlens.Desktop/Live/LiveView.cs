using System.Diagnostics;
using Overlens.Imaging;

namespace Overlens.Desktop;

/// <summary>
/// What a live window has on the screen: it passes keys and drags to the controls, and shows pictures with
/// their captions.
/// </summary>
internal sealed class LiveView : IDisposable
{
    /// <summary>A narrower video is enlarged to this many points, so that the captions can be read.</summary>
    private const double LeastWidth = 640;

    private static readonly TimeSpan NoticeTime = TimeSpan.FromSeconds(3);

    private readonly WindowSystem _desktop;
    private readonly Window _window;
    private readonly Controls _controls;
    private (Captions Captions, (int Width, int Height) Size) _drawn;
    private (string? Text, long Since) _notice;
    private bool _isFullScreen;

    public LiveView(
        WindowSystem desktop, string name, (int Width, int Height) video, Controls controls, Action<string>? warn)
    {
        _window = Window.Fitted(desktop, $"Overlens: {name}", video, LeastWidth);
        (_desktop, _controls) = (desktop, controls);
        (desktop.Pressed, desktop.Dragged) = (key => Tell(KeyTable.Press(controls, key, warn)), controls.Drag);
        desktop.Tapped = (place, window) => controls.Tap = (place, window);
    }

    /// <summary>Shows a line for a few seconds.</summary>
    public void Tell(string? notice)
    {
        if (notice is not null)
            _notice = (notice, Stopwatch.GetTimestamp());
    }

    /// <summary>Acts on what the user has done. False once that is to quit.</summary>
    public bool Poll()
    {
        _desktop.Poll();
        if (_isFullScreen != _controls.IsFullScreen)
            _window.IsFullScreen = _isFullScreen = _controls.IsFullScreen;
        return !_controls.IsQuitting && !_desktop.IsClosing;
    }

    /// <param name="picture">The finished frame; null before there is one.</param>
    /// <param name="problem">What is wrong, if anything.</param>
    /// <param name="times">The frame rate, in case it is wanted.</param>
    public void Show(Frame? picture, string? problem, string times)
    {
        string? notice = Stopwatch.GetElapsedTime(_notice.Since) < NoticeTime ? _notice.Text : null;
        var captions = new Captions(
            problem, _controls.ShowsTimes ? times : null, notice, _controls.ShowsHelp, _controls.Outputs.IsRecording);
        if (_drawn != (captions, _window.Size))
        {
            _drawn = (captions, _window.Size);
            using Frame? overlay = captions.Draw(_drawn.Size.Width, _drawn.Size.Height);
            _window.SetOverlay(overlay);
        }

        if (picture is null)
            _window.Repaint();
        else
            _window.Show(picture);
    }

    public void Dispose()
    {
        (_desktop.Pressed, _desktop.Dragged, _desktop.Tapped) = (null, null, null);
        _window.Dispose();
    }
}
