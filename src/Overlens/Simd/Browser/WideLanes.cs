using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Wasm;
using static System.Runtime.CompilerServices.Unsafe;

namespace Overlens.Simd;

/// <summary>
/// ../WideLanes.cs for the browser, from only those operations that its interpreter has instructions for.
/// </summary>
internal static unsafe class WideLanes
{
    extension<T, TWidth>(Wide<T, TWidth> a)
        where T : unmanaged
        where TWidth : unmanaged
    {
        [MethodImpl(Inline)]
        public Vector128<T> Raw() => BitCast<Wide<T, TWidth>, Vector128<T>>(a);

        [MethodImpl(Inline)]
        public Wide<T, TWidth> Equal(Wide<T, TWidth> b) => Wide<T, TWidth>.Of(Vector128.Equals(a.Raw(), b.Raw()));

        /// <summary>In this order a NaN gives <paramref name="b"/>, as on x86.</summary>
        [MethodImpl(Inline)]
        public Wide<T, TWidth> Min(Wide<T, TWidth> b) => typeof(T) == typeof(float)
            ? Wide<T, TWidth>.Of(PackedSimd.PseudoMin(b.Raw().AsSingle(), a.Raw().AsSingle()).As<float, T>())
            : Wide<T, TWidth>.Of(Vector128.Min(a.Raw(), b.Raw()));

        [MethodImpl(Inline)]
        public Wide<T, TWidth> Max(Wide<T, TWidth> b) => typeof(T) == typeof(float)
            ? Wide<T, TWidth>.Of(PackedSimd.PseudoMax(b.Raw().AsSingle(), a.Raw().AsSingle()).As<float, T>())
            : Wide<T, TWidth>.Of(Vector128.Max(a.Raw(), b.Raw()));

        [MethodImpl(Inline)]
        public Wide<T, TWidth> AndNot(Wide<T, TWidth> b) => Wide<T, TWidth>.Of(Vector128.AndNot(a.Raw(), b.Raw()));

        [MethodImpl(Inline)]
        public Wide<T, TWidth> AddSaturate(Wide<T, TWidth> b) => typeof(T) == typeof(byte)
            ? Wide<T, TWidth>.Of(PackedSimd.AddSaturate(a.Raw().AsByte(), b.Raw().AsByte()).As<byte, T>())
            : Wide<T, TWidth>.Of(Vector128.AddSaturate(a.Raw(), b.Raw()));

        [MethodImpl(Inline)]
        public Wide<T, TWidth> SubtractSaturate(Wide<T, TWidth> b) => typeof(T) == typeof(byte)
            ? Wide<T, TWidth>.Of(PackedSimd.SubtractSaturate(a.Raw().AsByte(), b.Raw().AsByte()).As<byte, T>())
            : Wide<T, TWidth>.Of(Vector128.SubtractSaturate(a.Raw(), b.Raw()));

        [MethodImpl(Inline)]
        public Wide<T, TWidth> Abs() => Wide<T, TWidth>.Of(Vector128.Abs(a.Raw()));

        [MethodImpl(Inline)]
        public T Sum() => Vector128.Sum(a.Raw());

        [MethodImpl(Inline)]
        public void Store(T* target) => *(Wide<T, TWidth>*)target = a;

        [MethodImpl(Inline)]
        public Wide<T, TWidth> Select(Wide<T, TWidth> whereSet, Wide<T, TWidth> whereClear) =>
            Wide<T, TWidth>.Of(Vector128.ConditionalSelect(a.Raw(), whereSet.Raw(), whereClear.Raw()));

        [MethodImpl(Inline)]
        public ulong MaskBits() => a.Raw().ExtractMostSignificantBits();

        [MethodImpl(Inline)]
        public T Largest()
        {
            Wide<T, TWidth> two = a.Max(
                Wide<T, TWidth>.Of(Vector128.Shuffle(a.Raw().AsInt32(), Vector128.Create(2, 3, 0, 1)).As<int, T>()));
            return two.Max(
                Wide<T, TWidth>.Of(Vector128.Shuffle(two.Raw().AsInt32(), Vector128.Create(1, 0, 3, 2)).As<int, T>()))
                .Raw().ToScalar();
        }
    }
}
