using System.Buffers.Binary;
using System.IO.Compression;
using Overlens.Imaging;
using Overlens.Media.Files;
using Overlens.Media.Pictures;

namespace Overlens.Media;

/// <summary>Numbers from 0 to 1 as a PNG. Skia would cut 16 bits to 8, which shows as steps in a blend's dark end.</summary>
internal static class WeightPng
{
    private const byte UpFilter = 2;

    /// <summary>Writes a grey picture of 8 or 16 bits.</summary>
    public static void Write(Stream stream, ReadOnlySpan<float> values, int width, int bits = 16)
    {
        (int height, int size) = (values.Length / width, bits / 8);
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Optimal, leaveOpen: true))
        {
            byte[] above = new byte[width * size], line = new byte[1 + above.Length];
            line[0] = UpFilter;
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
        stream.Write(PngChunks.Make("IHDR"u8, [.. PngChunks.BigEndian((uint)width), .. PngChunks.BigEndian((uint)height), (byte)bits, 0, 0, 0, 0]));
        stream.Write(PngChunks.Make("IDAT"u8, packed.ToArray()));
        stream.Write(PngChunks.Make("IEND"u8, []));
    }

    /// <summary>Reads a PNG of the size that the caller has checked, as an editor may have saved it. Its first channel counts.</summary>
    public static void Read(byte[] file, string name, Span<float> values, int width)
    {
        if (PngChunks.Find(file, "IHDR"u8) is not [.., 16, var colors, _, _, var interlaced])
        {
            using Frame picture = ImageFile.Decode(file, name), rgb = picture.ConvertTo(PixelFormat.Rgb24);
            if (rgb.Width != width)
                throw new InputException($"{name} is marked as turned. Save it without an orientation.");
            for (int i = 0; i < values.Length; i++)
                values[i] = rgb.Row(i / width)[3 * (i % width)] / (float)byte.MaxValue;
            return;
        }

        if (interlaced != 0)
            throw new InputException($"{name} is interlaced. Save it without interlacing.");
        int channels = colors switch { 0 => 1, 4 => 2, 2 => 3, 6 => 4, _ => throw InputFile.Damaged(name, "it has no known colour type") };
        using var packed = new MemoryStream();
        foreach (Range chunk in PngChunks.FindAll(file, "IDAT"u8))
            packed.Write(file.AsSpan(chunk));
        packed.Position = 0;
        try
        {
            using var zlib = new ZLibStream(packed, CompressionMode.Decompress);
            ReadRows(zlib, values, width, sizeof(ushort) * channels);
        }
        catch (EndOfStreamException)
        {
            throw InputFile.CutOff(name);
        }
        catch (Exception e) when (e is InvalidDataException or IOException)
        {
            throw InputFile.Damaged(name, "its pixels can't be unpacked");
        }
    }

    private static void ReadRows(Stream zlib, Span<float> values, int width, int step)
    {
        // Each row starts with a pixel of zeros, which is what the filters take to lie left of the picture.
        byte[] row = new byte[(width + 1) * step], above = new byte[row.Length];
        for (int start = 0; start < values.Length; start += width, (row, above) = (above, row))
        {
            int filter = zlib.ReadByte();
            zlib.ReadExactly(row.AsSpan(step));
            for (int i = step; i < row.Length; i++)
            {
                row[i] += (byte)(filter switch
                {
                    0 => 0,
                    1 => row[i - step],
                    UpFilter => above[i],
                    3 => (row[i - step] + above[i]) / 2,
                    4 => Paeth(row[i - step], above[i], above[i - step]),
                    _ => throw new InvalidDataException(),
                });
            }

            for (int x = 0; x < width; x++)
                values[start + x] = BinaryPrimitives.ReadUInt16BigEndian(row.AsSpan((x + 1) * step)) / (float)ushort.MaxValue;
        }

        // Reading to the end tests zlib's checksum.
        if (zlib.ReadByte() >= 0)
            throw new InvalidDataException();
    }

    private static int Paeth(int left, int up, int corner)
    {
        (int toLeft, int toUp, int toCorner) = (Math.Abs(up - corner), Math.Abs(left - corner), Math.Abs(left + up - 2 * corner));
        return toLeft <= toUp && toLeft <= toCorner ? left : toUp <= toCorner ? up : corner;
    }
}
