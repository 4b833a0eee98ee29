using System.Buffers.Binary;
using Overlens.Media.Files;
using SkiaSharp;

namespace Overlens.Media.Pictures;

/// <summary>The parts of a PNG that Skia neither tells nor writes. Any other kind of file has none.</summary>
internal static class PngChunks
{
    private const int SignatureBytes = 8, LengthAndTypeBytes = 8, ChecksumBytes = 4;

    /// <summary>Deflate's longest run is 258 bytes, and takes two bits.</summary>
    private const int BestDeflateRatio = 1032;

    public static (uint Width, uint Height)? Size(ReadOnlySpan<byte> file) =>
        Find(file, "IHDR"u8) is { Length: >= 8 } header
            ? (BinaryPrimitives.ReadUInt32BigEndian(header), BinaryPrimitives.ReadUInt32BigEndian(header[4..]))
            : null;

    /// <summary>The samples of a pixel, by the header's colour type.</summary>
    public static int Channels(byte colorType) => colorType switch { 2 => 3, 4 => 2, 6 => 4, _ => 1 };

    /// <summary>Whether the file is too short for its pixels even at the best compression.</summary>
    public static bool IsTooShort(ReadOnlySpan<byte> file) =>
        Size(file) is var (width, height) && Find(file, "IHDR"u8) is [.., var bits, var colorType, _, _, _]
        && (double)width * height * bits * Channels(colorType) / 8 > (double)BestDeflateRatio * file.Length;

    public static SKEncodedOrigin? Orientation(ReadOnlySpan<byte> file) => ExifOrientation.Read(Find(file, "eXIf"u8));

    /// <summary>A chunk: its length, its type, its data and a CRC-32.</summary>
    public static byte[] Make(ReadOnlySpan<byte> type, ReadOnlySpan<byte> data)
    {
        const uint Polynomial = 0xEDB88320;
        byte[] named = [.. type, .. data];
        uint crc = uint.MaxValue;
        foreach (byte value in named)
        {
            crc ^= value;
            for (int bit = 0; bit < 8; bit++)
                crc = (crc >> 1) ^ ((crc & 1) * Polynomial);
        }

        return [.. BigEndian((uint)data.Length), .. named, .. BigEndian(~crc)];
    }

    public static byte[] BigEndian(uint value)
    {
        byte[] bytes = new byte[sizeof(uint)];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, value);
        return bytes;
    }

    /// <summary>The data of the first chunk of a type; empty if there is none.</summary>
    public static ReadOnlySpan<byte> Find(ReadOnlySpan<byte> file, ReadOnlySpan<byte> type) =>
        FindAll(file, type) is [var first, ..] ? file[first] : [];

    /// <summary>Where the data of each whole chunk of a type lies.</summary>
    public static List<Range> FindAll(ReadOnlySpan<byte> file, ReadOnlySpan<byte> type)
    {
        List<Range> found = [];
        if (FileSignature.Of(file) != FileKind.Png)
            return found;
        for (int at = SignatureBytes; at + LengthAndTypeBytes <= file.Length;)
        {
            uint length = BinaryPrimitives.ReadUInt32BigEndian(file[at..]);
            if (length > file.Length - at - LengthAndTypeBytes)
                break;
            if (FileSignature.Has(file, at + 4, type))
                found.Add(new(at + LengthAndTypeBytes, at + LengthAndTypeBytes + (int)length));
            at += LengthAndTypeBytes + (int)length + ChecksumBytes;
        }

        return found;
    }
}
