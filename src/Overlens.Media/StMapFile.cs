using System.Runtime.InteropServices;
using System.Text;
using Overlens.Geometry;
using Overlens.Lenses;

namespace Overlens.Media;

/// <summary>
/// A warp as compositing programs take it: an OpenEXR picture whose colours say where each pixel comes from.
/// </summary>
public static class StMapFile
{
    private const int Magic = 20000630, ScanLines = 2, FloatPixels = 2;

    /// <summary>OpenEXR keeps channels in the order of their names.</summary>
    private static readonly string[] Channels = ["A", "B", "G", "R"];

    /// <summary>
    /// Writes red and green as the shares of the source's width from its left and height from its bottom, in 32-bit
    /// floats. Alpha is 0 where the source shows nothing; a pixel that has no place in it at all gets -1 for both.
    /// </summary>
    /// <exception cref="InputException">The file's name doesn't end in .exr.</exception>
    public static void Write(Remap warp, PendingFile file)
    {
        if (!Path.GetExtension(file.Name).Equals(".exr", StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException(
                $"Can't write {file.Name}: an ST map needs floats, so its name must end in .exr.");
        }

        (int width, int height) = (warp.To.Width, warp.To.Height);
        using (var writer = new BinaryWriter(new BufferedStream(file.OpenWrite())))
        {
            float[] row = new float[Channels.Length * width];
            byte[] header = Header(width, height);
            writer.Write(header);
            for (long y = 0; y < height; y++)
                writer.Write(header.Length + 8L * height + y * (8 + 4 * row.Length));
            for (int y = 0; y < height; y++)
            {
                for (int x = 0; x < width; x++)
                {
                    Vec2 p = warp.SourceOf(x, y);
                    (double s, double t) = p.IsFinite
                        ? ((p.X + 0.5) / warp.From.Width, 1 - (p.Y + 0.5) / warp.From.Height)
                        : (-1, -1);
                    (row[x], row[2 * width + x], row[3 * width + x]) =
                        (s is >= 0 and <= 1 && t is >= 0 and <= 1 ? 1 : 0, (float)t, (float)s);
                }

                writer.Write(y);
                writer.Write(4 * row.Length);
                writer.Write(MemoryMarshal.AsBytes(row.AsSpan()));
            }
        }
    }

    private static byte[] Header(int width, int height)
    {
        byte[] window = Ints(0, 0, width - 1, height - 1), one = BitConverter.GetBytes(1f);
        return
        [
            .. Ints(Magic, ScanLines),
            .. Attribute(
                "channels", "chlist",
                [.. Channels.SelectMany(name => Text(name).Concat(Ints(FloatPixels, 0, 1, 1))), 0]),
            .. Attribute("compression", "compression", [0]),
            .. Attribute("dataWindow", "box2i", window),
            .. Attribute("displayWindow", "box2i", window),
            .. Attribute("lineOrder", "lineOrder", [0]),
            .. Attribute("pixelAspectRatio", "float", one),
            .. Attribute("screenWindowCenter", "v2f", Ints(0, 0)),
            .. Attribute("screenWindowWidth", "float", one),
            0,
        ];

        static byte[] Ints(params int[] values) => [.. values.SelectMany(BitConverter.GetBytes)];
        static byte[] Text(string text) => Encoding.ASCII.GetBytes(text + "\0");
        static byte[] Attribute(string name, string type, byte[] value) =>
            [.. Text(name), .. Text(type), .. Ints(value.Length), .. value];
    }
}
