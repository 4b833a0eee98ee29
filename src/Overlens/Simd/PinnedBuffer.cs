using System.Runtime.InteropServices;

namespace Overlens.Simd;

/// <summary>
/// Scratch memory for kernels: it never moves, starts on a register boundary, and may be overrun by a register at
/// either end. The garbage collector frees it with its owner.
/// </summary>
internal sealed unsafe class PinnedBuffer<T>
    where T : unmanaged
{
    private byte[] _bytes = [];

    public PinnedBuffer(int capacity = 0) => Reserve(capacity);

    public T* Start { get; private set; }

    public int Capacity { get; private set; } = -1;

    /// <summary>Makes room for <paramref name="count"/> items, of undefined value if the buffer had to grow.</summary>
    public T* Reserve(int count)
    {
        if (count > Capacity)
        {
            Capacity = Math.Max(count, Capacity + Capacity / 2);
            _bytes = GC.AllocateUninitializedArray<byte>(
                checked(Capacity * sizeof(T) + 3 * Dispatch.MaxBytes), pinned: true);
            nint first = (nint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(_bytes));
            Start = (T*)((first + 2 * Dispatch.MaxBytes - 1) & -Dispatch.MaxBytes);
        }

        return Start;
    }
}
