using OpenCvSharp;
using Overlens.Peers;

namespace Overlens.Benchmarks;

internal static class RoomBenchmark
{
    public static void Run()
    {
        string room = Path.Combine(SharedData.Folder, "synthetic/room");
        string output = Path.Combine(AppContext.BaseDirectory, "room");
        string[] pictures = Directory.GetFiles(Path.Combine(room, "captures"), "*.jpg", SearchOption.AllDirectories);
        string[] command = ["display", "calibrate", Path.Combine(room, "captures"), "--resolution", "1024x768", "--rig",
            Path.Combine(room, "rig.yml"), "-o", output];
        long peak = 0;
        Race.Run(
            $"Calibrating synthetic/room from its {pictures.Length} JPEGs", items: 1, rounds: 3,
            new("OpenCV imread to grey, one thread", _ =>
                Array.ForEach(pictures, path => Cv2.ImRead(path, ImreadModes.Grayscale).Dispose())),
            new("overlens display calibrate, the whole process", _ =>
            {
                peak = MemoryBenchmark.PeakOf(command);
                Directory.Delete(output, recursive: true);
            }, () => $"{peak / 1e6:F0} MB at the peak"));
    }
}
