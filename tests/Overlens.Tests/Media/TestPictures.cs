using System.IO.Compression;
using BitMiracle.LibTiff.Classic;
using Overlens.Imaging;
using Overlens.Media.Pictures;

namespace Overlens.Tests.Media;

/// <summary>
/// Writes the kinds of PNG and TIFF that Overlens only reads. Sides are no multiple of a tile or a byte.
/// </summary>
internal static class TestPictures
{
    public const int Width = 43, Height = 21;

    /// <summary>Which pass of an interlaced PNG holds each pixel of 8×8.</summary>
    private const string Passes = "1646264677777777565656567777777736463646777777775656565677777777";

    /// <summary>A slope that differs from channel to channel, from 0 to 1.</summary>
    public static double Level(int x, int y, int channel) => (x * (channel + 1) + y * (5 - channel)) / 250.0;

    public static int Sample(int x, int y, int channel, int bits) =>
        (int)Math.Round(Level(x, y, channel) * ((1 << bits) - 1));

    public static byte[] Png(
        int colorType, int bits, bool interlaced = false, int? usedBits = null, params byte[][] chunks)
    {
        int channels = PngChunks.Channels((byte)colorType);
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Fastest, leaveOpen: true))
        {
            foreach ((char pass, int y) in (interlaced ? "1234567" : "0")
                .SelectMany(p => Enumerable.Range(0, Height).Select(y => (p, y))))
            {
                int[] samples = [..
                    from x in Enumerable.Range(0, Width)
                    where !interlaced || Passes[y % 8 * 8 + x % 8] == pass
                    from channel in Enumerable.Range(0, channels)
                    select Sample(x, y, channel, usedBits ?? bits)];
                zlib.Write(samples.Length == 0 ? [] : [0, .. Pack(samples, bits)]);
            }
        }

        return [.. PngHead(Width, Height, bits, colorType, interlaced), .. chunks.SelectMany(chunk => chunk),
            .. PngChunks.Make("IDAT"u8, packed.ToArray()), .. PngChunks.Make("IEND"u8, [])];
    }

    /// <summary>An EXIF block that holds only an orientation.</summary>
    public static byte[] Exif(int orientation) =>
        [.. "MM\0*"u8, 0, 0, 0, 8, 0, 1, 1, 0x12, 0, 3, 0, 0, 0, 1, 0, (byte)orientation, 0, 0, 0, 0, 0, 0];

    public static byte[] WithExif(byte[] jpeg, int orientation)
    {
        byte[] segment = [.. "Exif\0\0"u8, .. Exif(orientation)];
        return [.. jpeg[..2], 0xFF, 0xE1, 0, (byte)(segment.Length + 2), .. segment, .. jpeg[2..]];
    }

    public static byte[] PngHead(uint width, uint height, int bits, int colorType, bool interlaced = false) =>
    [
        0x89, .. "PNG\r\n\x1A\n"u8, .. PngChunks.Make("IHDR"u8,
            [.. PngChunks.BigEndian(width), .. PngChunks.BigEndian(height), (byte)bits, (byte)colorType, 0, 0,
                (byte)(interlaced ? 1 : 0)]),
    ];

    /// <summary>
    /// Writes a TIFF. The layout's words are tiles, planes, msb, big, alpha, premultiplied and pages.
    /// </summary>
    public static string WriteTiff(
        string path, Photometric kind, int bits, Compression compression, string layout = "", int? usedBits = null,
        int orientation = 1)
    {
        const int Tile = 16;
        bool tiled = layout.Contains("tiles"), separate = layout.Contains("planes");
        ExtraSample[] extra = layout.Contains("alpha") ? [ExtraSample.UNASSALPHA]
            : layout.Contains("premultiplied") ? [ExtraSample.ASSOCALPHA] : [];
        int channels = extra.Length
            + kind switch { Photometric.RGB or Photometric.YCBCR => 3, Photometric.SEPARATED => 4, _ => 1 };
        (int across, int down) = tiled ? (Tile, Tile) : (Width, 1);
        using Tiff tiff =
            Tiff.Open(path, "w" + (layout.Contains("msb") ? "b" : "l") + (layout.Contains("big") ? "8" : ""));
        for (int page = layout.Contains("pages") ? 2 : 1; page > 0; page--)
        {
            (TiffTag, int)[] fields =
            [
                (TiffTag.IMAGEWIDTH, Width), (TiffTag.IMAGELENGTH, Height), (TiffTag.BITSPERSAMPLE, bits),
                (TiffTag.SAMPLESPERPIXEL, channels), (TiffTag.COMPRESSION, (int)compression),
                (TiffTag.PHOTOMETRIC, (int)kind),
                (TiffTag.PLANARCONFIG, separate ? 2 : 1), (TiffTag.ORIENTATION, orientation),
                .. tiled
                    ? [(TiffTag.TILEWIDTH, Tile), (TiffTag.TILELENGTH, Tile)]
                    : new[] { (TiffTag.ROWSPERSTRIP, Tile) },
            ];
            foreach ((TiffTag tag, int value) in fields)
                tiff.SetField(tag, value);
            if (extra.Length > 0)
                tiff.SetField(TiffTag.EXTRASAMPLES, 1, new[] { (short)extra[0] });
            if (kind == Photometric.YCBCR)
                tiff.SetField(TiffTag.JPEGCOLORMODE, JpegColorMode.RGB);
            if (kind == Photometric.PALETTE)
                tiff.SetField(TiffTag.COLORMAP, Ramp(ushort.MaxValue), Ramp(0), Ramp(ushort.MaxValue / 2));

            for (short plane = 0; plane < (separate ? channels : 1); plane++)
            {
                for (int top = 0; top < Height; top += down)
                {
                    for (int left = 0; left < Width; left += across)
                    {
                        byte[] block = [.. Enumerable.Range(top, down).SelectMany(y => Row(left, y, plane))];
                        Assert.True(tiled
                            ? tiff.WriteTile(block, left, top, 0, plane) > 0
                            : tiff.WriteScanline(block, top, plane));
                    }
                }
            }

            tiff.WriteDirectory();
        }

        return path;

        short[] Ramp(int most) =>
            [.. Enumerable.Range(0, 1 << bits).Select(i => (short)(most * i / ((1 << bits) - 1)))];

        byte[] Row(int left, int y, int plane)
        {
            int[] samples = [..
                from x in Enumerable.Range(left, across)
                from channel in separate ? [plane] : Enumerable.Range(0, channels)
                select Sample(Math.Min(x, Width - 1), Math.Min(y, Height - 1), channel, usedBits ?? bits)];
            return bits == 16
                ? [.. samples.SelectMany(sample => BitConverter.GetBytes((ushort)sample))]
                : Pack(samples, bits);
        }
    }

    /// <summary>Compares every pixel with red, green, blue and alpha from 0 to 1, made of its samples.</summary>
    public static void AssertPixels(Frame frame, int bits, double tolerance, Func<double[], double[]> expected)
    {
        using Frame rgba = frame.ConvertTo(PixelFormat.Rgba);
        Assert.Equal((Width, Height), (frame.Width, frame.Height));
        for (int i = 0; i < Width * Height; i++)
        {
            (int y, int x) = Math.DivRem(i, Width);
            double[] color =
                expected([.. Enumerable.Range(0, 5).Select(c => Sample(x, y, c, bits) / ((1 << bits) - 1.0))]);
            for (int c = 0; c < 4; c++)
                Assert.Equal(255 * color[c], rgba.Row(y)[4 * x + c], tolerance);
        }
    }

    private static byte[] Pack(int[] samples, int bits) => [.. samples
        .SelectMany(sample => Enumerable.Range(1, bits).Select(bit => sample >> (bits - bit) & 1))
        .Chunk(8).Select(eight => (byte)eight.Select((bit, i) => bit << (7 - i)).Sum())];
}
