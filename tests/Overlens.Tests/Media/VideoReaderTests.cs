using Overlens.Imaging;
using Overlens.Media;
using Overlens.Media.Clips;
using Overlens.Media.Video;
using static Overlens.Tests.Media.TestClips;

namespace Overlens.Tests.Media;

[Trait("Speed", "Slow")]
public sealed class VideoReaderTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void TheRealClipHasAllItsFrames()
    {
        using MediaReader reader = MediaReader.Open(TestData.Path("real/aruco-video/movie.mp4"));
        Assert.Equal((800, 450, 10, 219), (reader.Width, reader.Height, reader.FrameRate, reader.FrameCount));
        Assert.Equal(Enumerable.Range(0, 219).Select(i => i / 10.0), reader.Select(f => f.Time).ToList());
        Assert.Empty(reader.Warnings);
    }

    [Theory]
    [InlineData("a.mp4", "-pix_fmt yuv420p", PixelFormat.I420, YuvEncoding.Bt601Limited)]
    [InlineData("a.mp4", "-vf scale=16:720", PixelFormat.I420, YuvEncoding.Bt709Limited)]
    [InlineData("a.mov", "-pix_fmt yuvj420p -colorspace bt709", PixelFormat.I420, YuvEncoding.Bt709Full)]
    [InlineData("a.mkv", "-pix_fmt yuv444p -r 24000/1001", PixelFormat.I444, YuvEncoding.Bt601Limited)]
    [InlineData("a.mkv", "-c:v ffv1 -vf scale=33:17,format=gray", PixelFormat.Gray8, YuvEncoding.Bt601Full)]
    [InlineData("a.webm", "-deadline realtime -color_range pc", PixelFormat.I420, YuvEncoding.Bt601Full)]
    [InlineData("a.avi", "-c:v mjpeg -pix_fmt yuvj422p", PixelFormat.I422, YuvEncoding.Bt601Full)]
    [InlineData("a.avi", "-c:v libx264", PixelFormat.I420, YuvEncoding.Bt601Limited)]
    [InlineData("a.mjpeg", "-pix_fmt yuvj420p", PixelFormat.I420, YuvEncoding.Bt601Full)]
    [InlineData("a.ts", "-c:v libx264 -flags +ildct", PixelFormat.I420, YuvEncoding.Bt601Limited)]
    public void VideoBecomesY4mBitForBit(string name, string options, PixelFormat format, YuvEncoding encoding)
    {
        string path = Make(_folder[name], $"{Card} {options}");
        using (MediaReader reader = MediaReader.Open(path))
            Assert.Equal((format, encoding), reader.Select(f => (f.Format, f.Encoding)).First());
        Assert.Equal(Decode(path), ReadAll(Copy(path, _folder["b.y4m"])).SelectMany(bytes => bytes).ToArray());
    }

    [Theory]
    [InlineData("a.mkv", "-c:v ffv1 -pix_fmt yuv420p10le", PixelFormat.I420)]
    [InlineData("a.mkv", "-c:v ffv1 -vf scale=out_range=pc,format=yuv422p10le -color_range pc", PixelFormat.I422)]
    [InlineData("a.mkv", "-c:v ffv1 -pix_fmt bgr0", PixelFormat.I444)]
    [InlineData("a.mkv", "-c:v ffv1 -vf scale=16:720,format=bgr0", PixelFormat.I444)]
    [InlineData("a.avi", "-c:v rawvideo -pix_fmt yuyv422", PixelFormat.I422)]
    [InlineData("a.y4m", "-strict -1 -pix_fmt yuv444p12le", PixelFormat.I444)]
    [InlineData("a.gif", "-vf split[a][b];[a]palettegen[p];[b][p]paletteuse", PixelFormat.I444)]
    public void OtherFormatsGoToTheNearestAndKeepTheirColour(string name, string options, PixelFormat format)
    {
        string path = Make(_folder[name], $"-f lavfi -i color=0xE06020:s=32x32:r=10:d=0.5,format=rgb24 {options}");
        using MediaReader reader = MediaReader.Open(path);
        int count = 0;
        foreach (Frame frame in reader)
        {
            Assert.Equal(format, frame.Format);
            AssertColor(frame, 0xE0, 0x60, 0x20, tolerance: 4);
            count++;
        }

        Assert.Equal(5, count);
    }

    [Theory]
    [InlineData("a.gif", 60)]
    [InlineData("a.mkv", 1)]
    [InlineData("a.mkv", 29)]
    [InlineData("a.mp4", 1)]
    [InlineData("a.flv", 31)]
    public void RoundedTimeStampsNeitherAddNorLoseAFrame(string name, int count) =>
        Assert.Equal(count, ReadAll(Make(_folder[name], $"-f lavfi -i testsrc2=s=96x64:r=30 -frames:v {count}")).Count);

    [Fact]
    public void ARotatedClipComesUprightAndLeavesWithoutItsFlag()
    {
        string plain = Make(_folder["plain.mp4"], $"{Card} -vf setsar=4/3");
        File.Copy(plain, _folder["phone.mp4"]);
        Flag(_folder["phone.mp4"], 6);

        byte[] upright = [.. ReadAll(_folder["phone.mp4"]).SelectMany(bytes => bytes)];
        Assert.Equal(Decode(plain, "-vf transpose=clock -f rawvideo"), upright);
        string output = Copy(_folder["phone.mp4"], _folder["out.mp4"]);
        Assert.Equal("64 96 3:4 -", Probe(output, "width height sample_aspect_ratio rotation"));
    }

    [Theory]
    [InlineData("a.mp4", "-movflags +faststart", 0.7)]
    [InlineData("a.mp4", "-movflags +faststart", 0.999)]
    [InlineData("a.mp4", "-movflags -faststart", 0.5)]
    [InlineData("a.mkv", "-live 0", 0.7)]
    [InlineData("a.mkv", "-live 1", 0.7)]
    [InlineData("a.avi", "-c:v mpeg4", 0.7)]
    [InlineData("a.gif", "-loop 0", 0.7)]
    public void ACutOffVideoIsRefused(string name, string options, double share) =>
        AssertRefused(name, "cut off", () => ReadAll(Cut(Make(_folder[name], $"{Card} {options}"), share)));

    [Fact]
    public void DamageInsideAVideoGivesAWarning()
    {
        byte[] file = File.ReadAllBytes(Make(_folder["a.avi"], $"{Card} -c:v mpeg4 -q:v 2"));
        new Random(1).NextBytes(file.AsSpan(file.Length / 2, 200));
        File.WriteAllBytes(_folder["a.avi"], file);
        using MediaReader reader = MediaReader.Open(_folder["a.avi"]);
        Assert.InRange(reader.Count(), 29, 30);
        Assert.Contains("damaged", Assert.Single(reader.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void FilesThatAreNoVideoAreRefused()
    {
        AssertRefused("a.wav", "no video", () => ReadAll(Make(_folder["a.wav"], "-f lavfi -i sine=d=0.1")));
        AssertRefused("none.mp4", "does not exist", () => ReadAll(_folder["none.mp4"]));
        AssertRefused("empty.mp4", "empty", () => ReadAll(_folder.Write("empty.mp4", "")));
        AssertRefused("page.mp4", "not a video", () => ReadAll(_folder.Write("page.mp4", "<html>Not found</html>")));
        AssertRefused("a.txt", "no video", () => ReadAll(_folder.Write("a.txt", new string('x', 9000))));
    }

    [Fact]
    public void NamesAreNeverOptionsOrProtocols()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no colons in names.");
        File.Move(Make(_folder["a.mp4"], $"{Card} -f lavfi -i sine=d=1"), _folder["-i concat:é '%d'.mp4"]);
        Assert.Equal(30, ReadAll(Copy(_folder["-i concat:é '%d'.mp4"], _folder["-y pipe:1.mp4"])).Count);
        Assert.Equal("file:" + Path.GetFullPath("-x:y.mp4"), FfmpegInstallation.Url("-x:y.mp4"));
    }

    [Fact]
    public void AnotherRateKeepsTheFramesAndDropsTheSound()
    {
        using MediaReader reader = MediaReader.Open(Make(_folder["a.mp4"], $"{Card} -f lavfi -i sine=d=1"), 10);
        Assert.Equal(2.9, reader.Select(f => f.Time).Last());
        Assert.Null(reader.Clip.Sound);
        Assert.Contains("sound", Assert.Single(reader.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("30/1", "2998/100", "30/1")]
    [InlineData("30/1", "20/1", "30/1")]
    [InlineData("50/1", "25/1", "25/1")]
    [InlineData("90000/1", "2997/100", "30000/1001")]
    [InlineData("240/1", "2399/10", "240/1")]
    [InlineData("25/1", "0/0", "25/1")]
    public void TheRateIsTheCamerasNotTheClocks(string stated, string mean, string expected) =>
        Assert.Equal(expected, VideoProbe.ChooseRate(Ratio.Parse(stated), Ratio.Parse(mean)).ToString());
}
