using BitMiracle.LibTiff.Classic;
using OpenCvSharp;
using Overlens.Imaging;
using Overlens.Media;
using static Overlens.Tests.Media.TestClips;
using static Overlens.Tests.Media.TestPictures;

namespace Overlens.Tests.Media;

public sealed class TiffTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public static TheoryData<Photometric, int, Compression, string> Kinds => new()
    {
        { Photometric.MINISBLACK, 8, Compression.NONE, "" },
        { Photometric.MINISBLACK, 8, Compression.PACKBITS, "alpha" },
        { Photometric.MINISBLACK, 8, Compression.JPEG, "" },
        { Photometric.MINISBLACK, 4, Compression.LZW, "tiles" },
        { Photometric.MINISBLACK, 12, Compression.NONE, "msb" },
        { Photometric.MINISBLACK, 16, Compression.LZW, "msb" },
        { Photometric.MINISWHITE, 16, Compression.ADOBE_DEFLATE, "big" },
        { Photometric.MINISWHITE, 1, Compression.CCITTFAX4, "" },
        { Photometric.PALETTE, 4, Compression.LZW, "" },
        { Photometric.PALETTE, 8, Compression.NONE, "tiles" },
        { Photometric.RGB, 8, Compression.LZW, "planes" },
        { Photometric.RGB, 8, Compression.PACKBITS, "tiles planes alpha" },
        { Photometric.RGB, 8, Compression.NONE, "premultiplied" },
        { Photometric.RGB, 16, Compression.ADOBE_DEFLATE, "tiles msb alpha" },
        { Photometric.YCBCR, 8, Compression.JPEG, "tiles" },
        { Photometric.SEPARATED, 8, Compression.LZW, "" },
        { Photometric.SEPARATED, 16, Compression.NONE, "planes" },
    };

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(Kinds))]
    public void EveryKindIsReadAsFootageAndAsATexture(
        Photometric kind, int bits, Compression compression, string layout)
    {
        string path = WriteTiff(_folder["a.tif"], kind, bits, compression, layout);
        using Frame frame = ImageFile.Load(path), texture = ImageFile.Decode(File.ReadAllBytes(path), path);
        Assert.Equal(frame.Packed.ToArray(), texture.Packed.ToArray());
        bool alpha = layout.Contains("alpha");
        AssertPixels(frame, bits, compression == Compression.JPEG ? 12 : 2.5, s => kind switch
        {
            Photometric.MINISBLACK => [s[0], s[0], s[0], alpha ? s[1] : 1],
            Photometric.MINISWHITE => [1 - s[0], 1 - s[0], 1 - s[0], 1],
            Photometric.PALETTE => [s[0], 0, s[0] / 2, 1],
            Photometric.SEPARATED => [.. s[..3].Select(ink => (1 - ink) * (1 - s[3])), 1],
            _ when layout == "premultiplied" && s[3] > 0 => [.. s[..3].Select(c => Math.Min(1, c / s[3])), s[3]],
            _ => [.. s[..3], alpha || layout == "premultiplied" ? s[3] : 1],
        });
    }

    [Fact]
    public void OrientationsAreThoseOfOpenCv()
    {
        for (int orientation = 1; orientation <= 8; orientation++)
        {
            string path =
                WriteTiff(_folder["a.tif"], Photometric.MINISBLACK, 8, Compression.NONE, orientation: orientation);
            using Frame frame = ImageFile.Load(path);
            using Mat expected = Cv2.ImDecode(File.ReadAllBytes(path), ImreadModes.Grayscale);
            Assert.Equal(orientation > 4 ? Height : Width, frame.Width);
            Assert.Equal(expected.AsSpan<byte>().ToArray(), frame.Packed.ToArray());
        }
    }

    [Fact]
    public void SubsampledYCbCrIsConverted()
    {
        using Frame frame =
            ImageFile.Load(Make(_folder["a.tif"], "-f lavfi -i color=0xC08040:s=32x16 -frames:v 1 -pix_fmt yuv420p"));
        AssertColor(frame, 0xC0, 0x80, 0x40, tolerance: 4);
    }

    [Fact]
    public void FurtherPagesAreMentionedAndRawPhotosAreStrays()
    {
        WriteTiff(_folder["a.tif"], Photometric.RGB, 8, Compression.NONE, "pages");
        File.Copy(_folder["a.tif"], _folder["a.nef"]);
        using MediaReader file = MediaReader.Open(_folder["a.tif"], null, NoFfmpeg),
            folder = MediaReader.Open(_folder.Root);
        Assert.Contains("several pages", Assert.Single(file.Warnings));
        Assert.Contains("a.nef", Assert.Single(folder.Warnings));
    }

    [Fact]
    public void FloatsAndCutOffFilesAreRefused()
    {
        using var floats = new Mat(8, 8, MatType.CV_32F, new Scalar(0.5));
        floats.SaveImage(_folder["a.tif"]);
        AssertRefused("a.tif", "floating-point", () => ImageFile.Load(_folder["a.tif"]));
        string whole = WriteTiff(_folder["b.tif"], Photometric.RGB, 8, Compression.NONE);
        AssertRefused("b.tif", "cut off", () => ImageFile.Load(Cut(whole, 0.5)));
    }

    [Theory]
    [InlineData("a.png", false)]
    [InlineData("a.tif", true)]
    public async Task TheLibraryIsLoadedOnlyForTiff(string name, bool loaded)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The test reads /proc.");
        Directory.CreateDirectory(_folder["in"]);
        using var black = new Mat(1024, 2048, MatType.CV_8U, Scalar.Black);
        black.SaveImage(_folder[$"in/{name}"]);

        // The frame is more than a pipe holds, so the command waits with it.
        using var process = System.Diagnostics.Process.Start(
            Tool.Prepare(_folder, "augment", "in", "--markers", "tag36h11", "--renderer", "cpu", "-o", "-"))!;
        await process.StandardOutput.ReadLineAsync(TestContext.Current.CancellationToken);
        Assert.Equal(loaded, File.ReadAllText($"/proc/{process.Id}/maps").Contains("LibTiff"));
        Tool.Finish(process).Succeeded();
    }
}
