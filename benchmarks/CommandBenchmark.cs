using Overlens.Media;
using Overlens.Media.Video;

namespace Overlens.Benchmarks;

/// <summary>Times whole runs of the command, from starting the process to its end.</summary>
internal static class CommandBenchmark
{
    private static readonly string[] Tracking = ["--markers", RealClip.Dictionary, "--camera", RealClip.Camera];

    public static void RunTranscode()
    {
        (string clip, string output) = (RealClip.At1080p(), Path.Combine(AppContext.BaseDirectory, "transcoded.mp4"));
        string[] encoding = [VideoEncoder.X264.Name, .. VideoEncoder.X264.Options, .. Container.Mp4.Options];
        string[] transcode = ["-nostdin", "-v", "error", "-y", "-i", clip, "-c:v", .. encoding, output];
        double[] times = Race.Time(
            items: 1, rounds: 5,
            _ => RealClip.Execute("ffmpeg", transcode),
            _ => RealClip.ExecuteOverlens(["augment", clip, .. Tracking, "-o", output]));
        File.Delete(output);
        Race.Heading("real/aruco-video at 1080p, H.264 in and out with the same encoder settings");
        Console.WriteLine($"  FFmpeg alone      {times[0] / 1000:F2} s");
        Console.WriteLine($"  overlens augment  {times[1] / 1000:F2} s, {times[1] / times[0]:F2} times as long");
    }

    public static void RunStart()
    {
        string still = Path.Combine(AppContext.BaseDirectory, "still.png");
        ImageFile.Save(RealClip.Decode(RealClip.Movie, count: 1)[0], still);
        Race.Run(
            "From starting the process to its end, on a still of 800×450", items: 5, rounds: 2,
            new("overlens --version", _ => RealClip.ExecuteOverlens(["--version"])),
            new("overlens track", _ => RealClip.ExecuteOverlens(["track", still, .. Tracking])));
        File.Delete(still);
    }
}
