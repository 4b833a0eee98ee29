using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Rendering;
using Overlens.Scenes;
using Overlens.Styles;
using Overlens.Tracking;

namespace Overlens.Desktop;

/// <summary>
/// Draws a scene on a camera's picture in a window, with keys for looks, screenshots and recordings. Use it on the main
/// thread, where its callbacks come too, and create it before a <see cref="RenderDevice"/> or a
/// <see cref="GlContext"/>.
/// </summary>
public sealed class LiveWindow : IDisposable
{
    private readonly WindowSystem _desktop;

    /// <summary>Connects to the desktop. Nothing shows until <see cref="Run"/>.</summary>
    /// <exception cref="InputException">There is no desktop.</exception>
    public LiveWindow() => _desktop = new();

    /// <summary>The look that it starts with, or null.</summary>
    public Style? Style { get; init; }

    /// <summary>How to track; null for the defaults.</summary>
    public TrackerOptions? Tracking { get; init; }

    /// <summary>Whether it starts over the whole screen.</summary>
    public bool IsFullScreen { get; init; }

    /// <summary>Where screenshots, recordings and styles go; the current folder by default.</summary>
    public string Folder { get; init; } = "";

    /// <summary>
    /// Loads the scene afresh when its file, or one that it names, has changed. If that throws an
    /// <see cref="InputException"/>, the message shows over the last good scene. With null the scene stays.
    /// </summary>
    public Func<Scene>? Reload { get; init; }

    /// <summary>Gets each frame's poses, and sets the scene's fields. It stays the caller's to dispose.</summary>
    public OscLink? Osc { get; init; }

    /// <summary>Is given each new frame and its markers before the scene is drawn, and must keep neither.</summary>
    public Action<Frame, ReadOnlySpan<Marker>>? Tracked { get; init; }

    /// <summary>Is given the path of each screenshot, recording and style once it is saved.</summary>
    public Action<string>? Saved { get; init; }

    /// <summary>Hears of what goes wrong without ending the run. The window shows it too.</summary>
    public Action<string>? Warn { get; init; }

    /// <summary>Hears that the scene was loaded again, or that the pictures are back.</summary>
    public Action<string>? Inform { get; init; }

    /// <summary>Is given a line on the frame rate and the delay by stage, once a second.</summary>
    public Action<string>? Timed { get; init; }

    /// <summary>
    /// Opens the window, and returns when the user quits, the source ends or the token is cancelled. A recording is
    /// closed in any case, so that it plays.
    /// </summary>
    /// <param name="source">The pictures.</param>
    /// <param name="lens">Their lens; null to assume a 60° pinhole.</param>
    /// <param name="scene">What to draw.</param>
    /// <param name="renderer">
    /// What to draw with, which stays the caller's to dispose; null for what <see cref="RendererKind.Auto"/> takes.
    /// </param>
    /// <param name="cancellationToken">Ends the run after the frame at hand, without an exception.</param>
    /// <exception cref="InputException">The pictures have another aspect than the lens.</exception>
    /// <exception cref="IOException">The source has failed and does not resume, or a recording is lost.</exception>
    public void Run(
        LiveSource source, Lens? lens, Scene scene, Renderer? renderer = null,
        CancellationToken cancellationToken = default)
    {
        TrackerOptions tracking = Tracking ?? new();
        using RenderDevice? device = renderer is null ? new(warn: Warn) : null;
        using Renderer? own = device?.CreateRenderer(threads: tracking.Threads);
        using var picture = new LivePicture(scene, lens, tracking, renderer ?? own!);
        using var outputs = new LiveOutputs(Folder, Saved, Warn);
        var controls = new Controls(Style, outputs) { IsFullScreen = IsFullScreen };
        using var view = new LiveView(_desktop, source.Name, source.ShownSize, controls, Warn);
        SceneReload? reload = Reload is null ? null : new(scene, Reload, picture.Adopt);
        new LiveLoop(this, source, picture, view, controls, reload).Run(cancellationToken);
    }

    /// <inheritdoc/>
    public void Dispose() => _desktop.Dispose();
}
