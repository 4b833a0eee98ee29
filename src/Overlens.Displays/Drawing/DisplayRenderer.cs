using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Rendering;

namespace Overlens.Displays;

/// <summary>
/// Draws what each projector must show for a viewer to see the content undistorted. Use one from one thread at a time.
/// </summary>
public abstract class DisplayRenderer : IDisposable
{
    private readonly Frame[] _frames;
    private SceneCube? _cube;
    private (DisplayContent? Content, int Version) _loaded;
    private (int Width, int Height) _size;
    private bool _disposed;

    private protected DisplayRenderer(Display display, BlendOptions? options)
    {
        (Display, Options) = (display, Checked(options));
        _frames =
            [.. display.Projectors.Select(projector => new Frame(projector.Width, projector.Height, PixelFormat.Rgba))];
    }

    /// <summary>The projectors and their surface.</summary>
    public Display Display { get; }

    /// <summary>Where the viewer is, in the display's world. It may change before every frame.</summary>
    public Vec3 Eye
    {
        get;
        set => field = value.IsFinite
            ? value
            : throw new ArgumentOutOfRangeException(nameof(value), "The eye must be finite.");
    }

    internal BlendOptions Options { get; }

    /// <summary>
    /// Draws one RGBA frame for each projector, in their order. The frames are the renderer's, and the next call fills
    /// them again.
    /// </summary>
    public IReadOnlyList<Frame> Render(DisplayContent content)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        if (content.Scene is not null || _loaded != (content, content.Version))
        {
            Frame picture = content.Picture ?? (_cube ??= new(Display, Eye, CreateSceneRenderer())).Draw(content, Eye);
            Load(picture, wraps: content.Projection == Projection.Panorama);
            (_loaded, _size) = ((content, content.Version), (picture.Width, picture.Height));
            foreach (Frame frame in _frames)
                frame.Time = picture.Time;
        }

        Draw(ContentView.Of(content, _size.Width, _size.Height, Eye), _frames);
        return _frames;
    }

    /// <inheritdoc/>
    public void Dispose()
    {
        if (_disposed)
            return;
        _disposed = true;
        _cube?.Dispose();
        Release();
        Array.ForEach(_frames, frame => frame.Dispose());
        GC.SuppressFinalize(this);
    }

    internal static BlendOptions Checked(BlendOptions? options) => (options ??= new())
        is { Gamma: > 0 and < double.PositiveInfinity, Evenness: >= 0 and <= 1, BlackLevel: >= 0 and < 1 }
        ? options
        : throw new ArgumentException(
            "The gamma must be positive, and the evenness and the black level from 0 to 1.", nameof(options));

    /// <summary>Takes the picture to draw from. If it wraps, its left and right edges meet.</summary>
    internal abstract void Load(Frame picture, bool wraps);

    internal abstract void Draw(in ContentView view, Frame[] frames);

    private protected abstract Renderer CreateSceneRenderer();

    private protected abstract void Release();
}
