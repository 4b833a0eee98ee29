using OpenCvSharp;
using Overlens.Imaging;

namespace Overlens.Benchmarks;

internal static class ConvertBenchmark
{
    private const int Width = 1920, Height = 1080;

    public static void Run()
    {
        Cv2.SetNumThreads(1);
        Compare(PixelFormat.I420, PixelFormat.Rgba, ColorConversionCodes.YUV2RGBA_I420);
        Compare(PixelFormat.Nv21, PixelFormat.Bgra, ColorConversionCodes.YUV2BGRA_NV21);
        Compare(PixelFormat.Rgba, PixelFormat.I420, ColorConversionCodes.RGBA2YUV_I420);
        Compare(PixelFormat.Rgb24, PixelFormat.Gray8, ColorConversionCodes.RGB2GRAY);
    }

    private static void Compare(PixelFormat from, PixelFormat to, ColorConversionCodes code)
    {
        using Frame source = new(Width, Height, from), target = new(Width, Height, to);
        new Random(1).NextBytes(source.Packed.Span);
        int channels = source.Row(0).Length / Width;
        using Mat input = Mat.FromPixelData(
            source.Packed.Length / Width / channels, Width, MatType.CV_8UC(channels), source.Packed.ToArray());
        using var output = new Mat();
        Race.Run(
            $"{from} to {to} at 1080p, one thread", items: 10, rounds: 20,
            new("OpenCV", _ => Cv2.CvtColor(input, output, code)),
            new("Overlens", _ => source.CopyTo(target)));
    }
}
