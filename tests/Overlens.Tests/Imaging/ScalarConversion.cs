using Overlens.Imaging;

namespace Overlens.Tests.Imaging;

/// <summary>
/// Format conversion a pixel at a time, from the standards' equations: the reference for the kernels.
/// </summary>
internal static class ScalarConversion
{
    public static void Convert(Frame source, Frame target)
    {
        if (source.Format == target.Format && (!source.Format.IsYuv || source.Encoding == target.Encoding))
        {
            for (int plane = 0; plane < source.Format.PlaneCount; plane++)
            {
                for (int y = 0; y < source.Format.RowCount(plane, source.Height); y++)
                    source.Row(y, plane).CopyTo(target.Row(y, plane));
            }

            return;
        }

        Func<int[], int[]> map = InFixedPoint(color => Map(source, target, color));
        var pixels = new int[source.Width, source.Height][];
        for (int y = 0; y < source.Height; y++)
        {
            for (int x = 0; x < source.Width; x++)
                pixels[x, y] = map(Read(source, x, y));
        }

        for (int y = 0; y < source.Height; y++)
        {
            for (int x = 0; x < source.Width; x++)
                Write(target, x, y, pixels);
        }
    }

    private static double[] Map(Frame source, Frame target, double[] color)
    {
        double[] rgb = source.Format.IsYuv ? ToRgb(color, source.Encoding) : color;
        if (target.Format == PixelFormat.Gray8)
        {
            bool hd = source.Format.IsYuv && source.Encoding is YuvEncoding.Bt709Limited or YuvEncoding.Bt709Full;
            return ToYuv(rgb, hd ? YuvEncoding.Bt709Full : YuvEncoding.Bt601Full);
        }

        return target.Format.IsYuv ? ToYuv(rgb, target.Encoding) : rgb;
    }

    private static (double Kr, double Kb, double Black, double Luma, double Chroma) Standard(YuvEncoding encoding) =>
        encoding switch
        {
            YuvEncoding.Bt601Limited => (0.299, 0.114, 16, 219, 224),
            YuvEncoding.Bt601Full => (0.299, 0.114, 0, 255, 255),
            YuvEncoding.Bt709Limited => (0.2126, 0.0722, 16, 219, 224),
            _ => (0.2126, 0.0722, 0, 255, 255),
        };

    private static double[] ToYuv(double[] rgb, YuvEncoding encoding)
    {
        (double kr, double kb, double black, double luma, double chroma) = Standard(encoding);
        double r = rgb[0] / 255, b = rgb[2] / 255, y = kr * r + (1 - kr - kb) * rgb[1] / 255 + kb * b;
        return [black + luma * y, 128 + chroma * (b - y) / (2 - 2 * kb), 128 + chroma * (r - y) / (2 - 2 * kr)];
    }

    private static double[] ToRgb(double[] yuv, YuvEncoding encoding)
    {
        (double kr, double kb, double black, double luma, double chroma) = Standard(encoding);
        double y = (yuv[0] - black) / luma;
        double b = y + (yuv[1] - 128) / chroma * (2 - 2 * kb), r = y + (yuv[2] - 128) / chroma * (2 - 2 * kr);
        return [255 * r, 255 * (y - kr * r - kb * b) / (1 - kr - kb), 255 * b];
    }

    /// <summary>An affine map with its factors rounded to 16 bits, so that results can be compared exactly.</summary>
    private static Func<int[], int[]> InFixedPoint(Func<double[], double[]> map)
    {
        double[] origin = map([0, 0, 0]);
        double[][] units = [map([1, 0, 0]), map([0, 1, 0]), map([0, 0, 1])];
        return pixel => [Channel(pixel, 0), Channel(pixel, 1), Channel(pixel, 2), pixel[3]];

        int Channel(int[] pixel, int c)
        {
            double sum = Math.Round((origin[c] + 0.5) * 65536);
            for (int i = 0; i < 3; i++)
                sum += pixel[i] * Math.Round((units[i][c] - origin[c]) * 65536);
            return Math.Clamp((int)sum >> 16, 0, 255);
        }
    }

    private static int[] Read(Frame frame, int x, int y)
    {
        if (frame.Format == PixelFormat.Rgb565)
        {
            int word = frame.Row(y)[2 * x] | frame.Row(y)[2 * x + 1] << 8;
            int r = word >> 11, g = word >> 5 & 63, b = word & 31;
            return [r << 3 | r >> 2, g << 2 | g >> 4, b << 3 | b >> 2, 255];
        }

        int alpha = frame.Format is PixelFormat.Rgba or PixelFormat.Bgra ? At(frame, x, y, 3) : 255;
        return [At(frame, x, y, 0), At(frame, x, y, 1), At(frame, x, y, 2), alpha];
    }

    private static void Write(Frame frame, int x, int y, int[,][] pixels)
    {
        int[] pixel = pixels[x, y];
        if (frame.Format == PixelFormat.Rgb565)
        {
            int word = (pixel[0] * 31 + 127) / 255 << 11 | (pixel[1] * 63 + 127) / 255 << 5
                | (pixel[2] * 31 + 127) / 255;
            (frame.Row(y)[2 * x], frame.Row(y)[2 * x + 1]) = ((byte)word, (byte)(word >> 8));
            return;
        }

        int channels = frame.Format switch
        {
            PixelFormat.Gray8 =>
            1,
            PixelFormat.Rgba or PixelFormat.Bgra => 4,
            _ => 3
        };
        bool subsampled = frame.Format.IsYuv && frame.Format != PixelFormat.I444;
        (int left, int right) = (x & ~1, Math.Min(x | 1, frame.Width - 1));
        (int top, int bottom) = frame.Format.PairsRows ? (y & ~1, Math.Min(y | 1, frame.Height - 1)) : (y, y);
        for (int c = 0; c < channels; c++)
        {
            int sum = pixels[left, top][c] + pixels[right, top][c] + pixels[left, bottom][c] + pixels[right, bottom][c];
            At(frame, x, y, c) = (byte)(subsampled && c > 0 ? (sum + 2) / 4 : pixel[c]);
        }
    }

    /// <summary>The byte of a pixel's channel: R, G, B, A or Y, U, V.</summary>
    private static ref byte At(Frame frame, int x, int y, int channel)
    {
        (int plane, int row, int offset) = frame.Format switch
        {
            PixelFormat.Gray8 => (0, y, x),
            PixelFormat.Rgb24 => (0, y, 3 * x + channel),
            PixelFormat.Rgba => (0, y, 4 * x + channel),
            PixelFormat.Bgra => (0, y, 4 * x + (channel == 3 ? 3 : 2 - channel)),
            PixelFormat.Yuyv => (0, y, channel == 0 ? 2 * x : x / 2 * 4 + 2 * channel - 1),
            _ when channel == 0 => (0, y, x),
            PixelFormat.I444 => (channel, y, x),
            PixelFormat.I422 => (channel, y, x / 2),
            PixelFormat.I420 => (channel, y / 2, x / 2),
            PixelFormat.Nv12 => (1, y / 2, x / 2 * 2 + channel - 1),
            _ => (1, y / 2, x / 2 * 2 + 2 - channel),
        };
        return ref frame.Row(row, plane)[offset];
    }
}
