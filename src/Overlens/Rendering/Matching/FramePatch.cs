using System.Numerics;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Simd;

namespace Overlens.Rendering.Matching;

/// <summary>
/// The part of a frame around a printed rectangle, in RGB from 0 to 255 whatever its format. Of a frame that is too
/// large for a <see cref="Look"/>, it has every fourth row and column, and its pixels count those.
/// </summary>
internal sealed unsafe class FramePatch : IKernel
{
    /// <summary>Pixels around the rectangle.</summary>
    private const int Rim = 6;

    private readonly PinnedBuffer<int> _pixels = new(), _row = new();
    private PinnedFrame _frame;
    private PixelMapping? _toRgb;
    private PixelBox _box;
    private int _skip = 1;
    private Lens _lens = null!;
    private Pose _cameraFromPrint;

    private int Stride => (_box.Width + PixelRows.Step) & -PixelRows.Step;

    public static float Luma(Vector3 color) => Vector3.Dot(color, new(0.299f, 0.587f, 0.114f));

    /// <summary>Takes what is within some metres each way of a print's centre. False if none of that shows.</summary>
    public bool Take(Frame frame, Lens lens, in Pose cameraFromPrint, Vector2 half)
    {
        (_lens, _cameraFromPrint, _skip) = (lens, cameraFromPrint, SkipOf(frame));
        (Vector2 low, Vector2 high) = (new(float.MaxValue), new(float.MinValue));
        for (int i = 0; i < 9; i++)
        {
            if (Project(new Vector2(i % 3 - 1, i / 3 - 1) * half) is var pixel && float.IsFinite(pixel.X))
                (low, high) = (Vector2.Min(low, pixel), Vector2.Max(high, pixel));
        }

        var size = new Vector2(frame.Width, frame.Height);
        (low, high) = (Vector2.Clamp(low - new Vector2(Rim), default, size),
            Vector2.Clamp(high + new Vector2(Rim), default, size));
        return Take(frame, new((int)low.X, (int)low.Y, (int)high.X, (int)high.Y));
    }

    public bool Take(Frame frame, PixelBox box)
    {
        _skip = SkipOf(frame);
        _box = (box with { Left = box.Left & ~1 }).Intersect(new(0, 0, frame.Width / _skip, frame.Height / _skip));
        if (_box.IsEmpty)
            return false;

        // Room for a third of a video's frame spares most growing later.
        _pixels.Reserve(
            Math.Max(Stride * _box.Height, _skip > 1 ? 0 : Math.Min(frame.Width * frame.Height / 3, 1 << 20)));
        if ((frame.Format, frame.Encoding) != (_frame.Format, _frame.Encoding) || _frame.Width == 0)
            _toRgb = frame.Format.IsYuv ? new(ColorTransform.FromRgb(frame.Format, frame.Encoding).Inverse()) : null;
        using PinnedFrame pinned = _frame = new(frame);
        Dispatch.Run(this);
        return true;
    }

    /// <summary>The pixel of a point of the print; NaN if the lens doesn't see it.</summary>
    public Vector2 Project(Vector2 point)
    {
        Vec2 pixel = _lens.Project(_cameraFromPrint * new Vec3(point.X, point.Y, 0));
        return new Vector2((float)pixel.X, (float)pixel.Y) / _skip;
    }

    public bool Holds(Vector2 pixel, float inset = 0) => pixel.X >= _box.Left + inset && pixel.Y >= _box.Top + inset
        && pixel.X < _box.Right - 1 - inset && pixel.Y < _box.Bottom - 1 - inset;

    [MethodImpl(Inline)]
    public Vector3 At(int x, int y) => Color(_pixels.Start + (y - _box.Top) * Stride + x - _box.Left);

    /// <summary>The bilinear colour at a pixel that it holds.</summary>
    [MethodImpl(Kernel)]
    public Vector3 Sample(Vector2 pixel)
    {
        (int x, int y, int stride) =
            (float.ConvertToIntegerNative<int>(pixel.X), float.ConvertToIntegerNative<int>(pixel.Y), Stride);
        int* first = _pixels.Start + (y - _box.Top) * stride + x - _box.Left;
        return Vector3.Lerp(
            Vector3.Lerp(Color(first), Color(first + 1), pixel.X - x),
            Vector3.Lerp(Color(first + stride), Color(first + stride + 1), pixel.X - x), pixel.Y - y);
    }

    [MethodImpl(Kernel)]
    public void Run<TWidth>()
        where TWidth : unmanaged
    {
        int count = Math.Min(Stride * _skip, _frame.Width - _box.Left * _skip);
        for (int y = 0; y < _box.Height; y++)
        {
            int* row = _pixels.Start + y * Stride, whole = _skip == 1 ? row : _row.Reserve(Stride * _skip);
            PixelRows.Read<TWidth>(_frame, _box.Left * _skip, (_box.Top + y) * _skip, count, whole);
            for (int x = 0; _skip > 1 && x < _box.Width; x++)
                row[x] = whole[x * _skip];
            _toRgb?.Apply<TWidth>(row, row, _box.Width);
        }
    }

    private static int SkipOf(Frame frame) => frame.Width * frame.Height > Look.MostPixels ? 4 : 1;

    [MethodImpl(Inline)]
    private static Vector3 Color(int* pixel) =>
        Unsafe.BitCast<Wide<float, Width128>, Vector4>(
            new Wide<int, Width128>(Moves<Width128>.LoadBytes((byte*)pixel)).ToFloats()).AsVector3();
}
