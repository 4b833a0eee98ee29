using Overlens.Calibration;
using Overlens.Displays;
using Overlens.Media;
using Overlens.Pipeline;

namespace Overlens.Desktop;

/// <summary>
/// Shows Gray-code patterns on projectors and photographs them, into the folders that a display is calibrated from.
/// </summary>
public sealed class DisplayCapture : IDisposable
{
    /// <summary>The <see cref="TimeLimit"/> unless another is given, in seconds.</summary>
    public const double DefaultTimeLimit = PatternCapture.DefaultTimeLimit;

    private readonly ProjectorWindows _windows;
    private readonly LiveSource[] _cameras;
    private PatternCapture? _capture;
    private CancellationToken _stop;

    /// <summary>Prepares a capture. The windows and cameras stay the caller's to dispose.</summary>
    /// <param name="windows">All projectors. Those that are not being captured are kept black.</param>
    /// <param name="camera">The stereo rig's left camera, or the single one that looks at a target.</param>
    /// <param name="right">The rig's right camera, or null.</param>
    public DisplayCapture(ProjectorWindows windows, LiveSource camera, LiveSource? right = null) =>
        (_windows, _cameras) = (windows, right is null ? [camera] : [camera, right]);

    /// <summary>Seconds that a picture may take to change and settle.</summary>
    public double TimeLimit
    {
        get;
        init => field = value > 0
            ? value
            : throw new ArgumentOutOfRangeException(nameof(value), "The time limit must be positive.");
    } = DefaultTimeLimit;

    /// <summary>Hears of a camera that is overexposed.</summary>
    public Action<string>? Warn { get; init; }

    /// <summary>Refuses what <see cref="Run"/> would, before there are windows and cameras.</summary>
    /// <param name="captures">The folder of all captures.</param>
    /// <param name="name">The projector or the pose.</param>
    /// <exception cref="InputException">That capture exists, or a folder can't have this name.</exception>
    public static void RequireNew(string captures, string name)
    {
        if (Displays.Display.FaultInNames([name]) is { } fault)
            throw new InputException(fault);
        PendingCapture.RequireNew(Path.Join(captures, name));
    }

    /// <summary>The patterns that a projector shows, which have its output's size.</summary>
    public GrayCode CodeOf(string projector)
    {
        (int width, int height) = Find(projector).Size;
        return new(width, height);
    }

    /// <summary>Captures one projector. Its folder appears whole or not at all, and never replaces another.</summary>
    /// <param name="projector">Its name among the windows.</param>
    /// <param name="captures">The folder of all captures, which is made if it is missing.</param>
    /// <param name="pose">A name for the target's pose, which the folder then has in place of the projector's.</param>
    /// <param name="progress">Is called after each picture: for each pattern, once for each camera.</param>
    /// <param name="cancellationToken">Stops the capture, as Escape and closing a window do.</param>
    /// <exception cref="InputException">The folder exists, or a camera's picture doesn't change and settle.</exception>
    /// <exception cref="OperationCanceledException">It was stopped.</exception>
    public void Run(
        string projector, string captures, string? pose = null, Action? progress = null,
        CancellationToken cancellationToken = default)
    {
        ProjectorWindow window = Find(projector);
        RequireNew(captures, pose ?? projector);
        _stop = cancellationToken;

        // One for all runs, since it learns the cameras' noise.
        _capture ??= new(_windows.All, _cameras.Select(camera => (camera.Name, (FrameSource)camera)))
        {
            TimeLimit = TimeLimit,
            Warn = message => Warn?.Invoke(message),
            Waiting = StopIfAsked,
        };
        using var pending = new PendingCapture(captures, pose ?? projector, stereo: _cameras.Length > 1);
        _capture.Run(window, (pattern, camera, picture) =>
        {
            pending.Write(pattern, camera, picture);
            progress?.Invoke();
        });
        pending.Commit();
    }

    /// <inheritdoc/>
    public void Dispose() => _capture?.Dispose();

    private ProjectorWindow Find(string projector) => _windows.All.FirstOrDefault(window => window.Name == projector)
        ?? throw new ArgumentException($"No window was added for '{projector}'.", nameof(projector));

    private void StopIfAsked()
    {
        if (!_windows.Poll())
            throw new OperationCanceledException("The capture was stopped in a projector's window.");
        _stop.ThrowIfCancellationRequested();
    }
}
