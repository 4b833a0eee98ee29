using System.Diagnostics;
using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Media;
using static Overlens.Tests.Media.TestClips;

namespace Overlens.Tests.Cli;

/// <summary>A full disk, a closed pipe and signals: the older output stays, and no file or process is left.</summary>
[Trait("Speed", "Slow")]
public sealed class BrokenRunTests : IDisposable
{
    private const string Older = "older", Markers = "--markers DICT_6X6_250",
        Augment = $"augment {Markers} --renderer cpu";

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(90);

    private readonly ScratchFolder _folder = new();

    public BrokenRunTests() => Assert.SkipUnless(OperatingSystem.IsLinux(), "The tests use sh and /proc.");

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData($"{Augment} in.png -o out.mp4", "out.mp4")]
    [InlineData($"{Augment} in.png -o out.y4m", "out.y4m")]
    [InlineData($"{Augment} in.png -o out.jpg", "out.jpg")]
    [InlineData($"{Augment} in.png -o out", "out/000000.png")]
    [InlineData($"track in.png {Markers} -o out.jsonl", "out.jsonl")]
    [InlineData("marker print DICT_6X6_250 -o out.pdf", "out.pdf")]
    [InlineData("marker train in.png --shows motif --resolution 64 -o out.patt", "out.patt")]
    [InlineData("undistort --camera camera.yml --resolution 64x48 --st-map out.exr", "out.exr")]
    [InlineData("demo --renderer cpu -o out", "out/notes.txt", "out/scene.json")]
    [InlineData("display export room --format mpcdi -o out.mpcdi", "out.mpcdi")]
    public void AFullDiskKeepsTheOlderOutput(string call, string output, string? named = null)
    {
        if (output == "out.mp4")
            Make(_folder["needs-ffmpeg.mp4"], Card);
        ImageFile.Save(Noise(64, 48, PixelFormat.Gray8), _folder["in.png"]);
        CameraFile.Save(Shot.Webcam, _folder["camera.yml"]);
        DisplayFolder.Save(Displays.Files.SmallRoom.Planned(), _folder["room"]);
        string[] before = WriteOlder(output);

        // The runtime's own memory is a file unless that is turned off.
        Outcome outcome = Tool.Run(InShell("ulimit -f 0; DOTNET_EnableWriteXorExecute=0 exec \"$@\"", call));
        Assert.True(outcome.ExitCode == 1, outcome.Errors);
        Assert.Contains($"Writing {named ?? output} failed: File too large", outcome.Errors);
        AssertUntouched(output, before);
    }

    [Theory]
    [InlineData("scene schema >/dev/full", 1)]
    [InlineData("nonsense 2>/dev/full", 2)]
    public void AFullDiskBehindTheShellIsNoCrash(string call, int exitCode) =>
        Assert.Equal(exitCode, Tool.Run(InShell($"exec \"$@\" {call}", "")).ExitCode);

    [Theory]
    [InlineData($"track in.h264 {Markers}")]
    [InlineData($"{Augment} in.h264 -o -")]
    public void AClosedPipeStopsTheWork(string call)
    {
        using Process process = StartOnLongClip(call);
        process.StandardOutput.BaseStream.ReadByte();
        process.StandardOutput.Close();
        AssertEnds(process, 1, "Writing standard output failed");
    }

    [Theory]
    [InlineData("INT", $"{Augment} in.h264 -o out.mp4", "out.mp4")]
    [InlineData("TERM", $"{Augment} in.h264 -o out", "out/000000.png")]
    [InlineData("HUP", $"track in.h264 {Markers} --draw out.y4m -o out.jsonl", "out.jsonl")]
    [InlineData("TERM", "undistort in.h264 --camera camera.yml --st-map out.exr -o out.mkv", "out.exr")]
    [InlineData("decoder", $"{Augment} in.h264 -o out.y4m", "out.y4m")]
    [InlineData("encoder", $"{Augment} in.h264 -o out.mp4", "out.mp4")]
    public void ASignalKeepsTheOlderOutput(string signal, string call, string output)
    {
        CameraFile.Save(Shot.Webcam, _folder["camera.yml"]);
        string[] before = WriteOlder(output);
        using Process process = StartOnLongClip(call);
        WaitUntil(() =>
            Ffmpegs(".overlens-").Length > 0
                || Directory.GetFiles(_folder.Root, "*.png", SearchOption.AllDirectories).Length > 1
                || new DirectoryInfo(_folder.Root).GetFiles(".overlens-*.y4m").Any(file => file.Length > 0));
        bool child = signal is "decoder" or "encoder";
        Signal(child ? "KILL" : signal, child
            ? Ffmpegs(signal == "decoder" ? "yuv4mpegpipe" : ".overlens-")[0]
            : process.Id);
        AssertEnds(process, child ? 1 : 130, child ? "ffmpeg was stopped" : "Interrupted");
        File.Delete(_folder["in.h264"]);
        AssertUntouched(output, before);
    }

    [Fact]
    public void ARunThatWaitsForAPipeEndsOnASignalToo()
    {
        string[] before = WriteOlder("out.png");
        using Process process =
            Process.Start(Tool.Prepare(_folder, "comic", "-", "--renderer", "cpu", "-o", "out.png"))!;
        process.StandardInput.Write("YUV4MPEG2 W64 H48 F30:1 Cmono\n");
        process.StandardInput.Flush();
        WaitUntil(() => _folder.Entries.Length > before.Length);
        Signal("TERM", process.Id);
        AssertEnds(process, 130, "Interrupted");
        AssertUntouched("out.png", before);
    }

    [Fact]
    public void FfmpegEndsWhenTheCommandIsKilled()
    {
        _folder.Write("out.mp4", Older);
        using Process process = StartOnLongClip($"{Augment} in.h264 -o out.mp4");
        WaitUntil(() => Ffmpegs(".overlens-").Length > 0);
        process.Kill();
        WaitUntil(() => Ffmpegs("").Length == 0);
        Assert.Equal(Older, File.ReadAllText(_folder["out.mp4"]));
    }

    private static void Signal(string name, int id)
    {
        using Process kill = Process.Start("sh", ["-c", $"kill -{name} {id}"]);
        kill.WaitForExit();
    }

    private static void WaitUntil(Func<bool> condition)
    {
        for (long start = Stopwatch.GetTimestamp(); !condition(); Thread.Sleep(50))
            Assert.True(Stopwatch.GetElapsedTime(start) < Patience, "The wait has no end.");
    }

    /// <summary>A hundred thousand frames, far more than are done before the test acts.</summary>
    private Process StartOnLongClip(string call)
    {
        // A raw stream can be made longer by repeating it.
        byte[] piece = File.ReadAllBytes(Make(_folder["in.h264"], "-f lavfi -i color=gray:s=64x48:r=25:d=4 -f h264"));
        File.WriteAllBytes(_folder["in.h264"], [.. Enumerable.Repeat(piece, 1000).SelectMany(bytes => bytes)]);

        // A shell starts its background jobs with Ctrl-C ignored, and their children inherit that.
        return Process.Start(InShell("exec env --default-signal \"$@\"", call))!;
    }

    private ProcessStartInfo InShell(string script, string call)
    {
        ProcessStartInfo start = Tool.Prepare(_folder, call.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        foreach ((int i, string word) in ((string[])["-c", script, "sh", start.FileName]).Index())
            start.ArgumentList.Insert(i, word);
        start.FileName = "sh";
        return start;
    }

    /// <summary>The processes that work on this test's files and have a word in their arguments.</summary>
    private int[] Ffmpegs(string word) => [.. Directory.GetDirectories("/proc").Select(folder =>
    {
        try
        {
            string line = File.ReadAllText(Path.Join(folder, "cmdline"));
            return line.Contains($"file:{_folder.Root}/") && line.Contains(word)
                && int.TryParse(Path.GetFileName(folder), out int id) ? id : 0;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return 0;
        }
    }).Where(id => id > 0)];

    private string[] Files() =>
        [.. Directory.GetFileSystemEntries(_folder.Root, "*", SearchOption.AllDirectories).Order()];

    private string[] WriteOlder(string output)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(_folder[output])!);
        _folder.Write(output, Older);
        return Files();
    }

    private void AssertEnds(Process process, int exitCode, string cause)
    {
        bool ended = process.WaitForExit(Patience);
        if (!ended)
            process.Kill(entireProcessTree: true);
        string errors = process.StandardError.ReadToEnd();
        Assert.True(ended && process.ExitCode == exitCode, errors);
        Assert.Contains(cause, errors);
        WaitUntil(() => Ffmpegs("").Length == 0);
    }

    private void AssertUntouched(string output, string[] before)
    {
        Assert.Equal(Older, File.ReadAllText(_folder[output]));
        Assert.Equal(before, Files());
    }
}
