using Overlens.Imaging;
using Overlens.Media;
using Overlens.Media.Video;
using static Overlens.Tests.Media.TestClips;

namespace Overlens.Tests.Media;

[Trait("Speed", "Slow")]
public sealed class HeifTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("", 1)]
    [InlineData("", 2)]
    [InlineData("7.1", 1)]
    [InlineData("9.0", 1)]
    [InlineData("9.0", 2)]
    public void PhotosComeWholeAndUprightAndKnowTheirTurn(string version, int tiles)
    {
        FfmpegInstallation programs = Programs(version);
        (byte[], byte[])[] coded = Tiles(tiles);
        foreach ((int quarters, int? mirror, int exif) in
            new (int, int?, int)[] { (0, null, 1), (3, null, 6), (2, null, 3), (0, 1, 2), (1, 0, 5) })
        {
            string path = _folder.Write("a.heic", TestHeif.Of(coded, 96, 64, quarters, mirror));
            using MediaReader reader = MediaReader.Open(path, null, programs);
            PictureTurn turn = PictureTurn.FromExif(exif);
            Assert.Equal(turn.Size(96 * tiles, 64), (reader.Width, reader.Height));
            using Frame frame = reader.Select(read => read.ConvertTo(PixelFormat.Gray8)).Single();
            Assert.Equal(turn, frame.Turn);
            foreach ((int x, int y) in new[] { (8, 8), (96 * tiles - 8, 8), (8, 56), (96 * tiles - 8, 56) })
            {
                (double column, double row) = turn.Pixel(new(x, y), 96 * tiles, 64);
                Assert.Equal((x, y) == (8, 8), frame.Row((int)row)[(int)column] > 128);
            }
        }
    }

    [Theory]
    [InlineData("7.1", "96×64 of its 192×64")]
    [InlineData(null, "neither")]
    public void WithoutAProgramForTheWholePhotoTheMessageSaysWhatToInstall(string? version, string cause)
    {
        FfmpegInstallation programs = version is null ? NoFfmpeg : Ffmpeg(version);
        string path = _folder.Write("a.heic", TestHeif.Of(Tiles(2), 96, 64, 0, null));
        string message = Assert.Throws<FfmpegMissingException>(() => MediaReader.Open(path, null, programs)).Message;
        Assert.Matches($"a.heic .*{cause}.*Install libheif's converter.*FFmpeg 8.1", message);
        AssertRefused(path, "cut off", () => MediaReader.Open(Cut(path, 0.95), null, programs));
    }

    [Fact]
    public void AFolderHasItsPhotosButNotTwice()
    {
        Programs("");
        byte[] photo = TestHeif.Of(Tiles(1), 96, 64, 0, null);
        Directory.CreateDirectory(_folder["in"]);
        _folder.Write("in/1.HEIC", photo);
        _folder.Write("in/2.heic", photo);
        ImageFile.Save(Flat(96, 64, 1, 2, 3), _folder["in/2.jpg"]);
        using MediaReader reader = MediaReader.Open(_folder["in"]);
        Assert.Equal(["1.HEIC", "2.jpg"], reader.Select(frame => Path.GetFileName(frame.File)).ToList());
    }

    private static FfmpegInstallation Programs(string version)
    {
        Assert.SkipWhen(
            version == "" && FfmpegInstallation.Default.FindOther("heif-convert") is null, "libheif is not installed.");
        return Ffmpeg(version);
    }

    /// <summary>Black, but for the first one's top left corner.</summary>
    private (byte[], byte[])[] Tiles(int count) =>
    [
        .. Enumerable.Range(0, count).Select(i => TestHeif.Tile(Make(
            _folder[$"{i}.mp4"],
            $"-f lavfi -i color=black:s=96x64,drawbox=0:0:24:24:{(i == 0 ? "white" : "black")}:fill -frames:v 1 "
            + "-c:v libx265 -tag:v hvc1 -x265-params log-level=none:info=0"))),
    ];
}
