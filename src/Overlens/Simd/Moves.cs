using static System.Runtime.CompilerServices.Unsafe;

namespace Overlens.Simd;

/// <summary>
/// The loads, stores and shuffles that are done differently at each width. None touches a byte beyond its own.
/// </summary>
internal static unsafe class Moves<TWidth>
    where TWidth : unmanaged
{
    /// <summary>Keeps the low byte of each 16-bit lane of both registers.</summary>
    [MethodImpl(Inline)]
    public static TWidth NarrowWords(TWidth first, TWidth second) =>
        sizeof(TWidth) == 64 ? BitCast<Width512, TWidth>(
            Moves512.NarrowWords(BitCast<TWidth, Width512>(first), BitCast<TWidth, Width512>(second)))
        : sizeof(TWidth) == 32 ? BitCast<Width256, TWidth>(
            Moves256.NarrowWords(BitCast<TWidth, Width256>(first), BitCast<TWidth, Width256>(second)))
        : BitCast<Width128, TWidth>(
            Moves128.NarrowWords(BitCast<TWidth, Width128>(first), BitCast<TWidth, Width128>(second)));

    /// <summary>Interleaves 32-bit lanes: even[0], odd[0], even[1], and so on.</summary>
    [MethodImpl(Inline)]
    public static void Zip(TWidth even, TWidth odd, out TWidth first, out TWidth second)
    {
        if (sizeof(TWidth) == 64)
        {
            Moves512.Zip(
                BitCast<TWidth, Width512>(even), BitCast<TWidth, Width512>(odd), out Width512 a, out Width512 b);
            (first, second) = (BitCast<Width512, TWidth>(a), BitCast<Width512, TWidth>(b));
        }
        else if (sizeof(TWidth) == 32)
        {
            Moves256.Zip(
                BitCast<TWidth, Width256>(even), BitCast<TWidth, Width256>(odd), out Width256 a, out Width256 b);
            (first, second) = (BitCast<Width256, TWidth>(a), BitCast<Width256, TWidth>(b));
        }
        else
        {
            Moves128.Zip(
                BitCast<TWidth, Width128>(even), BitCast<TWidth, Width128>(odd), out Width128 a, out Width128 b);
            (first, second) = (BitCast<Width128, TWidth>(a), BitCast<Width128, TWidth>(b));
        }
    }

    [MethodImpl(Inline)]
    public static void Unzip(TWidth first, TWidth second, out TWidth even, out TWidth odd)
    {
        if (sizeof(TWidth) == 64)
        {
            Moves512.Unzip(
                BitCast<TWidth, Width512>(first), BitCast<TWidth, Width512>(second), out Width512 a, out Width512 b);
            (even, odd) = (BitCast<Width512, TWidth>(a), BitCast<Width512, TWidth>(b));
        }
        else if (sizeof(TWidth) == 32)
        {
            Moves256.Unzip(
                BitCast<TWidth, Width256>(first), BitCast<TWidth, Width256>(second), out Width256 a, out Width256 b);
            (even, odd) = (BitCast<Width256, TWidth>(a), BitCast<Width256, TWidth>(b));
        }
        else
        {
            Moves128.Unzip(
                BitCast<TWidth, Width128>(first), BitCast<TWidth, Width128>(second), out Width128 a, out Width128 b);
            (even, odd) = (BitCast<Width128, TWidth>(a), BitCast<Width128, TWidth>(b));
        }
    }

    /// <summary>Each 32-bit lane from one byte.</summary>
    [MethodImpl(Inline)]
    public static TWidth LoadBytes(byte* source) =>
        sizeof(TWidth) == 64 ? BitCast<Width512, TWidth>(Moves512.LoadBytes(source))
        : sizeof(TWidth) == 32 ? BitCast<Width256, TWidth>(Moves256.LoadBytes(source))
        : BitCast<Width128, TWidth>(Moves128.LoadBytes(source));

    [MethodImpl(Inline)]
    public static void StoreBytes(TWidth lanes, byte* target)
    {
        if (sizeof(TWidth) == 64)
            Moves512.StoreBytes(BitCast<TWidth, Width512>(lanes), target);
        else if (sizeof(TWidth) == 32)
            Moves256.StoreBytes(BitCast<TWidth, Width256>(lanes), target);
        else
            Moves128.StoreBytes(BitCast<TWidth, Width128>(lanes), target);
    }

    /// <summary>Each 32-bit lane from two bytes.</summary>
    [MethodImpl(Inline)]
    public static TWidth LoadWords(byte* source) =>
        sizeof(TWidth) == 64 ? BitCast<Width512, TWidth>(Moves512.LoadWords(source))
        : sizeof(TWidth) == 32 ? BitCast<Width256, TWidth>(Moves256.LoadWords(source))
        : BitCast<Width128, TWidth>(Moves128.LoadWords(source));

    [MethodImpl(Inline)]
    public static void StoreWords(TWidth lanes, byte* target)
    {
        if (sizeof(TWidth) == 64)
            Moves512.StoreWords(BitCast<TWidth, Width512>(lanes), target);
        else if (sizeof(TWidth) == 32)
            Moves256.StoreWords(BitCast<TWidth, Width256>(lanes), target);
        else
            Moves128.StoreWords(BitCast<TWidth, Width128>(lanes), target);
    }

    /// <summary>Each 32-bit lane from three bytes.</summary>
    [MethodImpl(Inline)]
    public static TWidth LoadTriples(byte* source) =>
        sizeof(TWidth) == 64 ? BitCast<Width512, TWidth>(Moves512.LoadTriples(source))
        : sizeof(TWidth) == 32 ? BitCast<Width256, TWidth>(Moves256.LoadTriples(source))
        : BitCast<Width128, TWidth>(Moves128.LoadTriples(source));

    [MethodImpl(Inline)]
    public static void StoreTriples(TWidth lanes, byte* target)
    {
        if (sizeof(TWidth) == 64)
            Moves512.StoreTriples(BitCast<TWidth, Width512>(lanes), target);
        else if (sizeof(TWidth) == 32)
            Moves256.StoreTriples(BitCast<TWidth, Width256>(lanes), target);
        else
            Moves128.StoreTriples(BitCast<TWidth, Width128>(lanes), target);
    }

    /// <summary>
    /// For each 32-bit lane, the value at its own place and the one after. Loading them as pairs beats the gather
    /// instructions.
    /// </summary>
    [MethodImpl(Inline)]
    public static void LoadNeighbours(uint* source, int* places, out TWidth own, out TWidth next) =>
        Unzip(LoadPairs(source, places), LoadPairs(source, places + sizeof(TWidth) / 8), out own, out next);

    [MethodImpl(Inline)]
    private static TWidth LoadPairs(uint* source, int* places) =>
        sizeof(TWidth) == 64 ? BitCast<Width512, TWidth>(Moves512.LoadPairs(source, places))
        : sizeof(TWidth) == 32 ? BitCast<Width256, TWidth>(Moves256.LoadPairs(source, places))
        : BitCast<Width128, TWidth>(Moves128.LoadPairs(source, places));

    /// <summary>32-bit lanes from as many rows of four as the register holds.</summary>
    [MethodImpl(Inline)]
    public static TWidth LoadRowsOfFour(float* source, int stride) =>
        sizeof(TWidth) == 64 ? BitCast<Width512, TWidth>(Moves512.LoadRowsOfFour(source, stride))
        : sizeof(TWidth) == 32 ? BitCast<Width256, TWidth>(Moves256.LoadRowsOfFour(source, stride))
        : BitCast<Width128, TWidth>(Moves128.LoadFour(source));

    [MethodImpl(Inline)]
    public static void StoreRowsOfFour(TWidth lanes, float* target, int stride)
    {
        if (sizeof(TWidth) == 64)
            Moves512.StoreRowsOfFour(BitCast<TWidth, Width512>(lanes), target, stride);
        else if (sizeof(TWidth) == 32)
            Moves256.StoreRowsOfFour(BitCast<TWidth, Width256>(lanes), target, stride);
        else
            Moves128.StoreFour(BitCast<TWidth, Width128>(lanes), target);
    }
}
