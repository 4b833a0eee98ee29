using Overlens.Geometry;
using Overlens.Imaging;

namespace Overlens.Scenes;

/// <summary>
/// Something flat that is laid over the finished frame, at a fixed place or where its origin is seen.
/// </summary>
public abstract class ScreenNode : Node
{
    private protected static readonly FieldSpec<Vec2?> PositionField = new(
        "position", FieldKind.Place, null,
        "A fixed place, from [0, 0] in the top left corner to [1, 1] in the bottom right. "
        + "Without it, it is centred on its origin.");

    private protected static readonly FieldSpec<double> OpacityField =
        FieldSpec.Number("opacity", 1, 0, 1, "How much it covers.");

    private byte[] _painted = [], _faded = [];
    private (int Width, int Height) _frameSize, _size;
    private double _fadedTo = double.NaN;

    private protected ScreenNode(ElementType type)
        : base(type)
    {
    }

    /// <summary>
    /// A fixed place, from (0, 0) in the frame's top left corner to (1, 1) in the bottom right, always wholly inside.
    /// With null, the default, it is centred on where the lens sees the node's origin.
    /// </summary>
    public Vec2? Position { get => Read(PositionField); set => Write(PositionField, value); }

    /// <summary>How much it covers, from 0 to 1.</summary>
    public double Opacity { get => Read(OpacityField); set => Write(OpacityField, value); }

    /// <summary>The pixels for a frame of this size, which are painted anew only after a change.</summary>
    internal Sprite Render(Frame frame, ISceneMedia? media, out (int Width, int Height) size)
    {
        if (_frameSize != (frame.Width, frame.Height))
        {
            _size = Paint(frame.Width, frame.Height, media);
            (_frameSize, _fadedTo) = ((frame.Width, frame.Height), double.NaN);
        }

        size = _size;
        Span<byte> painted = _painted.AsSpan(0, 4 * size.Width * size.Height);
        if (Opacity == 1)
            return new(painted, size.Width);
        if (_fadedTo != Opacity)
        {
            _faded = _faded.Length < painted.Length ? new byte[_painted.Length] : _faded;
            int factor = (int)((_fadedTo = Opacity) * 256);
            for (int i = 0; i < painted.Length; i++)
                _faded[i] = (byte)((painted[i] * factor + 128) >> 8);
        }

        return new(_faded.AsSpan(0, painted.Length), size.Width);
    }

    /// <inheritdoc/>
    protected override void OnChanged(FieldSpec spec)
    {
        if (spec != PositionField && spec != OpacityField && Array.IndexOf(CommonFields, spec) < 0)
            _frameSize = default;
    }

    /// <summary>Fills a <see cref="Canvas"/> no larger than the frame, and gives its size.</summary>
    private protected abstract (int Width, int Height) Paint(int frameWidth, int frameHeight, ISceneMedia? media);

    /// <summary>Room for premultiplied R, G, B, A.</summary>
    private protected Span<byte> Canvas(int width, int height)
    {
        if (_painted.Length < 4 * width * height)
            _painted = new byte[4 * width * height];
        return _painted.AsSpan(0, 4 * width * height);
    }

    private protected static void Put(Span<byte> canvas, int pixel, System.Numerics.Vector4 levels)
    {
        for (int channel = 0; channel < 4; channel++)
            canvas[4 * pixel + channel] = (byte)Math.Clamp(levels[channel] + 0.5f, 0, 255);
    }
}
