using System.Globalization;
using System.Runtime.InteropServices;
using Overlens.Imaging;
using Overlens.Media;
using static Overlens.Tests.Media.TestClips;

namespace Overlens.Tests.Media;

[Trait("Speed", "Slow")]
public sealed class VideoWriterTests : IDisposable
{
    /// <summary>Black and silent until 1.5 seconds, then white and loud.</summary>
    private const string FlashAndBeep = "-f lavfi -i color=black:s=32x32:r=30:d=2,negate=enable='gte(t,1.49)' "
        + "-f lavfi -i aevalsrc='gte(t,1.5)*sin(3000*t)':d=2:s=48000";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("a.mp4", "h264 yuv420p 34 18")]
    [InlineData("a.MOV", "h264 yuv420p 34 18")]
    [InlineData("a.mkv", "h264 yuv420p 34 18")]
    [InlineData("a.avi", "h264 yuv420p 34 18")]
    [InlineData("a.webm", "vp9 yuv420p 33 17")]
    [InlineData("a.gif", "gif bgra 33 17")]
    public void EveryContainerTakesOddFrames(string name, string expected)
    {
        string path = Write(_folder[name], Flat(33, 17, 200, 100, 48), 6);
        Assert.Equal(expected + " 6", Probe(path, "codec_name pix_fmt width height nb_read_frames"));
        using MediaReader reader = MediaReader.Open(path);
        Assert.All(reader, frame => AssertColor(frame, 200, 100, 48, tolerance: 5));
        Assert.Equal([name], _folder.Entries);
    }

    [Fact]
    public void GreyFramesKeepTheirBrightnessAndTheIndexComesFirst()
    {
        using Frame gray = Flat(32, 32, 30, 30, 30).ConvertTo(PixelFormat.Gray8);
        string path = Write(_folder["a.mp4"], gray);
        Assert.InRange(Decode(path, "-pix_fmt rgb24 -f rawvideo")[0], 28, 32);
        ReadOnlySpan<byte> file = File.ReadAllBytes(path);
        Assert.InRange(file.IndexOf("moov"u8), 0, file.IndexOf("mdat"u8));
    }

    [Theory]
    [InlineData("range=pc:colorspace=bt709:color_primaries=smpte432:color_trc=iec61966-2-1")]
    [InlineData("range=tv:colorspace=bt470bg:color_primaries=bt470bg:color_trc=bt470bg")]
    public void RateTagsAndPixelAspectCarryOver(string tags)
    {
        const string Fields = "r_frame_rate nb_read_frames sample_aspect_ratio color_range color_space color_primaries "
            + "color_transfer";
        string input = Make(_folder["a.mp4"], $"{Card} -vf fps=30000/1001,setsar=128/117:max=200,setparams={tags}");
        string output = Copy(input, _folder["b.mp4"]);
        Assert.DoesNotContain("unknown", Probe(input, Fields), StringComparison.Ordinal);
        Assert.Equal(Probe(input, Fields), Probe(output, Fields));
        Assert.InRange(Decode(input).Zip(Decode(output), (a, b) => Math.Abs(a - b)).Average(), 0, 2);
    }

    [Fact]
    public void InterlacedVideoStaysInterlaced()
    {
        string input = Make(_folder["a.mp4"], $"{Card} -vf setparams=field_mode=tff -flags +ildct");
        Assert.Equal("tt 30", Probe(Copy(input, _folder["b.mp4"]), "field_order nb_read_frames"));
    }

    [Fact]
    public void SoundIsCopiedBitForBitWhereItFits()
    {
        string input = Make(_folder["a.mp4"], FlashAndBeep), output = Copy(input, _folder["b.mov"]);
        Assert.Equal(Decode(input, "-map 0:a -c copy -f adts"), Decode(output, "-map 0:a -c copy -f adts"));
    }

    [Theory]
    [InlineData("a.mp4", @"-vf select='lt(t,0.3)+gt(t,1.3)+not(mod(n,5))' -fps_mode vfr", "b.mp4", "aac")]
    [InlineData("a.mkv", @"-vf select='lt(t,0.3)+gt(t,1.3)' -fps_mode vfr -c:a flac", "b.mp4", "aac")]
    [InlineData("a.mkv", "-vf trim=start=0.5 -fps_mode vfr -c:a aac", "b.mp4", "aac")]
    [InlineData("a.mp4", "-vf trim=start=0.5 -fps_mode vfr", "b.mkv", "aac")]
    [InlineData("a.mp4", "-vf trim=start=0.5 -fps_mode vfr", "b.avi", "pcm_s16le")]
    [InlineData("a.mkv", "-af atrim=start=0.5 -c:a aac", "b.mp4", "aac")]
    [InlineData("a.ts", "-vf trim=start=0.5 -fps_mode vfr -c:a aac", "b.mp4", "aac")]
    [InlineData("a.ts", "-c:a ac3 -ac 6", "b.webm", "opus")]
    public void SoundStaysInStep(string input, string options, string output, string codec)
    {
        string path = Copy(Make(_folder[input], $"{FlashAndBeep} {options}"), _folder[output]);
        Assert.Equal(codec, Probe(path, "codec_name", "a:0"));

        double start = double.Parse(Probe(path, "start_time"), CultureInfo.InvariantCulture);
        double flash = start + Array.FindIndex(Decode(path), luma => luma > 200) / (32 * 32 * 1.5) / 30;
        byte[] sound = Decode(path, "-copyts -af aresample=8000:async=1:first_pts=0 -ac 1 -f s16le");
        double beep = MemoryMarshal.Cast<byte, short>(sound).IndexOfAnyExceptInRange<short>(-3000, 3000) / 8000.0;
        Assert.InRange(flash, 0.9, 1.6);
        Assert.InRange(beep - flash, -1 / 30.0, 1 / 30.0);
    }

    [Fact]
    public void TheInputIsNotOverwritten()
    {
        string input = Make(_folder["a.mp4"], Card);
        AssertRefused(input, "overwrite", () => Copy(input, _folder["./a.mp4"]));
        Assert.Equal(30, ReadAll(input).Count);
    }
}
