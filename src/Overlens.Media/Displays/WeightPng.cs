using System.IO.Compression;
using Overlens.Imaging;
using Overlens.Media.Pictures;

namespace Overlens.Media;

/// <summary>
/// Numbers from 0 to 1 as a PNG. Skia would cut 16 bits to 8, which shows as steps in a blend's dark end.
/// </summary>
internal static class WeightPng
{
    /// <summary>Writes a grey picture of 8 or 16 bits.</summary>
    public static void Write(Stream stream, ReadOnlySpan<float> values, int width, int bits = 16)
    {
        (int height, int size) = (values.Length / width, bits / 8);
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Optimal, leaveOpen: true))
        {
            byte[] above = new byte[width * size], line = new byte[1 + above.Length];
            line[0] = DeepPng.UpFilter;
            for (int y = 0; y < height; y++)
            {
                for (int x = 0, i = 0; x < width; x++)
                {
                    int level = (int)(Math.Clamp(values[y * width + x], 0, 1) * ((1 << bits) - 1) + 0.5);
                    for (int part = 0; part < size; part++, i++)
                    {
                        byte value = (byte)(level >> 8 * (size - 1 - part));
                        (line[1 + i], above[i]) = ((byte)(value - above[i]), value);
                    }
                }

                zlib.Write(line);
            }
        }

        stream.Write([0x89, .. "PNG\r\n\x1A\n"u8]);
        stream.Write(
            PngChunks.Make(
                "IHDR"u8,
                [.. PngChunks.BigEndian((uint)width), .. PngChunks.BigEndian((uint)height), (byte)bits, 0, 0, 0, 0]));
        stream.Write(PngChunks.Make("IDAT"u8, packed.ToArray()));
        stream.Write(PngChunks.Make("IEND"u8, []));
    }

    /// <summary>
    /// Reads a PNG of the size that the caller has checked, as an editor may have saved it. Its first channel counts.
    /// </summary>
    public static unsafe void Read(byte[] file, string name, Span<float> values, int width)
    {
        if (DeepPng.Is(file))
        {
            fixed (float* pinned = values)
            {
                float* weights = pinned;
                DeepPng.Read(
                    file, name, width, values.Length / width,
                    (i, color) => weights[i] = color[0] / (float)ushort.MaxValue);
            }

            return;
        }

        using Frame picture = ImageFile.Decode(file, name), rgb = picture.ConvertTo(PixelFormat.Rgb24);
        if (rgb.Width != width)
            throw new InputException($"{name} is marked as turned. Save it without an orientation.");
        for (int i = 0; i < values.Length; i++)
            values[i] = rgb.Row(i / width)[3 * (i % width)] / (float)byte.MaxValue;
    }
}
