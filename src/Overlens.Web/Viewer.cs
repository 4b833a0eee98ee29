using System.Text;
using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Rendering.Software;
using Overlens.Scenes;
using Overlens.Styles;

namespace Overlens.Web;

/// <summary>Augments a phone's frames, whose size, orientation and camera may change from one to the next.</summary>
internal sealed class Viewer : IDisposable
{
    private readonly Scene _scene;
    private readonly Lens? _calibration;
    private readonly SoftwareRenderer _renderer = new(threads: 1);
    private readonly MemoryStream _line = new();
    private readonly TrackWriter _writer;
    private (int Width, int Height, bool Calibrated) _shape;
    private byte[] _pixels = [];
    private Frame? _frame;
    private Augmenter? _augmenter;
    private int _count;

    public Viewer(Scene scene, Lens? calibration) =>
        (_scene, _calibration, _writer) = (scene, calibration, new(_line));

    public Style? Style { get; set; }

    /// <summary>Whether the calibration serves for the present frames.</summary>
    public bool IsCalibrated { get; private set; }

    /// <summary>The memory of the next frame. It stays where it is until the arguments change.</summary>
    /// <param name="width">The frame's width.</param>
    /// <param name="height">Its height.</param>
    /// <param name="calibrated">Whether it comes from the camera that the calibration is for.</param>
    public Span<byte> Pixels(int width, int height, bool calibrated)
    {
        if (_shape == (width, height, calibrated))
            return _pixels;

        Lens? known = calibrated ? PhoneLens.Fitted(_calibration, width, height) : null;
        _augmenter?.Dispose();
        _augmenter = new(known, _scene, new() { Threads = 1, EstimateFocalLength = true }, _renderer);
        _pixels = GC.AllocateUninitializedArray<byte>(4 * width * height, pinned: true);
        _frame = Frame.Wrap(width, height, PixelFormat.Rgba, _pixels);
        (_shape, IsCalibrated) = ((width, height, calibrated), known is not null);
        return _pixels;
    }

    /// <summary>Draws on the pixels, and returns the markers as a line of a pose file.</summary>
    /// <param name="seconds">The frame's time.</param>
    /// <param name="turn">How far the user has turned the objects, in radians.</param>
    public string Process(double seconds, double turn)
    {
        if (_augmenter is null || _frame is null)
            throw new InvalidOperationException("There are no pixels yet.");
        _scene.Turn = new(turn);
        (_frame.Time, _augmenter.Style) = (seconds, Style);
        _augmenter.Process(_frame);
        _line.SetLength(0);
        _writer.EstimatedLens = _augmenter.Tracker.EstimatedLens;
        _writer.Write(_count++, seconds, _augmenter.Tracker.Markers);
        return Encoding.UTF8.GetString(_line.GetBuffer(), 0, (int)_line.Length);
    }

    /// <summary>Puts the ground's anchor at a place, in shares of the picture's width and height.</summary>
    public void Tap(double across, double down) =>
        _augmenter?.Tracker.PlaceGround(new(across * _shape.Width, down * _shape.Height));

    public void Dispose()
    {
        _augmenter?.Dispose();
        _renderer.Dispose();
        _writer.Dispose();
        _line.Dispose();
    }
}
