using Overlens.Imaging;
using Overlens.Peers;
using Overlens.Tracking;

namespace Overlens.Benchmarks;

internal static class DetectBenchmark
{
    public static void Run()
    {
        Frame[] frames = RealClip.Decode(RealClip.Movie);
        using var independent =
            new Tracker(RealClip.Lens, [new(RealClip.Family)], new() { Independent = true, Threads = 1 });
        using var video = new Tracker(RealClip.Lens, [new(RealClip.Family)], new() { Threads = 1 });
        using AprilTagDetector full = new("tag25h9", decimation: 1), half = new("tag25h9", decimation: 2);
        Race.Run(
            "Finding markers in real/aruco-video (800×450, 657 markers), one thread, a frame", frames.Length, rounds: 5,
            RealClip.OpenCvDetector(frames, threads: 1),
            new("AprilTag, full resolution", i => full.Count(frames[i]), () => "search only: it lacks this family"),
            new("AprilTag, half resolution", i => half.Count(frames[i]), () => "search only"),
            RealClip.Counting("Overlens --independent, with poses", frames.Length, i =>
                independent.Track(frames[i]).Length),
            RealClip.Counting("Overlens as video, with poses", frames.Length, i => video.Track(frames[i]).Length));
    }

    public static void RunOnClutter()
    {
        using var tracker = new Tracker(null, [new(RealClip.Family)], new() { Independent = true, Threads = 1 });
        foreach (int side in Clutter.CheckSides)
        {
            Frame[] frames = [Clutter.Picture(1280, 720, side)];
            Race.Run(
                $"Finding nothing in {(side == 0 ? "noise" : $"checks of {side} px")} at 720p, one thread",
                items: 1, rounds: 2,
                RealClip.OpenCvDetector(frames, threads: 1),
                RealClip.Counting("Overlens", 1, _ => tracker.Track(frames[0]).Length));
        }
    }
}
