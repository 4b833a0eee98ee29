using Overlens.Imaging;
using Overlens.OpenGL.Objects;

namespace Overlens.OpenGL.Passes;

/// <summary>
/// A box of one frame on its way through the GPU: its planes as textures, and the pixel buffer in which it comes back.
/// Each frame under way has its own, so that none waits for another.
/// </summary>
internal sealed unsafe class Transfer(GlDriver gl) : IDisposable
{
    /// <summary>Nanoseconds of one wait for the GPU.</summary>
    private const ulong Patience = 1_000_000_000;

    /// <summary>After two minutes the GPU hangs: even a driver on the processor has drawn any frame by then.</summary>
    private const int MostWaits = 120;

    private readonly GlTexture?[] _planes = new GlTexture?[3];
    private readonly uint _buffer = gl.GenBuffer();
    private nint _capacity, _fence;
    private PixelBox _box;
    private byte[] _fetched = [];

    /// <summary>The frame that waits for the result, or null.</summary>
    public Frame? Frame { get; private set; }

    /// <summary>Grows a box so that it splits no chroma sample, and starts on a whole word of every plane.</summary>
    public static PixelBox Align(PixelBox box, Frame frame) =>
        new PixelBox(box.Left & ~7, box.Top & ~1, (box.Right + 1) & ~1, (box.Bottom + 1) & ~1)
            .Intersect(new(0, 0, frame.Width, frame.Height));

    /// <summary>
    /// The words of four bytes that hold an aligned box of a plane. The last of a row may reach beyond it.
    /// </summary>
    public static PixelBox Words(PixelFormat format, int plane, PixelBox box)
    {
        PixelBox bytes = Bytes(format, plane, box);
        return bytes with { Left = bytes.Left / 4, Right = (bytes.Right + 3) / 4 };
    }

    public GlTexture Plane(int plane) => _planes[plane]!;

    public void Upload(Frame frame, PixelBox box)
    {
        PixelFormat format = frame.Format;
        for (int plane = 0; plane < format.PlaneCount; plane++)
        {
            int size = format.RowBytes(plane, 1);
            PixelBox bytes = Bytes(format, plane, box);
            GlTexture texture = GlTexture.Reserve(
                gl, ref _planes[plane], TexelFormat.Bytes(size), format.RowBytes(plane, frame.Width) / size,
                format.RowCount(plane, frame.Height));
            fixed (byte* first = frame.Row(bytes.Top, plane)[bytes.Left..])
                texture.Upload(
                    bytes with { Left = bytes.Left / size, Right = bytes.Right / size }, first,
                    frame.Planes[plane].Stride);
        }

        gl.BindBuffer(GLEnum.PixelPackBuffer, _buffer);
        nint needed = Offset(format, format.PlaneCount, new(0, 0, frame.Width, frame.Height));
        if (_capacity < needed)
            gl.BufferData(GLEnum.PixelPackBuffer, (nuint)(_capacity = needed), null, GLEnum.StreamRead);
    }

    /// <summary>Queues the copying of a plane's words from the corner of the framebuffer. It does not wait.</summary>
    public void Read(PixelFormat format, int plane, PixelBox box)
    {
        PixelBox words = Words(format, plane, box);
        gl.ReadPixels(
            0, 0, (uint)words.Width, (uint)words.Height, GLEnum.Rgba, GLEnum.UnsignedByte,
            (void*)Offset(format, plane, box));
    }

    public void Submit(Frame frame, PixelBox box)
    {
        (Frame, _box, _fence) = (frame, box, gl.FenceSync(GLEnum.SyncGpuCommandsComplete, 0u));
        gl.Flush();
    }

    /// <summary>
    /// Waits for the GPU to finish this frame, and writes the box into it. A failure leaves the frame as it was.
    /// </summary>
    public void Download()
    {
        Frame frame = Frame!;
        Frame = null;
        ReadOnlySpan<byte> words = Fetch((int)Offset(frame.Format, frame.Format.PlaneCount, _box));
        for (int plane = 0; plane < frame.Format.PlaneCount; plane++)
        {
            PixelBox bytes = Bytes(frame.Format, plane, _box);
            int stride = 4 * Words(frame.Format, plane, _box).Width;
            for (int y = bytes.Top; y < bytes.Bottom; y++, words = words[stride..])
                words[..bytes.Width].CopyTo(frame.Row(y, plane)[bytes.Left..]);
        }
    }

    public void Dispose()
    {
        gl.DeleteSync(_fence);
        gl.DeleteBuffer(_buffer);
        foreach (GlTexture? plane in _planes)
            plane?.Dispose();
    }

    private static PixelBox Bytes(PixelFormat format, int plane, PixelBox box) => new(
        format.RowBytes(plane, box.Left), format.RowCount(plane, box.Top), format.RowBytes(plane, box.Right),
        format.RowCount(plane, box.Bottom));

    /// <summary>Where a plane starts in the pixel buffer.</summary>
    private static nint Offset(PixelFormat format, int plane, PixelBox box) =>
        plane == 0
            ? 0
            : Offset(format, plane - 1, box)
                + (nint)4 * Words(format, plane - 1, box).Width * Words(format, plane - 1, box).Height;

    /// <summary>A copy of the pixel buffer, since only its unmapping tells whether the bytes were good.</summary>
    private Span<byte> Fetch(int count)
    {
        gl.ClearErrors();
        GLEnum waited = GLEnum.TimeoutExpired;
        for (int i = 0; i < MostWaits && waited == GLEnum.TimeoutExpired; i++)
            waited = gl.ClientWaitSync(_fence, 0u, Patience);
        gl.DeleteSync(_fence);
        _fence = 0;
        if (_fetched.Length < count)
            _fetched = new byte[_capacity];

        gl.BindBuffer(GLEnum.PixelPackBuffer, _buffer);
        void* mapped = waited is GLEnum.AlreadySignaled or GLEnum.ConditionSatisfied
            ? gl.MapBufferRange(GLEnum.PixelPackBuffer, 0, (nuint)count, (uint)GLEnum.MapReadBit)
            : null;
        if (mapped is not null)
            new ReadOnlySpan<byte>(mapped, count).CopyTo(_fetched);
        bool isWhole = mapped is not null && gl.UnmapBuffer(GLEnum.PixelPackBuffer);
        gl.BindBuffer(GLEnum.PixelPackBuffer, 0);
        if (!isWhole)
            throw new IOException(
                "The GPU did not return the frame. Its driver hangs or was reset, or the context is not "
                + "current on this thread.");
        gl.ThrowIfFailed();
        return _fetched.AsSpan(0, count);
    }
}
