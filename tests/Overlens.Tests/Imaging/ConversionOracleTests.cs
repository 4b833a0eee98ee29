using System.Runtime.InteropServices;
using OpenCvSharp;
using Overlens.Imaging;
using Codes = OpenCvSharp.ColorConversionCodes;

namespace Overlens.Tests.Imaging;

public class ConversionOracleTests
{
    private const int Width = 150, Height = 62;

    /// <summary>OpenCV's RGB565 leaves the low bits zero where ours repeats the high ones, hence the 7.</summary>
    [Theory]
    [InlineData(PixelFormat.I420, PixelFormat.Rgb24, Codes.YUV2RGB_I420, 1)]
    [InlineData(PixelFormat.I420, PixelFormat.Bgra, Codes.YUV2BGRA_I420, 1)]
    [InlineData(PixelFormat.Nv12, PixelFormat.Rgba, Codes.YUV2RGBA_NV12, 1)]
    [InlineData(PixelFormat.Nv21, PixelFormat.Rgb24, Codes.YUV2RGB_NV21, 1)]
    [InlineData(PixelFormat.Yuyv, PixelFormat.Rgb24, Codes.YUV2RGB_YUYV, 1)]
    [InlineData(PixelFormat.Rgb24, PixelFormat.I420, Codes.RGB2YUV_I420, 1)]
    [InlineData(PixelFormat.Bgra, PixelFormat.I420, Codes.BGRA2YUV_I420, 1)]
    [InlineData(PixelFormat.Rgb24, PixelFormat.Gray8, Codes.RGB2GRAY, 1)]
    [InlineData(PixelFormat.Bgra, PixelFormat.Gray8, Codes.BGRA2GRAY, 1)]
    [InlineData(PixelFormat.Gray8, PixelFormat.Rgba, Codes.GRAY2RGBA, 0)]
    [InlineData(PixelFormat.Rgb24, PixelFormat.Bgra, Codes.RGB2BGRA, 0)]
    [InlineData(PixelFormat.Rgba, PixelFormat.Bgra, Codes.RGBA2BGRA, 0)]
    [InlineData(PixelFormat.Rgb565, PixelFormat.Rgb24, Codes.BGR5652RGB, 7)]
    public void AgreesWithCvtColor(PixelFormat from, PixelFormat to, Codes code, int tolerance)
    {
        using Frame blocks = Blocks(), source = blocks.ConvertTo(from), actual = source.ConvertTo(to);
        byte[] expected = CvtColor(source, code);
        Assert.Equal(expected.Length, actual.Packed.Length);
        Assert.InRange(expected.Zip(actual.Packed.ToArray(), (a, b) => Math.Abs(a - b)).Max(), 0, tolerance);
    }

    [Fact]
    public void FullRangeAgreesWithJpegsYCrCb()
    {
        using Frame blocks = Blocks(), rgb = blocks.ConvertTo(PixelFormat.Rgb24);
        using var yuv = new Frame(Width, Height, PixelFormat.I444) { Encoding = YuvEncoding.Bt601Full };
        rgb.CopyTo(yuv);
        byte[] expected = CvtColor(rgb, Codes.RGB2YCrCb);
        int[] planes = [0, 2, 1];
        Assert.InRange(
            expected.Select((value, i) => Math.Abs(value - yuv.Row(i / 3 / Width, planes[i % 3])[i / 3 % Width])).Max(),
            0,
            1);
    }

    /// <summary>Random colours in 2×2 blocks: OpenCV takes a block's chroma from one pixel, not the mean.</summary>
    private static Frame Blocks()
    {
        var frame = new Frame(Width, Height, PixelFormat.Rgba);
        var random = new Random(5);
        for (int y = 0; y < Height; y += 2)
        {
            Span<int> row = MemoryMarshal.Cast<byte, int>(frame.Row(y));
            for (int x = 0; x < Width; x += 2)
                row[x] = row[x + 1] = (int)random.NextInt64();
            frame.Row(y).CopyTo(frame.Row(y + 1));
        }

        return frame;
    }

    private static byte[] CvtColor(Frame source, Codes code)
    {
        int channels = source.Row(0).Length / Width;
        using Mat input = new(source.Packed.Length / (Width * channels), Width, MatType.CV_8UC(channels));
        using Mat output = new();
        Marshal.Copy(source.Packed.ToArray(), 0, input.Data, source.Packed.Length);
        Cv2.CvtColor(input, output, code);
        var bytes = new byte[output.Total() * output.Channels()];
        Marshal.Copy(output.Data, bytes, 0, bytes.Length);
        return bytes;
    }
}
