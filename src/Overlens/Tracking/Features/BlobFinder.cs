using System.Numerics;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Simd;

namespace Overlens.Tracking.Features;

/// <summary>A place that can be found again: a spot, or the tip of a corner.</summary>
internal readonly record struct Blob(Vec2 Pixel, float Strength);

/// <summary>
/// Finds the peaks of the Hessian's determinant, at one scale. Each cell of a grid keeps its strongest, so a dim or
/// plain thing has as many as the clutter around it.
/// </summary>
internal sealed unsafe class BlobFinder
{
    /// <summary>
    /// Pixels to each side that the second differences span. With the smoothing, spots of about 5 respond.
    /// </summary>
    private const int Span = 2;

    /// <summary>Pixels of the rim that have no response.</summary>
    private const int Rim = 2 + Span;

    private const int RowMask = 31;

    private readonly GrayPicture _smooth = new();
    private readonly PinnedBuffer<ushort> _columns = new();
    private readonly PinnedBuffer<int> _best = new();

    /// <summary>A ring of rows that holds a cell's and one more to each side.</summary>
    private readonly PinnedBuffer<float> _responses = new();
    private Blob[] _blobs = [];
    private int _cell, _count, _ring, _pitch;
    private float _weakest;

    /// <summary>The last picture after a blur of one pixel, to describe its blobs from.</summary>
    public LumaView Smooth => _smooth.View;

    /// <param name="picture">Its last row is not read, so that a register may run over the end of the others.</param>
    /// <param name="cell">The side of a cell in pixels, up to 32.</param>
    /// <param name="weakest">The least determinant, in square grey levels.</param>
    /// <returns>They last until the next call.</returns>
    public ReadOnlySpan<Blob> Find(LumaView picture, int cell, float weakest)
    {
        if (Math.Min(picture.Width, picture.Height) <= 2 * Rim + 3)
            return [];
        (_cell, _weakest, _count) = (cell, weakest, 0);
        (_ring, _pitch) = ((int)BitOperations.RoundUpToPowerOf2((uint)cell + 2), picture.Width + Dispatch.MaxBytes / 4);
        int cells = (picture.Width / cell + 1) * (picture.Height / cell + 1);
        if (_blobs.Length < cells)
            _blobs = new Blob[cells];
        _responses.Reserve(_ring * _pitch);
        new Span<int>(_best.Reserve(picture.Width), picture.Width).Clear();
        _smooth.Resize(picture.Width, picture.Height);
        Dispatch.Run(new Scan(this, picture));
        return _blobs.AsSpan(0, _count);
    }

    /// <summary>Of five rows, by the weights 1 4 6 4 1: the even columns, and the odd ones.</summary>
    [MethodImpl(Inline)]
    private static (Wide<ushort, TWidth> Even, Wide<ushort, TWidth> Odd) Down<TWidth>(
        byte* a, byte* b, byte* c, byte* d, byte* e)
        where TWidth : unmanaged
    {
        Wide<ushort, TWidth> p = Wide<ushort, TWidth>.Load((ushort*)a), q = Wide<ushort, TWidth>.Load((ushort*)b);
        Wide<ushort, TWidth> r = Wide<ushort, TWidth>.Load((ushort*)c), s = Wide<ushort, TWidth>.Load((ushort*)d);
        Wide<ushort, TWidth> t = Wide<ushort, TWidth>.Load((ushort*)e);
        Wide<ushort, TWidth> odd = Binomial(p >> 8, q >> 8, r >> 8, s >> 8, t >> 8);

        // The sum of whole words wraps around, and has the odd columns' in its high byte.
        return (Binomial(p, q, r, s, t) - (odd << 8), odd);
    }

    [MethodImpl(Inline)]
    private static Wide<ushort, TWidth> Binomial<TWidth>(
        Wide<ushort, TWidth> a, Wide<ushort, TWidth> b, Wide<ushort, TWidth> c, Wide<ushort, TWidth> d,
        Wide<ushort, TWidth> e)
        where TWidth : unmanaged => a + e + ((b + d + c) << 2) + c + c;

    [MethodImpl(Inline)]
    private static Wide<int, TWidth> Levels<TWidth>(byte* at)
        where TWidth : unmanaged => new(Moves<TWidth>.LoadBytes(at));

    [MethodImpl(Kernel)]
    private void Blur<TWidth>(in LumaView picture)
        where TWidth : unmanaged
    {
        int lanes = Wide<ushort, TWidth>.Count, pairs = (picture.Width + 1) / 2, last = picture.Height - 2;
        ushort* even = _columns.Reserve(2 * pairs + 4 * lanes) + 1, odd = even + pairs + 2 * lanes;
        for (int y = 0; y < picture.Height; y++)
        {
            byte* a = picture.Row(Math.Max(y - 2, 0)), b = picture.Row(Math.Max(y - 1, 0)),
                c = picture.Row(Math.Min(y, last));
            byte* d = picture.Row(Math.Min(y + 1, last)), e = picture.Row(Math.Min(y + 2, last));
            for (int i = 0; i < pairs; i += lanes)
            {
                (Wide<ushort, TWidth> first, Wide<ushort, TWidth> second) =
                    Down<TWidth>(a + 2 * i, b + 2 * i, c + 2 * i, d + 2 * i, e + 2 * i);
                first.Store(even + i);
                second.Store(odd + i);
            }

            odd[pairs - 1] = picture.Width % 2 == 0 ? odd[pairs - 1] : even[pairs - 1];
            even[-1] = odd[-1] = even[0];
            even[pairs] = odd[pairs] = odd[pairs - 1];
            Along<TWidth>(even, odd, pairs, (ushort*)Smooth.Row(y));
        }
    }

    [MethodImpl(Kernel)]
    private static void Along<TWidth>(ushort* even, ushort* odd, int pairs, ushort* target)
        where TWidth : unmanaged
    {
        for (int i = 0; i < pairs; i += Wide<ushort, TWidth>.Count)
        {
            Wide<ushort, TWidth> b = Wide<ushort, TWidth>.Load(odd + i - 1), c = Wide<ushort, TWidth>.Load(even + i);
            Wide<ushort, TWidth> d = Wide<ushort, TWidth>.Load(odd + i), e = Wide<ushort, TWidth>.Load(even + i + 1);
            (((Binomial(Wide<ushort, TWidth>.Load(even + i - 1), b, c, d, e) + 128) >> 8)
                | ((Binomial(b, c, d, e, Wide<ushort, TWidth>.Load(odd + i + 1)) + 128) & 0xFF00)).Store(target + i);
        }
    }

    [MethodImpl(Kernel)]
    private void Respond<TWidth>(int y, float* row)
        where TWidth : unmanaged
    {
        byte* middle = Smooth.Row(y), above = Smooth.Row(y - Span), below = Smooth.Row(y + Span);
        for (int x = Rim, end = Smooth.Width - Rim; x < end; x += Wide<float, TWidth>.Count)
        {
            Wide<int, TWidth> twice = Levels<TWidth>(middle + x) << 1;
            Wide<float, TWidth> xx =
                (Levels<TWidth>(middle + x - Span) + Levels<TWidth>(middle + x + Span) - twice).ToFloats();
            Wide<float, TWidth> yy = (Levels<TWidth>(above + x) + Levels<TWidth>(below + x) - twice).ToFloats();

            // An edge at 45° must give nothing, which takes more than the usual quarter at so wide a span.
            Wide<float, TWidth> xy = (Levels<TWidth>(above + x - Span) + Levels<TWidth>(below + x + Span)
                - Levels<TWidth>(above + x + Span) - Levels<TWidth>(below + x - Span)).ToFloats() * 0.33f;
            (xx * yy - xy * xy).Store(row + x);
        }
    }

    /// <summary>Keeps the best peak of each column, with its row within the cell in its lowest bits.</summary>
    [MethodImpl(Kernel)]
    private void Climb<TWidth>(int y)
        where TWidth : unmanaged
    {
        float* above = Responses(y - 1), row = Responses(y), below = Responses(y + 1);
        int* best = _best.Start;
        (Wide<float, TWidth> weakest, Wide<int, TWidth> place) = (_weakest, y % _cell);
        for (int x = Rim + 1, end = Smooth.Width - Rim - 1; x < end; x += Wide<float, TWidth>.Count)
        {
            Wide<float, TWidth> own = Wide<float, TWidth>.Load(row + x);
            Wide<float, TWidth> before =
                Three<TWidth>(above + x).Max(Wide<float, TWidth>.Load(row + x - 1)).Max(weakest);
            Wide<float, TWidth> after = Three<TWidth>(below + x).Max(Wide<float, TWidth>.Load(row + x + 1));
            (((own & (own > before) & (own >= after)).As<int>() & ~RowMask) | place)
                .Max(Wide<int, TWidth>.Load(best + x)).Store(best + x);
        }
    }

    /// <summary>Lists the best peak of each cell of a row of them.</summary>
    [MethodImpl(Kernel)]
    private void Collect(int top)
    {
        int* best = _best.Start;
        for (int left = 0, end = Smooth.Width - Rim - 1; left < end; left += _cell)
        {
            long most = 0;
            for (int column = left, last = Math.Min(left + _cell, end); column < last; column++)
            {
                long gain = ((long)best[column] << 32 | (uint)column) - most;
                most += gain & ~(gain >> 63);
            }

            if (most >> 32 <= RowMask)
                continue;
            (int x, int y) = ((int)most, top + ((int)(most >> 32) & RowMask));
            float* at = Responses(y) + x;
            _blobs[_count++] = new(
                new(x + Top(at[-1], *at, at[1]), y + Top(Responses(y - 1)[x], *at, Responses(y + 1)[x])), *at);
        }

        new Span<int>(best, Smooth.Width).Clear();
    }

    [MethodImpl(Inline)]
    private float* Responses(int y) => _responses.Start + (y & _ring - 1) * _pitch;

    [MethodImpl(Inline)]
    private static float Top(float before, float own, float after) =>
        (after - before) / (2 * (2 * own - before - after));

    [MethodImpl(Inline)]
    private static Wide<float, TWidth> Three<TWidth>(float* middle)
        where TWidth : unmanaged =>
        Wide<float, TWidth>.Load(middle - 1).Max(Wide<float, TWidth>.Load(middle))
            .Max(Wide<float, TWidth>.Load(middle + 1));

    private readonly struct Scan(BlobFinder finder, LumaView picture) : IKernel
    {
        public void Run<TWidth>()
            where TWidth : unmanaged
        {
            finder.Blur<TWidth>(picture);
            for (int y = Rim, last = picture.Height - Rim - 1; y <= last; y++)
            {
                finder.Respond<TWidth>(y, finder.Responses(y));
                if (y > Rim + 1)
                    finder.Climb<TWidth>(y - 1);
                if (y % finder._cell == 0 || y == last)
                    finder.Collect((y - 1) / finder._cell * finder._cell);
            }
        }
    }
}
