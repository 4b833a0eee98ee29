using System.Numerics;
using Overlens.Simd;

namespace Overlens.Tracking.Pictures;

/// <summary>The turn, size and slant of each match as six numbers, laid out to compare one with many at once.</summary>
internal sealed unsafe class ShapeTable : IKernel
{
    private const int Numbers = 6;

    /// <summary>The share by which two matches of one picture may differ in them.</summary>
    private const float Tolerance = 0.42f;

    private readonly PinnedBuffer<float> _shapes = new();
    private readonly PinnedBuffer<int> _alike = new();
    private int _pitch, _seed, _start, _end, _count;

    public void Resize(int count, int room)
    {
        _pitch = count;
        _shapes.Reserve(Numbers * room);
        _alike.Reserve(room);
    }

    [MethodImpl(Inline)]
    public void Set(int index, Vector3 x, Vector3 y)
    {
        float* at = _shapes.Start + index;
        (at[0], at[_pitch], at[2 * _pitch]) = (x.X, x.Y, x.Z);
        (at[3 * _pitch], at[4 * _pitch], at[5 * _pitch]) = (y.X, y.Y, y.Z);
    }

    /// <summary>Those of a range that are like one. They last until the next call.</summary>
    public ReadOnlySpan<int> Like(int seed, int start, int end)
    {
        (_seed, _start, _end) = (seed, start, end);
        Dispatch.Run(this);
        return new(_alike.Start, _count);
    }

    [MethodImpl(Kernel)]
    public void Run<TWidth>()
        where TWidth : unmanaged
    {
        (int pitch, int count, int end) = (_pitch, 0, _end);
        float* own = _shapes.Start + _seed;
        Wide<float, TWidth> a = own[0], b = own[pitch], c = own[2 * pitch], d = own[3 * pitch], e = own[4 * pitch];
        Wide<float, TWidth> f = own[5 * pitch];
        Wide<float, TWidth> allowed = (a * a + b * b + c * c + d * d + e * e + f * f) * (Tolerance * Tolerance);
        for (int i = _start; i < end; i += Wide<float, TWidth>.Count)
        {
            float* at = _shapes.Start + i;
            Wide<float, TWidth> sum = Square(at, a) + Square(at + pitch, b) + Square(at + 2 * pitch, c)
                + (Square(at + 3 * pitch, d) + Square(at + 4 * pitch, e) + Square(at + 5 * pitch, f));
            for (ulong near = (sum < allowed).MaskBits(); near != 0; near &= near - 1)
            {
                int index = _alike.Start[count] = i + BitOperations.TrailingZeroCount(near);
                count += index < end ? 1 : 0;
            }
        }

        _count = count;
    }

    [MethodImpl(Inline)]
    private static Wide<float, TWidth> Square<TWidth>(float* others, Wide<float, TWidth> own)
        where TWidth : unmanaged
    {
        Wide<float, TWidth> off = Wide<float, TWidth>.Load(others) - own;
        return off * off;
    }
}
