using BitMiracle.LibTiff.Classic;
using OpenCvSharp;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Media.Pictures;
using static Overlens.Tests.Media.TestClips;
using static Overlens.Tests.Media.TestPictures;

namespace Overlens.Tests.Media;

public sealed class PictureKindTests : IDisposable
{
    /// <summary>The colour (215, 172, 129) as ImageMagick writes it in CMYK, which it stores as YCCK.</summary>
    private const string Ycck = """
        /9j/7gAOQWRvYmUAZAAAAAAC/9sAQwADAgIDAgIDAwMDBAMDBAUIBQUEBAUKBwcGCAwKDAwLCgsLDQ4SEA0OEQ4LCxAWEBETFBUVFQwPFxgW
        FBgSFBUU/9sAQwEDBAQFBAUJBQUJFA0LDRQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQU/8AAFAgA
        CAAQBAERAAIRAQMRAQQRAP/EABUAAQEAAAAAAAAAAAAAAAAAAAAI/8QAFBABAAAAAAAAAAAAAAAAAAAAAP/EABUBAQEAAAAAAAAAAAAAAAAA
        AAAH/8QAFBEBAAAAAAAAAAAAAAAAAAAAAP/aAA4EAQACEQMRBAAAPwCGlbS9dAA//9k=
        """;

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(0, 2, true)]
    [InlineData(0, 16, false)]
    [InlineData(2, 8, true)]
    [InlineData(3, 4, true)]
    [InlineData(4, 8, false)]
    [InlineData(4, 16, true)]
    [InlineData(6, 16, true)]
    public void EveryKindOfPngIsRead(int colorType, int bits, bool interlaced)
    {
        byte[] ramp = [.. Enumerable.Range(0, 16).Select(i => (byte)(17 * i))];
        byte[][] palette =
        [
            PngChunks.Make("PLTE"u8, [.. ramp.SelectMany(red => new byte[] { red, 0, 255 })]),
            PngChunks.Make("tRNS"u8, ramp),
        ];
        using Frame frame =
            ImageFile.Decode(Png(colorType, bits, interlaced, null, colorType == 3 ? palette : []), "a.png");
        AssertPixels(frame, bits, 1, s => colorType switch
        {
            0 or 4 => [s[0], s[0], s[0], colorType == 4 ? s[1] : 1],
            3 => [s[0], 0, 1, s[0]],
            _ => [.. s[..3], colorType == 6 ? s[3] : 1],
        });
    }

    [Fact]
    public void CmykAndYcckJpegsGiveRgb()
    {
        const int AdobeTransform = 17;
        byte[] file = Convert.FromBase64String(Ycck);
        AssertColor(ImageFile.Decode(file, "a.jpg"), 215, 172, 129, tolerance: 3);

        // Without the transform, the same numbers are plain CMYK of another colour.
        file[AdobeTransform] = 0;
        using Mat plain = Cv2.ImDecode(file, ImreadModes.Color);
        Vec3b expected = plain.At<Vec3b>(0, 0);
        AssertColor(ImageFile.Decode(file, "a.jpg"), expected.Item2, expected.Item1, expected.Item0, tolerance: 3);
    }

    [Theory]
    [InlineData("a.png", 10, false)]
    [InlineData("interlaced.png", 12, true)]
    [InlineData("a.tif", 12, false)]
    [InlineData("a.tif", 14, true)]
    [InlineData("a.pgm", 10, false)]
    public void LowBitsAreBrightenedInFootageButNotInTextures(string name, int bits, bool color)
    {
        string path = WriteDeep(name, bits, color);
        using MediaReader reader = MediaReader.Open(path);
        Assert.Contains($"low {bits} of its 16 bits", Assert.Single(reader.Warnings));
        foreach (Frame frame in reader)
            AssertPixels(frame, bits, 1, s => color ? [.. s[..3], 1] : [s[0], s[0], s[0], 1]);
        double dim = Math.Pow(2, bits - 16);
        AssertPixels(ImageFile.Decode(File.ReadAllBytes(path), name), bits, 1, s =>
            [dim * s[0], dim * s[color ? 1 : 0], dim * s[color ? 2 : 0], 1]);
    }

    [Fact]
    public void ADarkPictureAmongBrightOnesStaysDark()
    {
        Directory.CreateDirectory(_folder["pose"]);
        int[] bits = [10, 12, 10];
        foreach ((int i, int used) in bits.Index())
            WriteDeep($"pose/{i}.tif", used, color: false);
        byte bright = (byte)(255 * Level(Width - 1, Height - 1, 0) + 0.5), dark = (byte)(bright / 4);

        // A folder learns its scale as it goes, and a capture takes it from its white picture, the last but one.
        Assert.Equal([bright, bright, dark], ReadAll(_folder["pose"]).Select(frame => frame[^1]));
        Overlens.Calibration.Capture capture = new CaptureFolder(_folder.Root, _folder["out"]).OfPose("pose");
        Assert.Equal([dark, bright, dark], Enumerable.Range(0, 3).Select(i => capture.Load(i).Packed.Span[^1]));
    }

    [Fact]
    public void ATransparentGroundIsWhiteInFootage()
    {
        ImageFile.Save(Frame.Wrap(2, 1, PixelFormat.Rgba, new byte[] { 0, 0, 0, 255, 0, 0, 0, 0 }), _folder["a.png"]);
        Assert.Equal([0, 0, 0, 255, 255, 255, 255, 0], Assert.Single(ReadAll(_folder["a.png"])));
    }

    private string WriteDeep(string name, int bits, bool color)
    {
        if (name.EndsWith(".tif", StringComparison.Ordinal))
            return WriteTiff(
                _folder[name], color ? Photometric.RGB : Photometric.MINISBLACK, 16, Compression.LZW, usedBits: bits);
        IEnumerable<int> samples =
            Enumerable.Range(0, Width * Height).Select(i => Sample(i % Width, i / Width, 0, bits));
        if (name == "a.pgm")
            return _folder.Write(name, $"P2 {Width} {Height} 65535 {string.Join(' ', samples)}");
        File.WriteAllBytes(_folder[name], Png(color ? 2 : 0, 16, interlaced: name != "a.png", bits));
        return _folder[name];
    }
}
