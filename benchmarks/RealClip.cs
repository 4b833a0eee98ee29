using System.Diagnostics;
using OpenCvSharp;
using OpenCvSharp.Aruco;
using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Media;
using Overlens.Peers;

namespace Overlens.Benchmarks;

/// <summary>The hand-held clip of three markers, real/aruco-video.</summary>
internal static class RealClip
{
    public static string Movie { get; } = File("movie.mp4");

    public static string Camera { get; } = File("camera.yml");

    public static string Dictionary { get; } = File("dictionary.yml");

    public static Lens Lens => CameraFile.Load(Camera);

    public static Trackable Family => MarkerSpec.Load(Dictionary);

    /// <summary>
    /// The clip as H.264 at 1920×1080, played <paramref name="times"/> over. It is made once and kept with the build.
    /// </summary>
    public static string At1080p(int times = 1)
    {
        string path = Path.Combine(AppContext.BaseDirectory, $"clip-1080p-x{times}.mp4");
        if (!System.IO.File.Exists(path))
        {
            string[] making = times == 1
                ? ["-i", Movie, "-vf", "scale=1920:1080", "-pix_fmt", "yuv420p", "-crf", "18", "-preset", "veryfast"]
                : ["-stream_loop", $"{times - 1}", "-i", At1080p(), "-c", "copy"];
            Execute("ffmpeg", ["-v", "error", "-y", .. making, "-f", "mp4", path + ".part"]);
            System.IO.File.Move(path + ".part", path);
        }

        return path;
    }

    public static Frame[] Decode(string path, int first = 0, int count = int.MaxValue)
    {
        using MediaReader reader = MediaReader.Open(path);
        return [.. reader.Skip(first).Take(count).Select(frame => frame.ConvertTo(frame.Format))];
    }

    /// <summary>OpenCV's detector at its defaults, on the frames' luma.</summary>
    public static Runner OpenCvDetector(Frame[] frames, int threads)
    {
        Mat[] pictures = [.. frames.Select(frame => OpenCv.ToMat(frame))];
        var detector = new ArucoDetector(CvAruco.ReadDictionary(Dictionary));
        return Counting($"OpenCV, detection only, {threads} thread(s)", frames.Length, i =>
        {
            Cv2.SetNumThreads(threads);
            detector.DetectMarkers(pictures[i], out _, out int[] ids, out _);
            return ids.Length;
        });
    }

    /// <summary>A runner whose note is the number of markers that it found.</summary>
    public static Runner Counting(string name, int frames, Func<int, int> find)
    {
        int[] found = new int[frames];
        return new(name, i => found[i] = find(i), () => $"found {found.Sum()}");
    }

    /// <summary>Runs a program to its end, calling <paramref name="watch"/> every few milliseconds meanwhile.</summary>
    public static void Execute(string program, string[] arguments, Action<Process>? watch = null)
    {
        using Process process = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardError = true, RedirectStandardOutput = true })!;
        _ = process.StandardOutput.ReadToEndAsync();
        Task<string> complaints = process.StandardError.ReadToEndAsync();
        while (!process.WaitForExit(watch is null ? Timeout.Infinite : 20))
            watch!(process);
        if (process.ExitCode != 0)
            throw new InvalidOperationException($"{program} failed: {complaints.Result}");
    }

    public static void ExecuteOverlens(string[] arguments, Action<Process>? watch = null) =>
        Execute("dotnet", [Path.Combine(AppContext.BaseDirectory, "overlens.dll"), .. arguments], watch);

    private static string File(string name) => Path.Combine(SharedData.Folder, "real/aruco-video", name);
}
