using Overlens.Simd;

namespace Overlens.Imaging;

/// <summary>A colour transform in fixed point, for whole pixels. The fourth byte is kept.</summary>
internal readonly unsafe struct PixelMapping
{
    private const int FractionBits = 16;

    private readonly Channel _first, _second, _third;

    public PixelMapping(in ColorTransform transform)
    {
        (Geometry.Mat3 m, Geometry.Vec3 offset) = transform;
        _first = new(m.X.X, m.Y.X, m.Z.X, offset.X);
        _second = new(m.X.Y, m.Y.Y, m.Z.Y, offset.Y);
        _third = new(m.X.Z, m.Y.Z, m.Z.Z, offset.Z);
    }

    /// <summary>Maps pixels up to the end of the last register, in place or to elsewhere.</summary>
    [MethodImpl(Kernel)]
    public void Apply<TWidth>(int* source, int* target, int count)
        where TWidth : unmanaged
    {
        for (int x = 0; x < count; x += Wide<int, TWidth>.Count)
        {
            var pixel = Wide<int, TWidth>.Load(source + x);
            Wide<int, TWidth> a = pixel.Byte(0), b = pixel.Byte(1), c = pixel.Byte(2);
            (_first.Of(a, b, c) | (_second.Of(a, b, c) << 8) | (_third.Of(a, b, c) << 16) | pixel.AndNot(0xFFFFFF))
                .Store(target + x);
        }
    }

    private readonly struct Channel(double a, double b, double c, double offset)
    {
        private readonly int _a = Fixed(a), _b = Fixed(b), _c = Fixed(c), _offset = Fixed(offset + 0.5);

        [MethodImpl(Inline)]
        public Wide<int, TWidth> Of<TWidth>(Wide<int, TWidth> a, Wide<int, TWidth> b, Wide<int, TWidth> c)
            where TWidth : unmanaged => ((a * _a + b * _b + c * _c + _offset) >> FractionBits).Clamp(0, 255);

        private static int Fixed(double value) => (int)Math.Round(value * (1 << FractionBits));
    }
}
