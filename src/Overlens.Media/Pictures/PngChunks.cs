using System.Buffers.Binary;
using Overlens.Media.Files;
using SkiaSharp;

namespace Overlens.Media.Pictures;

/// <summary>What Skia does not tell about a PNG. Both calls give null for any other kind of file.</summary>
internal static class PngChunks
{
    private const int SignatureBytes = 8, LengthAndTypeBytes = 8, ChecksumBytes = 4;

    public static (uint Width, uint Height)? Size(ReadOnlySpan<byte> file) =>
        Find(file, "IHDR"u8) is { Length: >= 8 } header
            ? (BinaryPrimitives.ReadUInt32BigEndian(header), BinaryPrimitives.ReadUInt32BigEndian(header[4..]))
            : null;

    public static SKEncodedOrigin? Orientation(ReadOnlySpan<byte> file) => ExifOrientation.Read(Find(file, "eXIf"u8));

    private static ReadOnlySpan<byte> Find(ReadOnlySpan<byte> file, ReadOnlySpan<byte> type)
    {
        if (FileSignature.Of(file) != FileKind.Png)
            return [];
        for (int at = SignatureBytes; at + LengthAndTypeBytes <= file.Length;)
        {
            uint length = BinaryPrimitives.ReadUInt32BigEndian(file[at..]);
            if (length > file.Length - at - LengthAndTypeBytes)
                break;
            if (FileSignature.Has(file, at + 4, type))
                return file.Slice(at + LengthAndTypeBytes, (int)length);
            at += LengthAndTypeBytes + (int)length + ChecksumBytes;
        }

        return [];
    }
}
