using System.Numerics;
using System.Text;
using BitMiracle.LibTiff.Classic;
using OpenCvSharp;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Media.Pictures;
using Overlens.Media.Video;
using static Overlens.Tests.Media.TestClips;
using static Overlens.Tests.Media.TestPictures;

namespace Overlens.Tests.Media;

[Trait("Speed", "Slow")]
public sealed class MutatedMediaTests : IDisposable
{
    private const int Seeds = 300;
    private const string Name = "sample";

    /// <summary>
    /// A sample has a few thousand pixels. Damage may make it some hundred times larger and still sound.
    /// </summary>
    private const long MostBytes = 64 << 20;

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("P2\n# grey\n3 2\n65535\n0 1 2\n300 400 1000\n")]
    [InlineData("P3 2 1 15 0 1 2 13 14 15")]
    [InlineData("P5 3 2 65535\nabcdefghijkl")]
    [InlineData("P6\n2 2\n255\nabcdefghijkl")]
    public void Netpbm(string text) => Pictures(Encoding.ASCII.GetBytes(text));

    [Theory]
    [InlineData(0, 8)]
    [InlineData(2, 16)]
    public void PngWithExif(int colorType, int bits) =>
        Pictures(Png(colorType, bits, interlaced: true, Math.Min(bits, 12), PngChunks.Make("eXIf"u8, Exif(6))));

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void JpegWithExif(int progressive)
    {
        using Mat picture = Cv2.ImDecode(Png(2, 8), ImreadModes.Color);
        byte[] file = picture.ImEncode(".jpg", [(int)ImwriteFlags.JpegProgressive, progressive]);
        Pictures(WithExif(file, orientation: 6));
    }

    [Theory]
    [MemberData(nameof(TiffTests.Kinds), MemberType = typeof(TiffTests))]
    public void Tiffs(Photometric kind, int bits, Compression compression, string layout) =>
        Pictures(File.ReadAllBytes(WriteTiff(_folder["a.tif"], kind, bits, compression, layout)));

    [Fact]
    public void ExifBlocks() =>
        Mutations.Run(Exif(6), Seeds, bytes => Assert.InRange((int?)ExifOrientation.Read(bytes) ?? 1, 1, 8));

    [Fact]
    public void Y4m() => AssertMixed(Mutations.Run(
        Encoding.ASCII.GetBytes("YUV4MPEG2 W4 H2 F30000:1001 It A16:11 C420jpeg "
            + "XCOLORRANGE=FULL\nFRAME\nabcdefghijklFRAME Ip\nabcdefghijkl"),
        5 * Seeds,
        bytes =>
        {
            File.WriteAllBytes(_folder[Name], bytes);
            try
            {
                using MediaReader reader = MediaReader.Open(_folder[Name], null, NoFfmpeg);
                Assert.All(reader.Select(frame => frame.Time * frame.PixelAspect).ToList(), time =>
                    Assert.True(double.IsFinite(time)));
            }
            catch (FfmpegMissingException)
            {
                // What is no longer 8-bit Y4M is FFmpeg's to judge.
            }
        },
        Name));

    [Fact]
    public void Pfm()
    {
        using var sample = new MemoryStream();
        PfmFile.Write(sample, [Vector3.One, Vector3.NaN, Vector3.UnitX, Vector3.UnitY], 2);
        AssertMixed(Mutations.Run(sample.ToArray(), 5 * Seeds, bytes =>
        {
            using var stream = new MemoryStream(bytes);
            (int width, int height, bool littleEndian) = PfmFile.ReadHeader(stream, Name);
            var points = new Vector3[width * height];
            PfmFile.ReadPoints(stream, points, width, littleEndian);
            Assert.DoesNotContain(points, point => float.IsInfinity(point.X + point.Y + point.Z));
        }, Name));
    }

    [Theory]
    [InlineData(0, 16, false)]
    [InlineData(6, 16, true)]
    [InlineData(0, 8, false)]
    public void Weights(int colorType, int bits, bool interlaced) =>
        Mutations.Run(Png(colorType, bits, interlaced), Seeds, bytes =>
        {
            // As DisplayFolder does, which refuses any other size.
            float[] weights = new float[Width * Height];
            if (PngChunks.Size(bytes) == (Width, Height))
                WeightPng.Read(bytes, Name, weights, Width);
            Assert.DoesNotContain(weights, weight => weight is not (>= 0 and <= 1));
        }, Name);

    [Theory]
    [InlineData("a.mp4")]
    [InlineData("a.mkv")]
    [InlineData("a.avi")]
    [InlineData("a.gif")]
    public void ContainerLengths(string name) => AssertMixed(Mutations.Run(
        File.ReadAllBytes(Make(_folder[name], "-f lavfi -i testsrc2=s=16x16:d=0.1 -fflags +bitexact")),
        Seeds,
        bytes =>
            _ = ContainerLength.IsCutOff(new MemoryStream(bytes)) ? throw new InputException("It is cut off.") : 0));

    [Fact]
    public void HeifIndexes() => AssertMixed(Mutations.Run(
        TestHeif.Of([([1], [2]), ([3], [4])], 64, 64, quarters: 1, mirror: 0),
        5 * Seeds,
        bytes => Assert.True(HeifItem.Read(new MemoryStream(bytes), Name) is { Width: > 0, Height: > 0 }),
        Name));

    [Fact]
    public void FfprobeReports() => AssertMixed(Mutations.Run(
        """
        {"streams": [
          {"index": 0, "codec_name": "h264", "codec_type": "video", "width": 96, "height": 64, "pix_fmt": "yuv420p",
           "color_range": "tv", "r_frame_rate": "30/1", "avg_frame_rate": "2997/100", "start_time": "0.5",
           "duration": "1.0", "disposition": {"attached_pic": 0},
           "side_data_list": [{"displaymatrix": "\n0: 0 65536 0\n1: -65536 0 0\n2: 0 0 1073741824\n"}]},
          {"index": 1, "codec_name": "aac", "codec_type": "audio", "start_time": "0.25"}],
         "format": {"format_name": "mov,mp4", "duration": "1.0", "tags": {"major_brand": "isom"}}}
        """,
        5 * Seeds,
        text =>
        {
            var probe = VideoProbe.Parse(text, Name);
            Assert.True(probe is { StreamIndex: >= 0, Height: > 0, Rate.Value: > 0, IsStill: false });
            Assert.InRange(probe.Turn?.Exif ?? 1, 1, 8);
            Assert.NotEmpty(DecodePlan.For(probe.PixelFormat, probe.Colors, probe.Height).Filter);
            Assert.True(double.IsFinite((probe.Duration ?? 0) * 0 + (probe.Sound(Name)?.VideoStart ?? 0)));
        },
        Name));

    /// <summary>Both outcomes must occur, or the cases miss the parser.</summary>
    private static void AssertMixed(double taken) => Assert.InRange(taken, 0.005, 0.995);

    private static void Pictures(byte[] sample) => AssertMixed(Mutations.Run(sample, Seeds, bytes =>
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        try
        {
            using Frame frame = PictureDecoder.Decode(bytes, Name, WhiteLevel.Fitted);
        }
        finally
        {
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, MostBytes);
        }
    }, Name));
}
