using System.Diagnostics;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Media.Clips;
using Overlens.Media.Video;
using Overlens.Pipeline;
using static Overlens.Tests.Media.TestClips;

namespace Overlens.Tests.Media;

public sealed class FfmpegFailureTests : IDisposable
{
    /// <summary>More than a pipe holds, so that ffmpeg still runs when the test acts.</summary>
    private const string LongClip = "-f lavfi -i color=red:s=320x240:r=30:d=3 -preset ultrafast";

    private static readonly Clip Silent = new(Ratio.DefaultRate);

    private readonly ScratchFolder _folder = new();
    private readonly Frame _frame = Noise(320, 240, PixelFormat.I420);

    public void Dispose()
    {
        _frame.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public void AMissingFfmpegIsNamedWithTheFileAndTheWayOut()
    {
        string input = _folder.Write("in.mp4", "video");
        AssertMissing("in.mp4", () => MediaReader.Open(input, null, NoFfmpeg));
        AssertMissing("out.mp4", () => MediaWriter.Create(_folder["out.mp4"], Silent, NoFfmpeg));
        AssertMissing("OVERLENS_FFMPEG points", () => MediaReader.Open(input, null, new(_folder.Root, null)));
        Assert.Null(NoFfmpeg.Version());
        Assert.Equal(["in.mp4"], _folder.Entries);
    }

    [Fact]
    public void TheSettingNamesTheProgramOrItsFolder()
    {
        Fake("ffprobe", "");
        FfmpegInstallation byProgram = Fake("ffmpeg", "echo 'ffmpeg version 8.0.1 Copyright'");
        Assert.Equal("8.0.1", byProgram.Version());
        Assert.Equal("8.0.1", new FfmpegInstallation(_folder.Root, null).Version());
        Assert.Equal("8.0.1", new FfmpegInstallation(null, _folder.Root).Version());
    }

    [Fact]
    public void AMissingEncoderIsNamed()
    {
        FfmpegInstallation ffmpeg = Fake("ffmpeg", """
            case "$*" in *-encoders*) echo ' V..... mpeg4 MPEG-4'; exit;; esac
            echo "Unrecognized option 'preset'." >&2
            exit 1
            """);
        using FrameSink sink = MediaWriter.Create(_folder["a.mp4"], Silent, ffmpeg);
        AssertMissing("libx264", () =>
        {
            sink.Write(_frame);
            sink.Complete();
        });
    }

    [Theory]
    [InlineData("a.mp4", "libx264", "vp9")]
    [InlineData("a.mov", "libx264", "mpeg4")]
    [InlineData("a.avi", "libx264|libopenh264", "mpeg4")]
    public void AnEncoderThatIsListedButFailsIsPassedOver(string name, string hidden, string codec)
    {
        // As Fedora's is before the real OpenH264 is installed.
        string real = FfmpegInstallation.Default.Find("ffmpeg")!;
        FfmpegInstallation ffmpeg = Fake("ffmpeg", $"""
            case "$*" in
            *-encoders*) echo ' V..... libopenh264 H.264' | grep -Ev '{hidden}'; '{real}' "$@" | grep -v 264; exit;;
            *264*) echo 'Unable to create encoder' >&2; exit 1;;
            esac
            exec '{real}' "$@"
            """);
        using var frame = new Frame(33, 17, PixelFormat.I420) { Encoding = YuvEncoding.Bt709Full };
        Flat(33, 17, 220, 60, 30).CopyTo(frame);
        using (FrameSink sink = MediaWriter.Create(_folder[name], Silent, ffmpeg))
        {
            sink.Write(frame);
            sink.Complete();
        }

        Assert.Equal(codec, Probe(_folder[name], "codec_name"));
        using MediaReader reader = MediaReader.Open(_folder[name]);
        Assert.All(reader, read => AssertColor(read, 220, 60, 30, tolerance: 5));
    }

    [Theory]
    [InlineData("Decoder (codec hevc) not found for input stream #0:0")]
    [InlineData("[vist#0:0/hevc @ 0x1] Decoding requested, but no decoder found for: hevc")]
    public void AMissingDecoderIsNotBlamedOnTheFile(string complaint)
    {
        Fake("ffprobe", $"exec '{FfmpegInstallation.Default.Find("ffprobe")}' \"$@\"");
        FfmpegInstallation ffmpeg = Fake("ffmpeg", $"echo '{complaint}' >&2; exit 1");
        AssertMissing("hevc", () => MediaReader.Open(Make(_folder["a.mp4"], Card), null, ffmpeg));
    }

    [Theory]
    [InlineData("ID=linuxmint\nID_LIKE=\"ubuntu debian\"", "apt install ffmpeg", "apt install ffmpeg")]
    [InlineData("VERSION_ID=41\nID=fedora", "dnf install ffmpeg-free", "RPM Fusion")]
    [InlineData("ID_LIKE=\"rhel centos fedora\"\nID=\"rocky\"", "EPEL", "RPM Fusion")]
    [InlineData("ID=\"opensuse-leap\"\nID_LIKE=\"suse opensuse\"", "zypper", "Packman")]
    [InlineData("ID=manjaro\nID_LIKE=arch", "pacman", "pacman")]
    [InlineData("ID=alpine", "apk add", "apk add")]
    [InlineData("", "your system's packages", "your system's packages")]
    public void InstallAdviceFitsTheSystem(string osRelease, string plain, string full)
    {
        Assert.Contains(plain, InstallAdvice.For(osRelease).Ffmpeg, StringComparison.Ordinal);
        Assert.Contains(full, InstallAdvice.For(osRelease).FullFfmpeg, StringComparison.Ordinal);
    }

    [Fact]
    public void AFullDiskFailsEvenWhereFfmpegReportsSuccess()
    {
        FfmpegInstallation ffmpeg = Fake("ffmpeg", """
            cat >/dev/null
            echo 'Error closing file: No space left on device' >&2
            """);
        string output = _folder.Write("a.mp4", "older");
        using FrameSink sink = MediaWriter.Create(output, Silent, ffmpeg);
        sink.Write(_frame);
        string message = Assert.Throws<IOException>(sink.Complete).Message;
        Assert.Contains("a.mp4 failed: No space left", message, StringComparison.Ordinal);
        Assert.Equal("older", File.ReadAllText(output));
    }

    [Fact]
    public void AKilledDecoderIsAnError()
    {
        using var reader = (VideoReader)MediaReader.Open(Make(_folder["a.mp4"], LongClip));
        Kill(reader.ProcessId);
        string message = Assert.Throws<IOException>(() => reader.Count()).Message;
        Assert.Contains("a.mp4 failed: ffmpeg was stopped", message, StringComparison.Ordinal);
    }

    [Fact]
    public void AKilledEncoderIsAnErrorAndTheOlderOutputSurvives()
    {
        byte[] older = File.ReadAllBytes(Make(_folder["a.mp4"], Card));
        using (var sink = (VideoSink)MediaWriter.Create(_folder["a.mp4"], 30))
        {
            sink.Write(_frame);
            Kill(sink.ProcessId!.Value);
            string message = Assert.Throws<IOException>(() => sink.Write(_frame)).Message;
            Assert.Contains("a.mp4 failed: ffmpeg was stopped", message, StringComparison.Ordinal);
            Assert.Throws<IOException>(sink.Complete);
        }

        Assert.Equal(["a.mp4"], _folder.Entries);
        Assert.Equal(older, File.ReadAllBytes(_folder["a.mp4"]));
    }

    [Fact]
    public void DisposingEarlyLeavesNoFileAndNoProcess()
    {
        int[] ids;
        using (var reader = (VideoReader)MediaReader.Open(Make(_folder["a.mp4"], LongClip)))
        using (var sink = (VideoSink)MediaWriter.Create(_folder["b.mp4"], reader))
        {
            foreach (Frame frame in reader.Take(20))
                sink.Write(frame);
            ids = [reader.ProcessId, sink.ProcessId!.Value];
        }

        Assert.Equal(["a.mp4"], _folder.Entries);
        Assert.All(ids, id => Assert.Throws<ArgumentException>(() => Process.GetProcessById(id)));
    }

    private static void AssertMissing(string mention, Action action)
    {
        string message = Assert.Throws<FfmpegMissingException>(action).Message;
        Assert.Contains(mention, message, StringComparison.Ordinal);
        Assert.Contains("Install", message, StringComparison.Ordinal);
    }

    private static void Kill(int id)
    {
        using Process process = Process.GetProcessById(id);
        process.Kill();
        process.WaitForExit();
    }

    /// <summary>A script in the program's place.</summary>
    private FfmpegInstallation Fake(string program, string script)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The stand-in is a shell script.");

        // A child writes it: a file that this process has open while another test forks can't be run.
        using Process writer = Process.Start(
            "sh", ["-c", """printf '#!/bin/sh\n%s\n' "$1" >"$0" && chmod +x "$0" """, _folder[program], script]);
        writer.WaitForExit();
        return new(_folder[program], null);
    }
}
