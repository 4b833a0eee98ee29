using System.Buffers;

namespace Overlens.Imaging;

/// <summary>
/// A frame held still in memory until this is disposed, so that kernels on any thread can point into it.
/// </summary>
internal unsafe struct PinnedFrame : IDisposable
{
    private InlineArray3<MemoryHandle> _handles;
    private InlineArray3<int> _strides;

    public PinnedFrame(Frame frame)
    {
        (Width, Height, Format, Encoding) = (frame.Width, frame.Height, frame.Format, frame.Encoding);
        for (int i = 0; i < frame.Planes.Length; i++)
            (_handles[i], _strides[i]) = (frame.Planes[i].Bytes.Pin(), frame.Planes[i].Stride);
    }

    public readonly int Width { get; }

    public readonly int Height { get; }

    public readonly PixelFormat Format { get; }

    public readonly YuvEncoding Encoding { get; }

    public readonly int Stride(int plane) => _strides[plane];

    /// <summary>The byte of a plane that holds pixel (x, y), where x is even.</summary>
    public readonly byte* At(int plane, int x, int y) => (byte*)_handles[plane].Pointer
        + (nint)_strides[plane] * (plane > 0 && Format.PairsRows ? y >> 1 : y) + Format.RowBytes(plane, x);

    public void Dispose()
    {
        foreach (ref MemoryHandle handle in _handles)
            handle.Dispose();
    }
}
