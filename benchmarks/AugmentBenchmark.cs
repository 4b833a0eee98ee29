using Overlens.Imaging;
using Overlens.Scenes;

namespace Overlens.Benchmarks;

internal static class AugmentBenchmark
{
    public static void Run()
    {
        Frame[] frames = RealClip.Decode(RealClip.At1080p());
        using Frame canvas = frames[0].ConvertTo(frames[0].Format);
        foreach (int threads in new[] { 1, Environment.ProcessorCount }.Distinct())
        {
            using var augmenter =
                new Augmenter(RealClip.Lens, DefaultScene.For([new(RealClip.Family)]), new() { Threads = threads });
            Race.Run(
                "Tracking and drawing on real/aruco-video at 1080p, a frame", frames.Length, rounds: 2,
                RealClip.OpenCvDetector(frames, threads),
                RealClip.Counting($"Overlens, copy, track and draw, {threads} thread(s)", frames.Length, Step));

            long before = GC.GetTotalAllocatedBytes(precise: true);
            for (int i = 0; i < frames.Length; i++)
                Step(i);
            Console.WriteLine(
                $"  Managed memory allocated in {frames.Length} more frames: "
                + $"{GC.GetTotalAllocatedBytes(precise: true) - before} bytes");

            int Step(int i)
            {
                frames[i].CopyTo(canvas);
                augmenter.Process(canvas);
                return augmenter.Tracker.Markers.Length;
            }
        }
    }
}
