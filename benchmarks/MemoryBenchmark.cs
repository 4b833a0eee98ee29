namespace Overlens.Benchmarks;

internal static class MemoryBenchmark
{
    public static void Run()
    {
        Race.Heading(
            "Peak resident memory of `overlens augment`, H.264 in and out at 1080p, without FFmpeg's processes");
        string output = Path.Combine(AppContext.BaseDirectory, "augmented.mp4");
        foreach (int times in (int[])[1, 10])
        {
            long peak = PeakOf(
                [
                    "augment", RealClip.At1080p(times), "--markers", RealClip.Dictionary, "--camera",
                    RealClip.Camera, "-o", output,
                ]);
            Console.WriteLine($"  The clip {times,2} time(s) over: {peak / 1e6:F0} MB");
        }

        File.Delete(output);
    }

    /// <summary>Runs the command, and gives the most bytes that it held.</summary>
    public static long PeakOf(string[] arguments)
    {
        long peak = 0;
        RealClip.ExecuteOverlens(arguments, process =>
        {
            try
            {
                process.Refresh();
                peak = Math.Max(peak, process.PeakWorkingSet64);
            }
            catch (InvalidOperationException)
            {
                // It has just ended.
            }
        });
        return peak;
    }
}
