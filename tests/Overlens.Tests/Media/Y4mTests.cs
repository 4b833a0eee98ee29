using System.Diagnostics;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Media.Clips;
using Overlens.Media.Files;
using Overlens.Media.Y4m;
using Overlens.Pipeline;
using static Overlens.Tests.Media.TestClips;

namespace Overlens.Tests.Media;

public sealed class Y4mTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(PixelFormat.I420, YuvEncoding.Bt601Limited)]
    [InlineData(PixelFormat.I422, YuvEncoding.Bt709Full)]
    [InlineData(PixelFormat.I444, YuvEncoding.Bt709Limited)]
    [InlineData(PixelFormat.Gray8, YuvEncoding.Bt601Full)]
    public void OddFramesComeBackBitForBitHereAndInFfmpeg(PixelFormat format, YuvEncoding encoding)
    {
        using Frame noise = Noise(33, 17, format);
        noise.Encoding = encoding;
        using (FrameSink sink = MediaWriter.Create(_folder["a.y4m"], new Clip(Ratio.FromRate(29.97)), NoFfmpeg))
        {
            sink.Write(noise);
            sink.Complete();
        }

        using MediaReader reader = MediaReader.Open(_folder["a.y4m"], null, NoFfmpeg);
        Assert.Equal((30000 / 1001.0, 1), (reader.FrameRate, reader.FrameCount));
        Assert.Equal([(format, encoding)], reader.Select(f => (f.Format, f.Encoding)).ToList());
        Assert.Equal(noise.Packed.ToArray(), Assert.Single(ReadAll(_folder["a.y4m"])));
        Assert.Equal(noise.Packed.ToArray(), Decode(_folder["a.y4m"]));
    }

    [Theory]
    [InlineData("")]
    [InlineData(" C420")]
    [InlineData(" C420paldv F0:0 A0:0 I?")]
    [InlineData(" C420mpeg2 XYSCSS=420MPEG2")]
    public void HeadersOfOtherProgramsAreRead(string tags)
    {
        string path = _folder.Write("clip.bin", $"YUV4MPEG2 W2 H2{tags}\nFRAME\nabcdefFRAME Ip\nghijkl");
        Assert.Equal(["abcdef"u8.ToArray(), "ghijkl"u8.ToArray()], ReadAll(path));
    }

    [Theory]
    [InlineData("YUV4MPEG2 W2 H2", "cut off")]
    [InlineData("YUV4MPEG2 W2 H2\n", "cut off")]
    [InlineData("YUV4MPEG2 W2 H2\nFRAME\nabcdefFRAME\nab", "cut off")]
    [InlineData("YUV4MPEG2 W2 H2\nFRAME\nabcdefgFRAME\nabcdef", "frame 1")]
    [InlineData("YUV4MPEG2 W2\nFRAME\nabcdef", "no size")]
    [InlineData("YUV4MPEG2 W40000 H2\nFRAME\n", "limit")]
    public void BadStreamsAreRefused(string text, string cause) =>
        AssertRefused("a.y4m", cause, () => ReadAll(_folder.Write("a.y4m", text)));

    [Fact]
    public void FramesOfEveryFormatKeepTheirColour()
    {
        using Frame flat = Flat(33, 17, 200, 100, 48);
        foreach (PixelFormat format in Enum.GetValues<PixelFormat>().Except([PixelFormat.Gray8]))
        {
            using Frame frame = flat.ConvertTo(format);
            using MediaReader reader = MediaReader.Open(Write(_folder["a.y4m"], frame));
            Assert.All(reader, read => AssertColor(read, 200, 100, 48, tolerance: 5));
        }
    }

    [Fact]
    public void AFrameOfAnotherSizeIsRefused()
    {
        using FrameSink sink = MediaWriter.Create(_folder["a.y4m"], 30);
        sink.Write(Flat(4, 4, 0, 0, 0));
        AssertRefused("a.y4m", "one size", () => sink.Write(Flat(6, 4, 0, 0, 0)));
    }

    [Fact]
    public async Task APipeCarriesFramesUntilItsReaderLeaves()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no mkfifo.");
        using (Process maker = Process.Start("mkfifo", [_folder["pipe"]]))
            await maker.WaitForExitAsync(TestContext.Current.CancellationToken);
        using Frame noise = Noise(320, 240, PixelFormat.I420);
        Task writing = Task.Run(() => Write(_folder["pipe"], noise, 1000), TestContext.Current.CancellationToken);
        using (MediaReader reader = MediaReader.Open(_folder["pipe"]))
            Assert.Equal(noise.Packed.ToArray(), reader.Select(f => f.Packed.ToArray()).First());

        IOException error = await Assert.ThrowsAsync<IOException>(() => writing);
        Assert.Contains("pipe failed: Broken pipe", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void AFullDiskIsReportedWithTheOutputsName()
    {
        using var sink = new Y4mSink(new OutputStream(new FullDisk(), "a.y4m"), "a.y4m", new(Ratio.DefaultRate));
        IOException error = Assert.Throws<IOException>(() => sink.Write(Flat(4, 4, 0, 0, 0)));
        Assert.StartsWith("Writing a.y4m failed: No space left on device. ", error.Message, StringComparison.Ordinal);
    }

    private sealed class FullDisk : MemoryStream
    {
        public override void Write(ReadOnlySpan<byte> buffer) =>
            throw new IOException("No space left on device : '.overlens-0.y4m'");
    }
}
