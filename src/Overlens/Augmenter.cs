using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Rendering;
using Overlens.Rendering.Software;
using Overlens.Scenes;
using Overlens.Styles;
using Overlens.Tracking;

namespace Overlens;

/// <summary>
/// Tracks a scene's markers in each frame and draws the scene on it. Use it from one thread at a time.
/// </summary>
public sealed class Augmenter : IDisposable
{
    private readonly Lens? _lens;
    private readonly Scene _scene;
    private readonly Tracker _tracker;
    private readonly Renderer _renderer;
    private readonly bool _ownsRenderer, _independent;
    private DepthEdges? _depthEdges;
    private RayMap? _rays;
    private PictureTurn? _turn;
    private double? _time, _focal;

    /// <summary>Creates an augmenter for the anchors that the scene has now.</summary>
    /// <param name="lens">The camera's lens, resized and turned with the frames; null to assume a 60° pinhole.</param>
    /// <param name="scene">What to draw. It may be changed between frames.</param>
    /// <param name="options">How to track; null for the defaults.</param>
    /// <param name="renderer">
    /// What to draw with, which stays the caller's to dispose; null for the CPU renderer.
    /// </param>
    public Augmenter(Lens? lens, Scene scene, TrackerOptions? options = null, Renderer? renderer = null)
    {
        (_lens, _scene, _ownsRenderer, _independent) = (lens, scene, renderer is null, options?.Independent == true);
        bool world = !_independent && scene.NeedsWorld;
        _tracker = new(lens, scene.Targets(), world ? (options ?? new()) with { World = true } : options);
        _renderer = renderer ?? new SoftwareRenderer(options?.Threads ?? 0);
    }

    /// <summary>
    /// One drawn look for video and objects, or null. The tracker sees the frames before it is applied.
    /// </summary>
    public Style? Style { get; set; }

    /// <summary>
    /// Where there is no lens, the focal length in pixels of the pinhole to draw through, for poses from elsewhere.
    /// Null follows the tracker's <see cref="Tracker.EstimatedLens"/>.
    /// </summary>
    public double? FocalLength { get; set; }

    /// <summary>
    /// How far the real things are in the frames from now on, so that they hide virtual ones; null for none. It is read
    /// when a frame is begun.
    /// </summary>
    public DepthFrame? Depth
    {
        get;
        set => (field, _depthEdges) = (value, _depthEdges ?? (value is null ? null : new()));
    }

    /// <summary>The tracker, which has the markers of the last frame.</summary>
    public Tracker Tracker => _tracker;

    /// <summary>
    /// Has the runtime compile the kernels now and not in the first frame. Call it on a spare thread while the program
    /// reads its files. ReadyToRun can't do that: it leaves SIMD code to the JIT.
    /// </summary>
    /// <param name="draws">False for a program that only tracks.</param>
    public static void WarmUp(bool draws = true) => Rehearsal.Run(draws);

    /// <summary>Finds the markers and draws on the frame, in place.</summary>
    /// <returns>The same frame.</returns>
    /// <exception cref="InputException">The frame has another aspect than the lens or the depth.</exception>
    public Frame Process(Frame frame) => Process(frame, _tracker.Track(frame));

    /// <summary>
    /// Draws on the frame, in place, with poses from elsewhere, such as a surgical tracker or a robot arm.
    /// </summary>
    /// <returns>The same frame.</returns>
    /// <exception cref="InputException">The frame has another aspect than the lens or the depth.</exception>
    public Frame Process(Frame frame, ReadOnlySpan<Marker> markers)
    {
        Begin(frame, markers);
        Finish(frame);
        return frame;
    }

    /// <summary>
    /// Starts to draw on a frame, which must then be left alone until <see cref="Finish"/>. Begin the next frame before
    /// you finish this one, and a GPU draws while the processor tracks.
    /// </summary>
    /// <param name="frame">The frame.</param>
    /// <param name="markers">Its markers, from <see cref="Tracker"/> or from elsewhere.</param>
    /// <exception cref="InputException">The frame has another aspect than the lens or the depth.</exception>
    public void Begin(Frame frame, ReadOnlySpan<Marker> markers)
    {
        double? focal = _lens is not null ? null : FocalLength ?? _tracker.EstimatedLens?.Intrinsics.Fx;
        if (_rays is null
            || (_rays.Width, _rays.Height, _turn, _focal) != (frame.Width, frame.Height, frame.Turn, focal))
        {
            Lens lens = Lens.ForFrame(_lens, frame);
            (_rays, _turn, _focal) =
                (new(focal is { } own ? PinholeLens.WithFocal(lens, own) : lens), frame.Turn, focal);
        }

        _renderer.Settle();
        _scene.Advance(frame.Time);
        _scene.Place(markers);
        _renderer.Begin(
            _scene, _rays, frame, Style, _independent || _time is not { } last ? null : frame.SecondsSince(last),
            _tracker.CameraFromWorld, Depth is null ? null : _depthEdges!.Fit(Depth, frame, _rays.Lens));
        _time = frame.Time;
    }

    /// <summary>Waits until a frame that was begun holds the drawing.</summary>
    public void Finish(Frame frame) => _renderer.Finish(frame);

    /// <inheritdoc/>
    public void Dispose()
    {
        _tracker.Dispose();
        if (_ownsRenderer)
            _renderer.Dispose();
    }
}
