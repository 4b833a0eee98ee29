using System.Buffers;

namespace Overlens.Imaging;

/// <summary>One picture, in pooled memory or in the caller's.</summary>
public sealed class Frame : IDisposable
{
    /// <summary>The longest side of a frame, in pixels.</summary>
    internal const int MaxSide = 32_000;

    /// <summary>The most pixels in a frame: 16384×16384.</summary>
    internal const int MaxPixels = 1 << 28;

    /// <summary>
    /// The pool rounds up to a power of two and keeps what it is given, which for photos wastes too much.
    /// </summary>
    private const int MostPooledBytes = 1 << 25;

    private readonly Plane[] _planes;
    private byte[]? _rented;
    private bool _disposed;

    /// <summary>A frame in pooled memory, all bytes zero, its planes one after another without padding.</summary>
    public Frame(int width, int height, PixelFormat format)
        : this(width, height, format, [])
    {
        int length =
            Enumerable.Range(0, _planes.Length).Sum(p => format.RowBytes(p, width) * format.RowCount(p, height));
        _rented = length <= MostPooledBytes ? ArrayPool<byte>.Shared.Rent(length) : null;
        Packed = (_rented ?? GC.AllocateUninitializedArray<byte>(length)).AsMemory(0, length);
        Packed.Span.Clear();
        Divide(Packed);
    }

    private Frame(int width, int height, PixelFormat format, ReadOnlySpan<Plane> planes)
    {
        if (width is <= 0 or > MaxSide || height is <= 0 or > MaxSide || (long)width * height > MaxPixels)
            throw new ArgumentOutOfRangeException(nameof(width), $"A frame can't be {width}×{height} pixels.");
        if (!Enum.IsDefined(format))
            throw new ArgumentOutOfRangeException(nameof(format));
        (Width, Height, Format) = (width, height, format);
        _planes = new Plane[format.PlaneCount];
        for (int i = 0; i < planes.Length; i++)
            SetPlane(i, planes[i]);
    }

    /// <summary>The width in pixels.</summary>
    public int Width { get; }

    /// <summary>The height in pixels.</summary>
    public int Height { get; }

    /// <summary>How the pixels lie in memory.</summary>
    public PixelFormat Format { get; }

    /// <summary>What the numbers of a YUV frame mean. Other formats ignore it.</summary>
    public YuvEncoding Encoding { get; set; }

    /// <summary>When the frame was taken, in seconds from the start of its clip.</summary>
    public double Time { get; set; }

    /// <summary>The frame's planes: one, two or three.</summary>
    public ReadOnlySpan<Plane> Planes
    {
        get
        {
            ObjectDisposedException.ThrowIf(_disposed, this);
            return _planes;
        }
    }

    /// <summary>
    /// A pixel's width over its height as it is shown, which is not 1 in DV and other anamorphic video.
    /// </summary>
    internal double PixelAspect { get; set; } = 1;

    /// <summary>The picture's own file, by which an error tells it from the others of its folder.</summary>
    internal string? File { get; set; }

    /// <summary>
    /// How the picture was turned from the way that its file stores it. Null where nothing tells: for a camera, Y4M
    /// and frames that a program made.
    /// </summary>
    internal PictureTurn? Turn { get; set; }

    /// <summary>All planes as one run of bytes, as raw video has them. Empty for a wrapped frame.</summary>
    internal Memory<byte> Packed { get; private set; }

    /// <summary>A frame over the caller's memory, whose planes follow one another without padding.</summary>
    public static Frame Wrap(int width, int height, PixelFormat format, Memory<byte> bytes)
    {
        var frame = new Frame(width, height, format, []);
        frame.Divide(bytes);
        return frame;
    }

    /// <summary>A frame over the caller's memory, plane by plane, with any strides.</summary>
    public static Frame Wrap(int width, int height, PixelFormat format, params ReadOnlySpan<Plane> planes) =>
        planes.Length == format.PlaneCount
            ? new(width, height, format, planes)
            : throw new ArgumentException($"{format} has {format.PlaneCount} plane(s).", nameof(planes));

    /// <summary>The bytes of one row of a plane, without padding.</summary>
    public Span<byte> Row(int y, int plane = 0)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)plane, (uint)_planes.Length, nameof(plane));
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)y, (uint)Format.RowCount(plane, Height), nameof(y));
        return Planes[plane].Bytes.Span.Slice(y * _planes[plane].Stride, Format.RowBytes(plane, Width));
    }

    /// <summary>
    /// Copies the picture and its time into a frame of the same size, in that frame's format and encoding.
    /// </summary>
    public void CopyTo(Frame target)
    {
        if (target.Width != Width || target.Height != Height)
            throw new ArgumentException($"The target must be {Width}×{Height} too.", nameof(target));
        FrameConversion.Convert(this, target);
        (target.Time, target.PixelAspect, target.File, target.Turn) = (Time, PixelAspect, File, Turn);
    }

    /// <summary>A copy in pooled memory, in any format.</summary>
    public Frame ConvertTo(PixelFormat format)
    {
        var copy = new Frame(Width, Height, format) { Encoding = Encoding };
        CopyTo(copy);
        return copy;
    }

    /// <summary>Gives pooled memory back. The caller's memory is left alone.</summary>
    public void Dispose()
    {
        _disposed = true;
        if (Interlocked.Exchange(ref _rented, null) is { } rented)
            ArrayPool<byte>.Shared.Return(rented);

        // Whoever still refers to the frame must not keep a large photo from the collector.
        if (Packed.Length > MostPooledBytes)
        {
            Packed = default;
            Array.Clear(_planes);
        }
    }

    /// <summary>
    /// Hands the memory to a frame of another shape with as many pixels, which takes this one's place.
    /// </summary>
    internal Frame Reshaped(int width, int height)
    {
        var next = new Frame(width, height, Format, []) { Packed = Packed, _rented = _rented };
        next.Divide(Packed);
        _rented = null;
        Dispose();
        return next;
    }

    /// <summary>The time since the frame before; a thirtieth of a second where the times don't say.</summary>
    internal double SecondsSince(double last) => Time > last ? Time - last : 1 / 30.0;

    /// <summary>
    /// Keeps <paramref name="frame"/> if it has this shape, and else disposes it and puts a new one in its place.
    /// </summary>
    public static Frame Reuse(ref Frame? frame, int width, int height, PixelFormat format)
    {
        if (frame is not null && frame.Width == width && frame.Height == height && frame.Format == format)
            return frame;
        frame?.Dispose();
        return frame = new(width, height, format);
    }

    private void Divide(Memory<byte> bytes)
    {
        for (int i = 0; i < _planes.Length; i++)
        {
            SetPlane(i, new(bytes, Format.RowBytes(i, Width)));
            bytes = bytes[_planes[i].Bytes.Length..];
        }
    }

    private void SetPlane(int index, Plane plane)
    {
        int rowBytes = Format.RowBytes(index, Width);
        long needed = (long)plane.Stride * (Format.RowCount(index, Height) - 1) + rowBytes;
        if (plane.Stride < rowBytes || plane.Bytes.Length < needed)
        {
            throw new ArgumentException(
                $"Plane {index} of a {Width}×{Height} {Format} frame needs a stride of at least {rowBytes} and "
                + $"{needed} bytes, but has a stride of {plane.Stride} and {plane.Bytes.Length} bytes.");
        }

        _planes[index] = plane with { Bytes = plane.Bytes[..(int)needed] };
    }
}
