using System.Buffers;

namespace Overlens.Imaging;

/// <summary>The memory of one plane of a frame.</summary>
/// <param name="Bytes">The rows, top first. The last one needs no padding.</param>
/// <param name="Stride">Bytes from the start of one row to the start of the next.</param>
public readonly record struct Plane(Memory<byte> Bytes, int Stride)
{
    /// <summary>A plane over native memory, such as a camera driver's. It must outlive the frame.</summary>
    public static Plane FromPointer(nint address, int length, int stride) =>
        new(new NativeBytes(address, length).Memory, stride);

    private sealed unsafe class NativeBytes(nint address, int length) : MemoryManager<byte>
    {
        public override Span<byte> GetSpan() => new((void*)address, length);

        public override MemoryHandle Pin(int elementIndex = 0) => new((byte*)address + elementIndex);

        public override void Unpin()
        {
        }

        protected override void Dispose(bool disposing)
        {
        }
    }
}
