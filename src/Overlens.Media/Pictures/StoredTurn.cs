using System.Buffers.Binary;
using Overlens.Imaging;
using Overlens.Media.Files;
using SkiaSharp;

namespace Overlens.Media.Pictures;

/// <summary>Finds how a picture will be turned, without decoding it.</summary>
internal static class StoredTurn
{
    /// <summary>As much as a JPEG's EXIF can be. The orientation is among its first entries.</summary>
    private const int MostExifBytes = 1 << 16;

    /// <summary>Null for a file that can't be read, which is reported when its frame is due.</summary>
    public static PictureTurn? Of(string path)
    {
        try
        {
            using FileStream file = InputFile.Open(path);
            FileKind kind = FileSignature.Of(file);
            if (kind == FileKind.Heif)
                return HeifItem.Read(file, path).Turn;
            SKEncodedOrigin? origin = kind switch
            {
                FileKind.Png => OfPng(file),
                FileKind.Tiff => TiffDecoder.Origin(file, path),
                FileKind.Jpeg or FileKind.WebP => OfCodec(file),
                _ => null,
            };
            return PictureTurn.FromExif((int)(origin ?? SKEncodedOrigin.TopLeft));
        }
        catch (InputException)
        {
            return null;
        }
    }

    private static SKEncodedOrigin? OfCodec(Stream file)
    {
        using SKCodec? codec = SKCodec.Create(file);
        return codec?.EncodedOrigin;
    }

    /// <summary>After the signature, each chunk is its length, its type, its data and a checksum.</summary>
    private static SKEncodedOrigin? OfPng(Stream file)
    {
        Span<byte> head = stackalloc byte[8];
        for (file.Position = head.Length; file.ReadAtLeast(head, head.Length, false) == head.Length;)
        {
            long length = BinaryPrimitives.ReadUInt32BigEndian(head);
            if (FileSignature.Has(head, 4, "eXIf"u8))
            {
                byte[] exif = new byte[Math.Min(length, MostExifBytes)];
                return ExifOrientation.Read(exif.AsSpan(0, file.ReadAtLeast(exif, exif.Length, false)));
            }

            file.Position += length + sizeof(uint);
        }

        return null;
    }
}
