using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Simd;

namespace Overlens.Calibration.Targets;

/// <summary>
/// A grey picture, reduced <paramref name="Scale"/> times but addressed in the pixels of the original.
/// </summary>
internal readonly record struct Level(LumaView Picture, int Scale)
{
    private readonly double _factor = 1.0 / Scale, _shift = 0.5 / Scale - 0.5;

    [MethodImpl(Inline)]
    public float Sample(Vec2 p) => Picture.Sample(new(p.X * _factor + _shift, p.Y * _factor + _shift));

    public Vec2 ToOriginal(int x, int y) => new((x + 0.5) * Scale - 0.5, (y + 0.5) * Scale - 0.5);
}

/// <summary>A picture's grey levels at full size, half, a quarter and so on.</summary>
internal sealed class Levels : IDisposable
{
    /// <summary>Pixels: no grid fits a smaller reduction.</summary>
    private const int MinSide = 20;

    private readonly Frame? _gray;
    private readonly List<Level> _levels = [];

    /// <summary>They own the reductions' memory.</summary>
    private readonly List<object> _owners = [];

    private PinnedFrame _pinned;

    public unsafe Levels(Frame frame)
    {
        _gray = frame.Format.HasLumaPlane ? null : frame.ConvertTo(PixelFormat.Gray8);
        _pinned = new(_gray ?? frame);
        _levels.Add(new(new(_pinned.At(0, 0, 0), frame.Width, frame.Height, _pinned.Stride(0)), 1));
        while (_levels[^1] is { Picture: { Width: >= 2 * MinSide, Height: >= 2 * MinSide } } last)
            _levels.Add(new(Halve(last.Picture), 2 * last.Scale));
    }

    public IEnumerable<Level> CoarseToFine => Enumerable.Reverse(_levels);

    public bool Contains(Vec2 point, double inset = 0) => _levels[0].Picture.Contains(point, inset);

    /// <summary>
    /// The coarsest level whose pixels are no larger than a step between samples, so that none is skipped.
    /// </summary>
    public Level For(double step) => _levels[step >= 2 ? Math.Min(Math.ILogB(step), _levels.Count - 1) : 0];

    public void Dispose()
    {
        _pinned.Dispose();
        _gray?.Dispose();
    }

    private unsafe LumaView Halve(LumaView source)
    {
        (int width, int height) = (source.Width / 2, source.Height / 2);
        if (width >= Dispatch.MaxBytes)
        {
            var pyramid = new Pyramid();
            _owners.Add(pyramid);
            return pyramid.Halve(source, 0);
        }

        // Narrower than a register, but large discs show nowhere else.
        var buffer = new PinnedBuffer<byte>(width * height);
        _owners.Add(buffer);
        for (int i = 0; i < width * height; i++)
            buffer.Start[i] = (byte)(source.Sample(new(i % width * 2 + 0.5, i / width * 2 + 0.5)) + 0.5f);
        return new(buffer.Start, width, height, width);
    }
}
