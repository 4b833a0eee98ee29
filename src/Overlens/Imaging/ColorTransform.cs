using Overlens.Geometry;
using Overlens.Simd;

namespace Overlens.Imaging;

/// <summary>An affine map between colours with channels of 0 to 255: RGB, YUV or grey.</summary>
internal readonly record struct ColorTransform(Mat3 Matrix, Vec3 Offset)
{
    private const int FractionBits = 16;

    public static ColorTransform Identity => new(Mat3.Identity, default);

    /// <summary>From RGB to the channels of a format's whole pixels.</summary>
    public static ColorTransform FromRgb(PixelFormat format, YuvEncoding encoding)
    {
        if (format == PixelFormat.Gray8)
            return FromRgb(PixelFormat.I444, YuvEncoding.Bt601Full).FirstChannelAsGray();
        if (!format.IsYuv)
            return Identity;

        bool full = encoding is YuvEncoding.Bt601Full or YuvEncoding.Bt709Full;
        (double kr, double kb) = encoding is YuvEncoding.Bt709Limited or YuvEncoding.Bt709Full
            ? (0.2126, 0.0722)
            : (0.299, 0.114);
        var luma = new Vec3(kr, 1 - kr - kb, kb);
        double lumaSpan = full ? 1 : 219 / 255.0, chromaSpan = full ? 1 : 224 / 255.0;
        var rows = new Mat3(
            luma * lumaSpan,
            (new Vec3(0, 0, 1) - luma) * (chromaSpan / 2 / (1 - kb)),
            (new Vec3(1, 0, 0) - luma) * (chromaSpan / 2 / (1 - kr)));
        return new(rows.Transposed(), new(full ? 0 : 16, 128, 128));
    }

    /// <summary>From one frame's whole pixels to another's.</summary>
    public static ColorTransform Between(Frame source, Frame target)
    {
        if (!source.Format.IsYuv)
            return FromRgb(target.Format, target.Encoding);
        if (target.Format.IsYuv && source.Encoding == target.Encoding)
            return Identity;

        ColorTransform from = FromRgb(source.Format, source.Encoding);
        if (target.Format == PixelFormat.Gray8)
        {
            // Grey from video is the video's own luma, stretched to the full range.
            double stretch = 1 / (from.Matrix * new Vec3(1, 1, 1)).X;
            return new ColorTransform(new(new(stretch, 0, 0), default, default), new(-from.Offset.X * stretch, 0, 0))
                .FirstChannelAsGray();
        }

        ColorTransform to = FromRgb(target.Format, target.Encoding);
        Mat3 matrix = to.Matrix * from.Matrix.Inverse();
        return new(matrix, to.Offset - matrix * from.Offset);
    }

    /// <summary>Maps whole pixels in place, in fixed point, keeping the fourth byte.</summary>
    [MethodImpl(Kernel)]
    public unsafe void Apply<TWidth>(int* pixels, int count)
        where TWidth : unmanaged
    {
        var first = new Channel<TWidth>(Matrix.X.X, Matrix.Y.X, Matrix.Z.X, Offset.X);
        var second = new Channel<TWidth>(Matrix.X.Y, Matrix.Y.Y, Matrix.Z.Y, Offset.Y);
        var third = new Channel<TWidth>(Matrix.X.Z, Matrix.Y.Z, Matrix.Z.Z, Offset.Z);
        for (int x = 0; x < count; x += Wide<int, TWidth>.Count)
        {
            var pixel = Wide<int, TWidth>.Load(pixels + x);
            Wide<int, TWidth> a = pixel.Byte(0), b = pixel.Byte(1), c = pixel.Byte(2);
            (first.Of(a, b, c) | (second.Of(a, b, c) << 8) | (third.Of(a, b, c) << 16) | pixel.AndNot(0xFFFFFF))
                .Store(pixels + x);
        }
    }

    private ColorTransform FirstChannelAsGray()
    {
        var gray = new Vec3(1, 1, 1);
        return new(new(gray * Matrix.X.X, gray * Matrix.Y.X, gray * Matrix.Z.X), gray * Offset.X);
    }

    [method: MethodImpl(Inline)]
    private readonly struct Channel<TWidth>(double a, double b, double c, double offset)
        where TWidth : unmanaged
    {
        private readonly Wide<int, TWidth> _a = Fixed(a), _b = Fixed(b), _c = Fixed(c), _offset = Fixed(offset + 0.5);

        [MethodImpl(Inline)]
        public Wide<int, TWidth> Of(Wide<int, TWidth> a, Wide<int, TWidth> b, Wide<int, TWidth> c) =>
            ((a * _a + b * _b + c * _c + _offset) >> FractionBits).Clamp(0, 255);

        [MethodImpl(Inline)]
        private static int Fixed(double value) => double.ConvertToIntegerNative<int>(Math.Round(value * (1 << FractionBits)));
    }
}
