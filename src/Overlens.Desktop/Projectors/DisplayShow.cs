using System.Diagnostics;
using Overlens.Displays;
using Overlens.Geometry;

namespace Overlens.Desktop;

/// <summary>
/// Keeps content on a display's projectors, for an eye that keys, OSC or a tracked marker move. The arrows, Page Up and
/// Page Down move it, Home puts it back, and Escape ends the show.
/// </summary>
public sealed class DisplayShow
{
    /// <summary>Metres that a key moves the eye, without and with Shift.</summary>
    private const double Step = 0.05, FineStep = 0.01;

    /// <summary>
    /// A turn of the loop takes at least this long, so that it doesn't spin where nothing waits for the screen.
    /// </summary>
    private static readonly TimeSpan ShortestTurn = TimeSpan.FromMilliseconds(4);

    private readonly ProjectorWindows _windows;
    private readonly DisplayRenderer _renderer;
    private Vec3 _start, _moved;

    /// <summary>Prepares a show. All that it is given stays the caller's to dispose.</summary>
    /// <param name="windows">Those of the renderer's display, and no others.</param>
    /// <param name="renderer">What draws. Its eye is where the viewer starts, and afterwards was last.</param>
    public DisplayShow(ProjectorWindows windows, DisplayRenderer renderer)
    {
        if (!windows.All.Select(window => window.Name)
            .SequenceEqual(renderer.Display.Projectors.Select(projector => projector.Name)))
            throw new ArgumentException("Add the windows of the renderer's display, and no others.", nameof(windows));
        (_windows, _renderer) = (windows, renderer);
    }

    /// <summary>Where the viewer is seen. Keys add to that.</summary>
    public TrackedEye? Eye { get; init; }

    /// <summary>Sets the scene's fields, and the eye with <c>/eye</c>.</summary>
    public OscLink? Osc { get; init; }

    /// <summary>Shows content until Escape is pressed, a window is closed or the token is cancelled.</summary>
    /// <param name="content">What to show.</param>
    /// <param name="advance">
    /// Brings the content to so many seconds from the start, and says whether it has changed. With null a scene is
    /// animated and a picture stays.
    /// </param>
    /// <param name="cancellationToken">Ends the show, without an exception.</param>
    public void Run(
        DisplayContent content, Func<double, bool>? advance = null, CancellationToken cancellationToken = default)
    {
        (_start, _moved) = (_renderer.Eye, default);
        _windows.KeyPressed += Move;
        try
        {
            Play(content, advance ?? Animate, cancellationToken);
        }
        finally
        {
            _windows.KeyPressed -= Move;
        }

        bool Animate(double seconds)
        {
            content.Scene?.Advance(seconds);
            return content.Scene is not null;
        }
    }

    private void Move(object? sender, KeyPress key) => _moved = key.Name == "Home" ? default : _moved + key.Name switch
    {
        "Left" or "A" => new(-1, 0, 0),
        "Right" or "D" => new(1, 0, 0),
        "Up" or "W" => new(0, 0, 1),
        "Down" or "S" => new(0, 0, -1),
        "PageUp" or "E" => new(0, -1, 0),
        "PageDown" or "Q" => new(0, 1, 0),
        _ => default(Vec3),
    } * (key.Shift ? FineStep : Step);

    private void Play(DisplayContent content, Func<double, bool> advance, CancellationToken stop)
    {
        Action<Vec3> place = eye => (_start, _moved) = (eye, default);
        (Stopwatch clock, bool drawn) = (new(), false);
        while (_windows.Poll() && !stop.IsCancellationRequested)
        {
            long began = Stopwatch.GetTimestamp();
            Osc?.Apply(content.Scene, place);
            Vec3 eye = (Eye?.Read() ?? _start) + _moved;
            if (advance(clock.Elapsed.TotalSeconds) || eye != _renderer.Eye || !drawn)
            {
                (_renderer.Eye, drawn) = (eye, true);
                _windows.Show(_renderer.Render(content));

                // Time starts once the first frame is up, which takes longer than any other.
                clock.Start();
            }

            if (ShortestTurn - Stopwatch.GetElapsedTime(began) is { Ticks: > 0 } rest)
                Thread.Sleep(rest);
        }
    }
}
