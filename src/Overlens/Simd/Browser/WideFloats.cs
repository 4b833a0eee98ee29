using System.Runtime.Intrinsics.Wasm;

namespace Overlens.Simd;

/// <summary>
/// ../WideFloats.cs for the browser, whose interpreter would do the portable operations lane by lane.
/// </summary>
internal static class WideFloats
{
    extension<TWidth>(Wide<float, TWidth> a)
        where TWidth : unmanaged
    {
        [MethodImpl(Inline)]
        public Wide<float, TWidth> MulAdd(Wide<float, TWidth> b, Wide<float, TWidth> c) => a * b + c;

        [MethodImpl(Inline)]
        public Wide<float, TWidth> Sqrt() => Wide<float, TWidth>.Of(PackedSimd.Sqrt(a.Raw()));

        [MethodImpl(Inline)]
        public Wide<float, TWidth> Floor() => Wide<float, TWidth>.Of(PackedSimd.Floor(a.Raw()));

        [MethodImpl(Inline)]
        public Wide<int, TWidth> Truncate() => Wide<int, TWidth>.Of(PackedSimd.ConvertToInt32Saturate(a.Raw()));
    }

    [MethodImpl(Inline)]
    public static Wide<float, TWidth> ToFloats<TWidth>(this Wide<int, TWidth> a)
        where TWidth : unmanaged => Wide<float, TWidth>.Of(PackedSimd.ConvertToSingle(a.Raw()));
}
