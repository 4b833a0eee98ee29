using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Simd;
using Overlens.Threading;

namespace Overlens.Lenses;

/// <summary>
/// Turns pictures through one lens into those of another at the same place: undistorts them, or unrolls a fisheye into
/// a panorama. It filters bilinearly, and what the first lens doesn't see is black. Use it from one thread at a time.
/// </summary>
public sealed unsafe class Remap : IDisposable
{
    private const int RowsPerPiece = 16, TableBytes = sizeof(int) + sizeof(ushort);

    private readonly Workers _workers;
    private readonly Action<int, int> _unpack, _resample;
    private readonly int _pitch, _sourcePitch;

    // For each pixel: the row and column of the source pixel above and left of its point, in 16 bits each, or the sign
    // bit alone if it shows nothing; and the 128ths down and across from there, in 8 bits each.
    private readonly PinnedBuffer<int> _places;
    private readonly PinnedBuffer<ushort> _shares;

    // A source that doesn't consist of whole pixels is unpacked first, and its result goes through a pair of rows.
    private readonly PinnedBuffer<int> _pixels = new(), _rows;
    private PinnedFrame _source, _target;
    private int _black;
    private bool _direct;

    /// <summary>Works out where each pixel comes from.</summary>
    /// <param name="from">The lens of the pictures that come in.</param>
    /// <param name="to">The lens of those that come out.</param>
    /// <param name="threads">The most threads to work on, the caller's included; 0 for one a processor.</param>
    public Remap(Lens from, Lens to, int threads = 0)
        : this(from, to, threads,
            (long)TableBytes * to.Width * to.Height < GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4)
    {
    }

    /// <summary>Without its table it needs little memory, and works out each pixel anew for every frame.</summary>
    internal Remap(Lens from, Lens to, int threads, bool keepsTable)
    {
        (From, To, _workers) = (from, to, new(threads));
        (_pitch, _sourcePitch) =
            ((to.Width + PixelRows.Step) & -PixelRows.Step, (from.Width + PixelRows.Step) & -PixelRows.Step);
        int tableRows = keepsTable ? to.Height : RowsPerPiece * _workers.Count;
        (_places, _shares) = (new(checked(_pitch * tableRows)), new(_pitch * tableRows));
        _rows = new(3 * _pitch * _workers.Count);
        _unpack = (piece, _) => Dispatch.Run(new Unpacking(this, piece * RowsPerPiece));
        _resample = (piece, worker) =>
        {
            (int top, int tableTop) = (piece * RowsPerPiece, (keepsTable ? piece : worker) * RowsPerPiece);
            for (int y = top; !keepsTable && y < Math.Min(top + RowsPerPiece, To.Height); y++)
                Tabulate(y, tableTop + y - top);
            Dispatch.Run(new Resampling(this, top, tableTop, _rows.Start + 3 * _pitch * worker));
        };
        if (keepsTable)
            _workers.Run(to.Height, (y, _) => Tabulate(y, y));
    }

    /// <summary>The lens of the pictures that come in.</summary>
    public Lens From { get; }

    /// <summary>The lens of those that come out.</summary>
    public Lens To { get; }

    internal int Threads => _workers.Count;

    /// <summary>
    /// The point of the incoming picture that an outgoing pixel shows. It may be outside that picture, or NaN.
    /// </summary>
    public Vec2 SourceOf(int x, int y) => From.Project(To.Unproject(new(x, y)));

    /// <summary>
    /// Fills <paramref name="target"/>, which has the source's format and the second lens's size, and gives it the
    /// source's time.
    /// </summary>
    public void Apply(Frame source, Frame target)
    {
        if ((source.Width, source.Height, target.Width, target.Height, target.Format)
            != (From.Width, From.Height, To.Width, To.Height, source.Format))
            throw new ArgumentException(
                $"The frames must be {From.Width}×{From.Height} and {To.Width}×{To.Height}, in one format.",
                nameof(target));
        (target.Time, target.Encoding, target.Turn) = (source.Time, source.Encoding, null);
        Vec3 black = ColorTransform.FromRgb(source.Format, source.Encoding).Offset;
        _black = (int)black.X | (int)black.Y << 8 | (int)black.Z << 16 | 0xFF << 24;
        _direct = source.Format is PixelFormat.Rgba or PixelFormat.Bgra && source.Planes[0].Stride % 4 == 0
            && Math.Min(From.Width, From.Height) > 1
            && (To.Width % PixelRows.Step == 0 || source.Format == PixelFormat.Rgba);
        using PinnedFrame pinnedSource = _source = new(source), pinnedTarget = _target = new(target);
        if (!_direct)
        {
            _pixels.Reserve(checked(_sourcePitch * (From.Height + 1)));
            _workers.Run(From.Height / RowsPerPiece + 1, _unpack);
        }

        _workers.Run((To.Height + RowsPerPiece - 1) / RowsPerPiece, _resample);
    }

    /// <inheritdoc/>
    public void Dispose() => _workers.Dispose();

    [MethodImpl(Kernel)]
    private void Tabulate(int y, int tableRow)
    {
        for (int x = 0, i = tableRow * _pitch; x < _pitch; x++, i++)
        {
            Vec2 p = x < To.Width ? SourceOf(x, y) : Vec2.None;
            bool seen = p.X >= -0.5 && p.Y >= -0.5 && p.X <= From.Width - 0.5 && p.Y <= From.Height - 0.5;
            ((int column, int across), (int row, int down)) = (Split(p.X, From.Width), Split(p.Y, From.Height));
            (_places.Start[i], _shares.Start[i]) =
                (seen ? row << 16 | column : int.MinValue, (ushort)(down << 8 | across));
        }
    }

    /// <summary>The last pixel is reached from the one before it, so that nothing beyond the picture is read.</summary>
    private static (int Pixel, int Share) Split(double place, int count)
    {
        int steps = (int)(128 * Math.Clamp(place, 0, count - 1) + 0.5);
        int pixel = Math.Clamp(steps >> 7, 0, Math.Max(count - 2, 0));
        return (pixel, steps - 128 * pixel);
    }

    private readonly struct Unpacking(Remap remap, int top) : IKernel
    {
        public void Run<TWidth>()
            where TWidth : unmanaged
        {
            for (int y = top; y < Math.Min(top + RowsPerPiece, remap.From.Height); y++)
                PixelRows.Read<TWidth>(
                    remap._source, 0, y, remap.From.Width, remap._pixels.Start + y * remap._sourcePitch);
        }
    }

    private readonly struct Resampling(Remap remap, int top, int tableTop, int* rows) : IKernel
    {
        [MethodImpl(Kernel)]
        public void Run<TWidth>()
            where TWidth : unmanaged
        {
            (int width, int height, int pitch, bool direct) =
                (remap.To.Width, remap.To.Height, remap._pitch, remap._direct);
            uint* pixels = direct ? (uint*)remap._source.At(0, 0, 0) : (uint*)remap._pixels.Start;
            int stride = direct ? remap._source.Stride(0) / 4 : remap._sourcePitch;
            bool toFrame = direct && width % PixelRows.Step == 0;
            int* offsets = rows + 2 * pitch;
            Wide<int, TWidth> black = remap._black;
            for (int y = top; y < Math.Min(top + RowsPerPiece, height); y++)
            {
                int* places = remap._places.Start + (tableTop + y - top) * pitch;
                int* row = toFrame ? (int*)remap._target.At(0, 0, y) : rows + (y & 1) * pitch;
                ushort* shares = remap._shares.Start + (tableTop + y - top) * pitch;

                // In a loop of their own, since reading a register's lanes right after it is stored stalls.
                for (nint x = 0; x < width; x += Wide<int, TWidth>.Count)
                    (((Wide<int, TWidth>.Load(places + x) >> 16) & 0x7FFF) * stride
                        + (Wide<int, TWidth>.Load(places + x) & 0xFFFF)).Store(offsets + x);
                for (nint x = 0; x < width; x += Wide<int, TWidth>.Count)
                {
                    PixelMix.PrefetchBelow(pixels + offsets[x], stride);
                    Wide<int, TWidth> place = Wide<int, TWidth>.Load(places + x);
                    Wide<int, TWidth> both = new(Moves<TWidth>.LoadWords((byte*)(shares + x)));
                    (place >> 31)
                        .Select(
                            black, PixelMix.Bilinear(pixels, stride, offsets + x, (both & 0xFF) << 1, (both >> 8) << 1))
                        .Store(row + x);
                }

                if (!toFrame && ((y & 1) == 1 || y == height - 1))
                    PixelRows.WritePair<TWidth>(remap._target, 0, y & ~1, width, rows, rows + pitch);
            }
        }
    }
}
