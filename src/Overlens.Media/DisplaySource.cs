using Overlens.Displays;
using Overlens.Imaging;
using Overlens.Media.Clips;
using Overlens.Media.Pictures;
using Overlens.Scenes;

namespace Overlens.Media;

/// <summary>A display's content, with the video or the scene that moves it on.</summary>
public sealed class DisplaySource : IDisposable
{
    /// <summary>
    /// The most frames that are read for one that is shown. A video too slow to decode then slows, and the caller's
    /// loop still turns.
    /// </summary>
    private const int MostFramesAtOnce = 8;

    private readonly string? _input;
    private readonly SquarePixels _square = new();
    private MediaReader? _footage;
    private Frame? _frame;
    private bool _atStart = true, _disposed;

    /// <summary>When the video's next frame is due, in seconds.</summary>
    private double _due;

    private DisplaySource(Scene scene) => (Scene, Content) = (scene, DisplayContent.FromScene(scene));

    private DisplaySource(string input, PictureLayout layout)
    {
        (_input, _footage) = (input, MediaReader.Open(input));
        _due = 1 / _footage.FrameRate;
        try
        {
            Content = _footage.Read(ref _frame)
                ? layout.ToContent(Shown(_frame), input)
                : throw new InputException($"{_footage.Name} has no frames.");
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>What to give a <see cref="DisplayRenderer"/>. Its picture lasts as long as this source.</summary>
    public DisplayContent Content { get; }

    /// <summary>The scene; null for pictures.</summary>
    public Scene? Scene { get; }

    /// <summary>About how many frames a video has, or null if that can't be known. 1 for a still or a scene.</summary>
    public int? FrameCount => IsVideo ? _footage!.FrameCount : 1;

    /// <summary>
    /// What the user should hear about the pictures. Damage inside a video is added after its last frame.
    /// </summary>
    public IReadOnlyList<string> Warnings => _footage?.Warnings ?? [];

    internal bool IsVideo => _footage is { IsStill: false };

    /// <summary>Its rate, its sound and the files that it comes from.</summary>
    internal Clip Clip => _footage?.Clip ?? new(Ratio.DefaultRate) { Inputs = [.. Scene!.Files] };

    /// <summary>Opens a picture, a video or a folder of pictures at its first frame.</summary>
    /// <param name="input">As <see cref="MediaReader.Open(string, double?)"/> takes it.</param>
    /// <param name="layout">How it lies around the viewer; by default as its shape suggests.</param>
    /// <exception cref="InputException">The input can't be read, or the layout's field doesn't suit it.</exception>
    /// <exception cref="FfmpegMissingException">The input needs FFmpeg, which is not installed.</exception>
    public static DisplaySource Open(string input, PictureLayout? layout = null) => new(input, layout ?? new());

    /// <summary>A scene in the display's world. Its anchors, labels and picture nodes are left out.</summary>
    public static DisplaySource FromScene(Scene scene) => new(scene);

    /// <summary>Moves the content along with a clock: a scene's animation, or a video at its rate in a loop.</summary>
    /// <param name="seconds">From the start. A video does not go back.</param>
    /// <returns>False if the content is as it was, and need not be drawn again.</returns>
    /// <exception cref="InputException">A video is damaged, or has ended and comes from a pipe.</exception>
    public bool Advance(double seconds)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        if (!double.IsFinite(seconds))
            throw new ArgumentOutOfRangeException(nameof(seconds), "The time must be finite.");
        if (Scene is not null)
        {
            Scene.Advance(seconds);
            return true;
        }

        if (!IsVideo || seconds < _due)
            return false;
        for (int read = 0; read < MostFramesAtOnce && _due <= seconds; read++)
        {
            if (!Next())
                Rewind();
            _due = (read + 1 < MostFramesAtOnce ? _due : seconds) + 1 / _footage!.FrameRate;
        }

        return true;
    }

    /// <inheritdoc/>
    public void Dispose()
    {
        _disposed = true;
        _footage?.Dispose();
        _frame?.Dispose();
        _square.Dispose();
    }

    /// <summary>Brings a scene to time 0, and a video to its first frame.</summary>
    internal void Rewind()
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        Scene?.Advance(0);
        if (!IsVideo || _atStart)
            return;
        _footage!.Dispose();
        _footage = MediaReader.Open(_input!);
        if (!Next())
            throw new InputException($"{_footage.Name} can't be played again. Give a file, not a pipe.");
        _atStart = true;
    }

    /// <summary>Shows a video's next frame. False at its end, and for a still or a scene.</summary>
    internal bool Next()
    {
        _atStart = false;
        if (!IsVideo || !_footage!.Read(ref _frame))
            return false;
        Content.Show(Shown(_frame));
        return true;
    }

    /// <summary>Where a picture is transparent, a projector gives no light.</summary>
    private Frame Shown(Frame frame) => _square.Of(Transparency.Underlay(frame, Transparency.Black));
}
