using System.Runtime.InteropServices;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Media.Clips;
using Overlens.Rendering;
using Overlens.Scenes;
using Overlens.Tracking;

namespace Overlens.Desktop;

/// <summary>
/// Tracks and draws with a scene that may be replaced. It draws on a copy, so a frame can be drawn again.
/// </summary>
internal sealed class LivePicture(Scene scene, Lens? lens, TrackerOptions options, Renderer renderer) : IDisposable
{
    private readonly List<Marker> _markers = [];
    private readonly SquarePixels _square = new();
    private Augmenter _augmenter = new(lens, scene, options, renderer);
    private Frame? _canvas;

    public Scene Scene { get; private set; } = scene;

    public ReadOnlySpan<Marker> Markers => CollectionsMarshal.AsSpan(_markers);

    /// <exception cref="InputException">Its markers can't be tracked together, and the old scene stays.</exception>
    public void Adopt(Scene next)
    {
        var augmenter = new Augmenter(lens, next, options, renderer);
        _augmenter.Dispose();
        (_augmenter, Scene) = (augmenter, next);
    }

    public void Track(Frame frame)
    {
        _markers.Clear();
        _markers.AddRange(_augmenter.Tracker.Track(frame));
    }

    /// <summary>
    /// The frame with the scene on the markers that were tracked last. It is good until the next call.
    /// </summary>
    public Frame Draw(Frame frame, Controls controls)
    {
        Frame canvas = Frame.Reuse(ref _canvas, frame.Width, frame.Height, PixelFormat.Rgba);
        frame.CopyTo(canvas);
        if (controls.Tap is var (place, window))
        {
            // The picture is as large as fits the window.
            double scale = Math.Max(frame.Width * frame.PixelAspect / window.X, frame.Height / window.Y);
            _augmenter.Tracker.PlaceGround(
                new(frame.Width / 2.0 + place.X * scale / frame.PixelAspect, frame.Height / 2.0 + place.Y * scale));
            controls.Tap = null;
        }

        // The augmenter does these two again, which then changes nothing and so leaves the tweaks in place.
        Scene.Advance(canvas.Time);
        Scene.Place(Markers);
        controls.Tweaks.Apply(Scene, controls.Look.Material);
        _augmenter.Style = controls.Style;
        _augmenter.Process(canvas, Markers);
        controls.Tweaks.Undo();
        return _square.Of(canvas);
    }

    public void Dispose()
    {
        _augmenter.Dispose();
        _canvas?.Dispose();
        _square.Dispose();
    }
}
