using System.Buffers.Binary;
using System.Text;
using OpenCvSharp;
using Overlens.Imaging;
using Overlens.Media;
using static Overlens.Tests.Media.TestClips;

namespace Overlens.Tests.Media;

public sealed class ImageFileTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public static TheoryData<int, string> Orientations =>
        [.. from i in Enumerable.Range(1, 8) from name in "a.jpg a.png".Split(' ') select (i, name)];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("a.png", PixelFormat.Gray8)]
    [InlineData("a.PNG", PixelFormat.Rgba)]
    [InlineData("a.pgm", PixelFormat.Gray8)]
    [InlineData("a.ppm", PixelFormat.Rgb24)]
    public void LosslessKindsKeepEveryBit(string name, PixelFormat format)
    {
        using Frame noise = Noise(37, 21, format);
        ImageFile.Save(noise, _folder[name]);
        using Frame loaded = ImageFile.Load(_folder[name]);
        Assert.Equal(format, loaded.Format);
        Assert.Equal(noise.Packed.ToArray(), loaded.Packed.ToArray());
        Assert.Equal([name], _folder.Entries);
    }

    [Theory]
    [InlineData("a.png")]
    [InlineData("a.jpg")]
    [InlineData("a.webp")]
    public void FramesOfEveryFormatAreSaved(string name)
    {
        using Frame flat = Flat(33, 17, 120, 120, 120);
        foreach (PixelFormat format in Enum.GetValues<PixelFormat>())
        {
            using Frame frame = flat.ConvertTo(format);
            ImageFile.Save(frame, _folder[name]);
            using Frame loaded = ImageFile.Load(_folder[name]);
            AssertColor(loaded, 120, 120, 120, tolerance: 6);
        }
    }

    [Theory]
    [InlineData("a.png", "-pix_fmt rgb48be", PixelFormat.Rgba, "rgba")]
    [InlineData("a.png", "-pix_fmt gray16be", PixelFormat.Gray8, "gray")]
    [InlineData("a.png", "-pix_fmt monob", PixelFormat.Gray8, "gray")]
    [InlineData("a.png", "-pix_fmt pal8", PixelFormat.Rgba, "rgba")]
    [InlineData("a.png", "-pix_fmt ya8", PixelFormat.Rgba, "rgba")]
    [InlineData(
        "a.png", "-vf format=rgb24,setparams=color_primaries=bt2020:color_trc=linear", PixelFormat.Rgba, "rgba")]
    [InlineData("a.bmp", "-pix_fmt bgr24", PixelFormat.Rgba, "rgba")]
    [InlineData("a.gif", "-pix_fmt rgb8", PixelFormat.Rgba, "rgba")]
    [InlineData("a.pgm", "-pix_fmt gray16be", PixelFormat.Gray8, "gray")]
    [InlineData("a.tif", "-pix_fmt rgb24", PixelFormat.Rgba, "rgba")]
    [InlineData("a.tif", "-pix_fmt gray16le", PixelFormat.Gray8, "gray")]
    [InlineData("a.tga", "-pix_fmt bgr24", PixelFormat.Rgba, "rgba")]
    public void StillsOfOtherProgramsAreRead(string name, string options, PixelFormat format, string ffmpegFormat)
    {
        string path = Make(_folder[name], $"{Card} -frames:v 1 {options}");
        using MediaReader reader = MediaReader.Open(path);
        Assert.Equal((true, 96, 64, 1), (reader.IsStill, reader.Width, reader.Height, reader.FrameCount));
        (PixelFormat actual, byte[] bytes) = Assert.Single(reader.Select(f => (f.Format, f.Packed.ToArray())).ToList());
        Assert.Equal(format, actual);
        byte[] expected = Decode(path, $"-pix_fmt {ffmpegFormat} -f rawvideo");
        Assert.InRange(expected.Zip(bytes, (a, b) => Math.Abs(a - b)).Average(), 0, 1);
    }

    [Theory]
    [MemberData(nameof(Orientations))]
    public void ExifOrientationIsHonouredAsOpenCvDoes(int orientation, string name)
    {
        using Frame noise = Noise(70, 24, name == "a.jpg" ? PixelFormat.Gray8 : PixelFormat.Rgb24);
        ImageFile.Save(noise, _folder[name]);
        byte[] file = File.ReadAllBytes(_folder[name]);
        File.WriteAllBytes(_folder[name], name == "a.jpg"
            ? TestPictures.WithExif(file, orientation)
            : [.. file[..33], .. PngChunk([.. "eXIf"u8, .. TestPictures.Exif(orientation)]), .. file[33..]]);

        using Frame loaded = ImageFile.Load(_folder[name]);
        using Frame rgb = loaded.ConvertTo(PixelFormat.Rgb24);
        using Mat expected = Cv2.ImRead(_folder[name]);
        Assert.Equal(orientation > 4 ? (24, 70) : (70, 24), (rgb.Width, rgb.Height));
        for (int y = 0; y < rgb.Height; y++)
        {
            for (int x = 0; x < rgb.Width; x++)
                Assert.InRange(rgb.Row(y)[3 * x + 1] - expected.At<Vec3b>(y, x).Item1, -1, 1);
        }
    }

    [Theory]
    [InlineData("P2\n# a comment\n2 2 # another\n15\n0 5\n10 15")]
    [InlineData("P2\r\n2 2\r\n65535\r\n0 21845\r\n\r\n43690\t65535\r\n")]
    public void TextPgmIsScaledToBytesInAnyEncoding(string text)
    {
        foreach (Encoding encoding in
            new[] { Encoding.ASCII, Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode })
        {
            File.WriteAllText(_folder["a.txt"], text, encoding);
            using Frame frame = ImageFile.Load(_folder["a.txt"]);
            Assert.Equal([0, 85, 170, 255], frame.Packed.ToArray());
        }
    }

    [Theory]
    [InlineData("P5 2 1 255\n\n ", new byte[] { 10, 32 })]
    [InlineData("P5 2 1 255\r\n\n ", new byte[] { 10, 32 })]
    [InlineData("P3 1 1 255 1 2 3", new byte[] { 1, 2, 3 })]
    public void NetpbmSamplesStartAfterOneSpace(string text, byte[] expected) =>
        Assert.Equal(expected, Assert.Single(ReadAll(_folder.Write("a.pnm", text))));

    [Theory]
    [InlineData("", "empty")]
    [InlineData("BMW is a make of car.", "not a PNG")]
    [InlineData("P5 4 4 255\nabc", "cut off")]
    [InlineData("P2 2 1 255 1,5 2", "whole number")]
    [InlineData("P2 2 1 15 1 16", "above")]
    [InlineData("P5 2 1 0 ab", "largest value")]
    [InlineData("P5 20000 20000 255\n", "limit")]
    [InlineData("P5 99999999999999999999 1 255\n", "limit")]
    public void BadFilesAreRefused(string text, string cause) =>
        AssertRefused("a.pgm", cause, () => ImageFile.Load(_folder.Write("a.pgm", text)));

    [Theory]
    [InlineData("a.png", false)]
    [InlineData("a.jpg", false)]
    [InlineData("a.jpg", true)]
    [InlineData("a.webp", false)]
    [InlineData("a.bmp", false)]
    public void CutOffPicturesAreRefused(string name, bool progressive)
    {
        using var noise = new Mat(64, 64, MatType.CV_8UC3);
        noise.Randu(Scalar.All(0), Scalar.All(256));
        Cv2.ImWrite(_folder[name], noise, progressive ? [(int)ImwriteFlags.JpegProgressive, 1] : Array.Empty<int>());
        Assert.Single(ReadAll(_folder[name]));
        AssertRefused(name, "cut off", () => ImageFile.Load(Cut(_folder[name], 0.8)));
    }

    [Fact]
    public void AHugePictureIsRefusedBeforeItsMemoryIsTaken()
    {
        byte[] header = PngChunk([.. "IHDR"u8, 0, 0, 0x70, 0, 0, 0, 0x70, 0, 8, 6, 0, 0, 0]);
        File.WriteAllBytes(_folder["a.png"], [0x89, .. "PNG\r\n\x1A\n"u8, .. header]);
        long before = GC.GetAllocatedBytesForCurrentThread();
        AssertRefused("a.png", "28672×28672", () => ImageFile.Load(_folder["a.png"]));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
    }

    private static byte[] PngChunk(byte[] typeAndData)
    {
        uint crc = uint.MaxValue;
        foreach (byte value in typeAndData)
        {
            crc ^= value;
            for (int bit = 0; bit < 8; bit++)
                crc = (crc >> 1) ^ ((crc & 1) * 0xEDB88320);
        }

        byte[] chunk = [0, 0, 0, (byte)(typeAndData.Length - 4), .. typeAndData, 0, 0, 0, 0];
        BinaryPrimitives.WriteUInt32BigEndian(chunk.AsSpan(^4), ~crc);
        return chunk;
    }
}
