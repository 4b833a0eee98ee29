using OpenCvSharp;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Peers;

namespace Overlens.Benchmarks;

internal static class RemapBenchmark
{
    private const int Width = 1920, Height = 1080;

    public static void Run()
    {
        using var remap = new Remap(
            new FisheyeLens(new(Width, Height, 700, 700, 961, 538), -0.02),
            PinholeLens.FromFieldOfView(Width, Height, 110));
        using Frame source = Clutter.Picture(Width, Height, 0).ConvertTo(PixelFormat.Rgba),
            target = new(Width, Height, PixelFormat.Rgba);
        Race.Run(
            "Remapping an RGBA frame at 1080p, bilinear, all threads", items: 4, rounds: 10,
            [.. OpenCvRunners(remap, source), new("Overlens", _ => remap.Apply(source, target))]);
    }

    /// <summary>OpenCV's remap with the same warp: from float maps, and from its faster fixed-point ones.</summary>
    public static Runner[] OpenCvRunners(Remap remap, Frame source)
    {
        Cv2.SetNumThreads(Environment.ProcessorCount);
        Mat picture = OpenCv.ToMat(source, 4), result = new();
        Mat floats = new(remap.To.Height, remap.To.Width, MatType.CV_32FC2), whole = new(), fractions = new();
        Span<Point2f> places = floats.AsSpan<Point2f>();
        for (int i = 0; i < places.Length; i++)
        {
            (double x, double y) = remap.SourceOf(i % remap.To.Width, i / remap.To.Width);
            places[i] = new((float)x, (float)y);
        }

        Mat[] apart = floats.Split();
        Cv2.ConvertMaps(apart[0], apart[1], whole, fractions, MatType.CV_16SC2);
        return [new("OpenCV's remap", _ => Cv2.Remap(picture, result, apart[0], apart[1])),
            new("OpenCV's remap, fixed-point maps", _ => Cv2.Remap(picture, result, whole, fractions))];
    }
}
