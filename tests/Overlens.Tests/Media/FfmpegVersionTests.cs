using Overlens.Imaging;
using Overlens.Media;
using Overlens.Media.Video;
using Overlens.Pipeline;
using static Overlens.Tests.Media.TestClips;

namespace Overlens.Tests.Media;

/// <summary>What differs between builds. The 7.1 has no libx264, and neither newer one has zscale.</summary>
[Trait("Speed", "Slow")]
public sealed class FfmpegVersionTests : IDisposable
{
    private const string Orange = "-f lavfi -i color=0xE06020:s=64x48:r=10:d=0.3";

    private readonly ScratchFolder _folder = new();

    public static TheoryData<string> Versions { get; } = ["", "7.1", "9.0"];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("a.mp4")]
    [InlineData("a.avi")]
    public async Task WithoutLibx264ItIsStillH264AndSharp(string name)
    {
        FfmpegInstallation ffmpeg = Ffmpeg("7.1");
        Assert.DoesNotContain("libx264", await ffmpeg.Encoders);
        string input = Make(_folder["in.mkv"], $"{Card} -f lavfi -i sine=d=1 -c:v ffv1");
        using (MediaReader reader = MediaReader.Open(input, null, ffmpeg))
        using (FrameSink sink = MediaWriter.Create(_folder[name], reader.Clip, ffmpeg))
        {
            foreach (Frame frame in reader)
                sink.Write(frame);
            sink.Complete();
        }

        Assert.Equal("h264 30", Probe(_folder[name], "codec_name nb_read_frames"));
        Assert.InRange(Decode(input).Zip(Decode(_folder[name]), (a, b) => Math.Abs(a - b)).Average(), 0, 2);
    }

    [Theory]
    [MemberData(nameof(Versions))]
    public void ReservedAndRareColourTagsAreRead(string version)
    {
        const string Reserved = "_metadata=matrix_coefficients=3:colour_primaries=3:transfer_characteristics=3";
        FfmpegInstallation ffmpeg = Ffmpeg(version);
        foreach ((string name, string options) in new[]
        {
            ("a.mp4", $"-bsf:v h264{Reserved}"),
            ("b.mp4", $"-pix_fmt yuv420p10le -c:v libx265 -x265-params log-level=none -bsf:v hevc{Reserved}"),
            ("c.mkv", $"-c:v mpeg2video -r 30 -q:v 2 -bsf:v mpeg2{Reserved}"),
            ("d.mkv", "-pix_fmt yuv422p10le -c:v ffv1 -color_trc log100"),
            ("e.webm", "-deadline realtime -bsf:v vp9_metadata=color_space=6"),
        })
        {
            using MediaReader reader = MediaReader.Open(Make(_folder[name], $"{Orange} {options}"), null, ffmpeg);
            Assert.All(reader, frame => AssertColor(frame, 0xE0, 0x60, 0x20, tolerance: 4));
            Assert.Empty(reader.Warnings);
        }
    }

    [Theory]
    [MemberData(nameof(Versions))]
    public void FramesKnowHowTheirFlagTurnedThem(string version)
    {
        FfmpegInstallation ffmpeg = Ffmpeg(version);
        string path = Make(_folder["a.mp4"], "-f lavfi -i color=black:s=96x64,drawbox=0:0:24:24:white:fill -frames 1");
        for (int exif = 1; exif <= 8; exif++)
        {
            using MediaReader reader = MediaReader.Open(Flag(path, exif), null, ffmpeg);
            using Frame frame = reader.Select(read => read.ConvertTo(PixelFormat.Gray8)).Single();
            Assert.Equal(exif, frame.Turn?.Exif);
            (double x, double y) = frame.Turn!.Value.Pixel(new(8, 8), 96, 64);
            Assert.InRange(frame.Row((int)y)[(int)x], 200, 255);
            Assert.Empty(reader.Warnings);
        }
    }

    [Theory]
    [MemberData(nameof(Versions))]
    public void AGifKeepsItsRateAndItsFrames(string version)
    {
        string path = Make(_folder["a.gif"], "-f lavfi -i testsrc2=s=32x32:r=30:d=2");
        using MediaReader reader = MediaReader.Open(path, null, Ffmpeg(version));
        Assert.Equal((30, 60), (reader.FrameRate, reader.Count()));
    }

    /// <summary>The zscale filter of the system's FFmpeg makes the clips, and so is the oracle.</summary>
    [Theory]
    [InlineData("", "t=arib-std-b67:npl=203:r=tv", "yuv420p10le")]
    [InlineData("", "t=smpte2084:npl=203:r=pc", "yuv444p12le")]
    [InlineData("", "t=2020_10:r=tv", "yuv420p")]
    [InlineData("7.1", "t=smpte2084:npl=203:r=tv", "yuv422p10le")]
    [InlineData("9.0", "t=smpte2084:npl=203:r=pc", "yuv420p10le")]
    [InlineData("9.0", "t=arib-std-b67:npl=203:r=tv", "yuv420p10le")]
    public void HdrVideoComesAsBt709InItsOwnColours(string version, string transfer, string format)
    {
        FfmpegInstallation ffmpeg = Ffmpeg(version);

        // zscale bends HLG's channels one by one where BT.2100 goes by luminance; they agree on greys.
        (int, int, int)[] colors = transfer.Contains("arib")
            ? [(40, 40, 40), (200, 200, 200)]
            : [(200, 90, 50), (50, 120, 190)];
        foreach ((int red, int green, int blue) in colors)
        {
            string path = Make(
                _folder[$"{red}.mkv"],
                $"-f lavfi -i color=0x{red:X2}{green:X2}{blue:X2}:s=64x48:r=10:d=0.2,format=rgb24 -c:v ffv1 -vf "
                + $"format=gbrp,zscale=tin=709:pin=709:p=2020:m=2020_ncl:agamma=0:{transfer},format={format}");
            using MediaReader reader = MediaReader.Open(path, null, ffmpeg);
            using FrameSink sink = MediaWriter.Create(_folder["out.mp4"], reader.Clip, ffmpeg);
            foreach (Frame frame in reader)
            {
                AssertColor(frame, red, green, blue, tolerance: 3);
                sink.Write(frame);
            }

            sink.Complete();
            Assert.Equal("bt709 bt709 bt709", Probe(_folder["out.mp4"], "color_space color_primaries color_transfer"));
        }
    }

    /// <summary>BT.2111's bars: 75% HLG white, and the BT.709 red that goes with it, which must keep its hue.</summary>
    [Theory]
    [InlineData(721, 512, 512, 238, 238, 238)]
    [InlineData(940, 512, 512, 253, 253, 253)]
    [InlineData(64, 512, 512, 0, 0, 0)]
    [InlineData(360, 405, 705, 228, 0, 0)]
    public void HlgWhiteIsPaperAndHighlightsStayAboveIt(int y, int u, int v, int red, int green, int blue)
    {
        using var map = new ToneMap(new("bt2020nc", false, "bt2020", "arib-std-b67"), 3, 19);
        Span<ushort> words = System.Runtime.InteropServices.MemoryMarshal.Cast<byte, ushort>(map.Input);
        words[..57].Fill((ushort)y);
        words[57..77].Fill((ushort)u);
        words[77..].Fill((ushort)v);
        using var frame = new Frame(3, 19, PixelFormat.I420) { Encoding = YuvEncoding.Bt709Limited };
        map.Apply(frame);

        // Near black a code is steep: half a step of the bar's 10 bits is some 15 of ours.
        AssertColor(frame, red, green, blue, tolerance: u == v ? 1 : 16);
    }

    [Fact]
    public void ACropThatOnlyNewerVersionsMakeIsNotSilent()
    {
        // Matroska's PixelCropBottom takes the place of DisplayUnit, which is as long.
        byte[] file = File.ReadAllBytes(Make(_folder["a.mkv"], $"{Orange} -vf setsar=0 -write_crc32 0"));
        byte[] crop = [0x54, 0xAA, 0x81, 16];
        crop.CopyTo(file, file.AsSpan().IndexOf((ReadOnlySpan<byte>)[0x54, 0xB2, 0x81]));
        using MediaReader reader = MediaReader.Open(_folder.Write("a.mkv", file), null, Ffmpeg("9.0"));
        Assert.Contains("64×48 and shown as 64×32", Assert.Single(reader.Warnings), StringComparison.Ordinal);
    }
}
