using Overlens.Geometry;

namespace Overlens.Imaging;

/// <summary>An affine map between colours with channels of 0 to 255: RGB, YUV or grey.</summary>
internal readonly record struct ColorTransform(Mat3 Matrix, Vec3 Offset)
{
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

        ColorTransform to = FromRgb(target.Format, target.Encoding), back = from.Inverse();
        return new(to.Matrix * back.Matrix, to.Offset + to.Matrix * back.Offset);
    }

    public ColorTransform Inverse() => new(Matrix.Inverse(), -(Matrix.Inverse() * Offset));

    private ColorTransform FirstChannelAsGray()
    {
        var gray = new Vec3(1, 1, 1);
        return new(new(gray * Matrix.X.X, gray * Matrix.Y.X, gray * Matrix.Z.X), gray * Offset.X);
    }
}
