using Overlens.Imaging;
using Overlens.Tests.Media;

namespace Overlens.Tests.Support;

/// <summary>Pictures as USB cameras send them.</summary>
internal static class WebcamFrames
{
    /// <summary>FFmpeg's picture of a source such as <c>testsrc2=64x48</c>, with JPEG's standard tables.</summary>
    public static byte[] Jpeg(string source, string format = "yuvj422p")
    {
        using var folder = new ScratchFolder();
        return File.ReadAllBytes(TestClips.Make(
            folder["a.jpg"],
            $"-f lavfi -i {source},format=rgb24 -frames:v 1 -pix_fmt {format} -huffman default -q:v 2"));
    }

    /// <summary>Leaves out the Huffman tables.</summary>
    public static byte[] WithoutTables(byte[] jpeg)
    {
        const byte Tables = 0xC4, Scan = 0xDA;
        List<byte> kept = [.. jpeg[..2]];
        int at = 2;
        for (int length; jpeg[at + 1] != Scan; at += length)
        {
            length = 2 + (jpeg[at + 2] << 8 | jpeg[at + 3]);
            if (jpeg[at + 1] != Tables)
                kept.AddRange(jpeg.AsSpan(at, length));
        }

        Assert.True(kept.Count < at, "It had tables.");
        return [.. kept, .. jpeg[at..]];
    }

    /// <summary>One colour in YUYV, in BT.601's limited range, with zeros after each row.</summary>
    public static byte[] Yuyv(int width, int height, (byte R, byte G, byte B) color, int padding = 0)
    {
        using Frame rgb = TestClips.Flat(width, 1, color.R, color.G, color.B), row = rgb.ConvertTo(PixelFormat.Yuyv);
        byte[] padded = [.. row.Row(0), .. new byte[padding]];
        return [.. Enumerable.Repeat(padded, height).SelectMany(bytes => bytes)];
    }
}
