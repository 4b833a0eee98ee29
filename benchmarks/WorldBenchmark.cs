using System.Diagnostics;
using OpenCvSharp;
using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Markers;
using Overlens.Peers;
using Tracker = Overlens.Tracking.Tracker;

namespace Overlens.Benchmarks;

internal static class WorldBenchmark
{
    public static void Run()
    {
        Cv2.SetNumThreads(1);
        string set = Path.Combine(SharedData.Folder, "synthetic/walk/webcam");
        Frame[] frames =
            [.. RealClip.Decode(Path.Combine(set, "clip.mp4")).Select(frame => frame.ConvertTo(PixelFormat.Gray8))];
        Tracker Start() => new(
            CameraFile.Load(Path.Combine(set, "camera.yml")), [new(MarkerFamily.FromName("DICT_6X6_250"))],
            new() { World = true, Threads = 1 });

        using var orb = ORB.Create(1000);
        using var descriptors = new Mat();
        double[] own = [.. frames.Select(_ => double.MaxValue)];
        Tracker? tracker = null;
        Race.Run(
            "Tracking and mapping synthetic/walk/webcam (640×480), one thread, a frame", frames.Length, rounds: 4,
            new("OpenCV: 1,000 ORB features and nothing else", i =>
            {
                using Mat picture = OpenCv.ToMat(frames[i]);
                orb.DetectAndCompute(picture, null, out _, descriptors);
            }),
            new("Overlens --world", i =>
            {
                if (i == 0)
                {
                    tracker?.Dispose();
                    tracker = Start();
                }

                long start = Stopwatch.GetTimestamp();
                tracker!.Track(frames[i]);
                own[i] = Math.Min(own[i], Stopwatch.GetElapsedTime(start).TotalMilliseconds);
            }, () => $"the slowest frame takes {own.Max() / own.Average():F1} times the mean"));
        tracker?.Dispose();

        long before = GC.GetTotalMemory(forceFullCollection: true);
        using Tracker lasting = Start();
        for (int pass = 1; pass <= 10; pass++)
        {
            foreach (Frame frame in pass % 2 == 0 ? frames.Reverse() : frames)
                lasting.Track(frame);
            if (pass is 1 or 5 or 10)
                Console.WriteLine($"  {(GC.GetTotalMemory(forceFullCollection: true) - before) / 1e6:F0} MB after "
                    + $"{pass * frames.Length} frames");
        }
    }
}
