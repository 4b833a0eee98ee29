using OpenCvSharp;
using Overlens.Desktop;
using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.OpenGL;
using Overlens.Peers;
using Overlens.Rendering;
using Overlens.Rendering.Software;
using Overlens.Scenes;
using Overlens.Styles;

namespace Overlens.Benchmarks;

internal static class StyleBenchmark
{
    private const int Frames = 3, Rounds = 3;

    public static void Run()
    {
        using var context = new GlContext();
        using Renderer gl = new GlRenderer(context.GetProcAddress), cpu = new SoftwareRenderer();
        Frame[] video = RealClip.Decode(RealClip.At1080p(), first: 72, Frames);
        Frame[] rgba = [.. video.Select(frame => frame.ConvertTo(PixelFormat.Rgba))];
        Race.Run(
            "snn:10 on RGBA at 1080p, all threads", Frames, Rounds,
            new($"gl on {context.Device}", Filtering(gl, rgba, "snn:10")), new("cpu", Filtering(cpu, rgba, "snn:10")));

        Cv2.SetNumThreads(Environment.ProcessorCount);
        Mat[] pictures = [.. rgba.Select(frame => OpenCv.ToMat(frame, 4))];
        Mat[] turns = [new(), new()];
        Race.Run(
            "mean:10 on RGBA at 1080p, all threads", Frames, 3 * Rounds,
            new("OpenCV, ten blurs", i =>
            {
                for (int pass = 0; pass < 10; pass++)
                    Cv2.Blur(
                        pass == 0 ? pictures[i] : turns[pass & 1], turns[(pass + 1) & 1], new(3, 3), null,
                        BorderTypes.Replicate);
            }),
            new("cpu", Filtering(cpu, rgba, "mean:10")));

        Race.Run(
            "The shipped styles on I420 at 1080p, with tracking and three objects, all threads", Frames, Rounds,
            [new("gl, two passes of snn alone", Filtering(gl, video, "snn:2")),
                .. StyleFile.Names.Select(name => new Runner($"cpu, {name}", Styling(video, name)))]);
    }

    public static void RunRates()
    {
        using var context = new GlContext();
        using Renderer gl = new GlRenderer(context.GetProcAddress), cpu = new SoftwareRenderer();
        Race.Heading("Frames a second on RGBA with 10, 20, 30 and 40 passes, all threads");
        foreach ((int width, int height) in new[] { (320, 240), (640, 480), (1920, 1080) })
        {
            Frame[] frames = [Clutter.Picture(width, height, 0).ConvertTo(PixelFormat.Rgba)];
            foreach ((string filter, Renderer renderer) in
                from filter in (string[])["mean", "snn"] from renderer in new[] { cpu, gl } select (filter, renderer))
            {
                IEnumerable<double> rates = Enumerable.Range(1, 4)
                    .Select(tens =>
                        1000 / Race.Time(
                            1, renderer == gl ? 2 : 8, Filtering(renderer, frames, $"{filter}:{10 * tens}"))[0]);
                Console.WriteLine(
                    $"  {$"{width}×{height}",-10}{filter,-6}{(renderer == gl ? "gl" : "cpu"),-4}{string.Concat(rates.Select(rate => $"{rate,9:F1}"))}");
            }
        }
    }

    /// <summary>
    /// The filters take the same time whatever the picture, so each frame is filtered again and again in place.
    /// </summary>
    private static Action<int> Filtering(Renderer renderer, Frame[] frames, string list)
    {
        var style = new Style { After = FilterStep.ParseList(list) };
        (Scene nothing, RayMap rays) = (new(), new(Lens.ForFrame(null, frames[0])));
        Frame[] copies = [.. frames.Select(frame => frame.ConvertTo(frame.Format))];
        return i => renderer.Render(nothing, rays, copies[i], style);
    }

    private static Action<int> Styling(Frame[] frames, string name)
    {
        var augmenter =
            new Augmenter(RealClip.Lens, DefaultScene.For([new(RealClip.Family)])) { Style = StyleFile.Load(name) };
        Frame canvas = frames[0].ConvertTo(frames[0].Format);
        return i =>
        {
            frames[i].CopyTo(canvas);
            augmenter.Process(canvas);
        };
    }
}
