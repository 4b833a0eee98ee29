using System.Numerics;

namespace Overlens.Tracking.Features;

/// <summary>
/// What the surroundings of a blob look like, in 256 bits. Those of two views of one place differ in few. The lowest
/// are independent of each other, and serve as a key.
/// </summary>
internal readonly record struct Descriptor(ulong A, ulong B, ulong C, ulong D)
{
    public const int Bits = 256, KeyBits = 20;

    [MethodImpl(Inline)]
    public int DistanceTo(in Descriptor other) => BitOperations.PopCount(A ^ other.A)
        + BitOperations.PopCount(B ^ other.B) + BitOperations.PopCount(C ^ other.C)
        + BitOperations.PopCount(D ^ other.D);
}
