using System.Diagnostics;

namespace Overlens.Benchmarks;

/// <summary>
/// Whether a long live run holds its memory and its delay, with frames coming faster than it can take them.
/// </summary>
internal static class LiveBenchmark
{
    private const int Frames = 10_000, OfferedRate = 1000;
    private const string Width = "320", Height = "180";

    /// <summary>Seconds that are passed over at the start, in which code is still being compiled.</summary>
    private const int WarmUp = 3;

    public static void Run()
    {
        Race.Heading(
            $"`overlens live` under Xvfb for {Frames} frames of real/aruco-video at {Width}×{Height}, offered at "
            + $"{OfferedRate} a second");
        string clip = Path.Combine(AppContext.BaseDirectory, "clip-live.y4m");
        RealClip.Execute(
            "ffmpeg",
            ["-v", "error", "-y", "-i", RealClip.Movie, "-vf", $"scale={Width}:{Height}", "-pix_fmt", "yuv420p", clip]);
        using Process screen = Start(new(
            "Xvfb", ["-displayfd", "1", "-nolisten", "tcp", "-terminate", "-screen", "0", $"{Width}x{Height}x24"]));
        screen.BeginErrorReadLine();
        using Process live = Start(new("dotnet", [
            Path.Combine(AppContext.BaseDirectory, "overlens.dll"), "live", clip,
                "--fps", $"{OfferedRate}", "--frames", $"{Frames}",
            "--markers", RealClip.Dictionary, "--camera", RealClip.Camera, "--renderer", "cpu", "--times"])
        {
            Environment = { ["DISPLAY"] = $":{screen.StandardOutput.ReadLine()}", ["SDL_VIDEO_DRIVER"] = "x11" },
        });
        string said = live.StandardError.ReadToEnd();
        live.WaitForExit();

        // The server ends with its last window, but would wait for ever for a first.
        if (!screen.WaitForExit(TimeSpan.FromSeconds(1)))
            screen.Kill();
        File.Delete(clip);
        string[] seconds = [.. said.Split('\n').Where(line => line.StartsWith("Frame ", StringComparison.Ordinal))];
        if (live.ExitCode != 0 || seconds.Length <= WarmUp)
            throw new InvalidOperationException($"The live run failed: {said}");
        Console.WriteLine(
            $"  Start   {seconds[WarmUp]}\n  Middle  {seconds[seconds.Length / 2]}\n  End     {seconds[^1]}");
    }

    private static Process Start(ProcessStartInfo start)
    {
        (start.RedirectStandardOutput, start.RedirectStandardError) = (true, true);
        return Process.Start(start)!;
    }
}
