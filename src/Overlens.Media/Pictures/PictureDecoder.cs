using System.Buffers;
using Overlens.Imaging;
using Overlens.Media.Files;

namespace Overlens.Media.Pictures;

/// <summary>Brings a picture's file into memory and hands it to the decoder for its kind.</summary>
internal static class PictureDecoder
{
    /// <summary>The largest frame takes this much as an uncompressed 32-bit BMP, with room for headers.</summary>
    private const long MaxFileBytes = 4L * Frame.MaxPixels + (1 << 20);

    public static Frame Decode(Stream stream, string name)
    {
        if (!stream.CanSeek)
            throw new InputException($"{name} is a pipe or a device. Save the picture as a file first.");
        FileKind kind = FileSignature.Of(stream);
        if (!kind.IsBuiltInPicture)
            throw WrongKind(name, kind);
        if (stream.Length > MaxFileBytes)
            throw new InputException($"{name} is past the limit of 1 GB for a picture. Scale it down first.");

        int length = (int)stream.Length;
        byte[] bytes = ArrayPool<byte>.Shared.Rent(length);
        try
        {
            Span<byte> file = bytes.AsSpan(0, stream.ReadAtLeast(bytes.AsSpan(0, length), length, false));
            return kind == FileKind.Netpbm ? NetpbmDecoder.Decode(file, name) : SkiaDecoder.Decode(file, name);
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(bytes);
        }
    }

    public static InputException WrongKind(string name, FileKind kind) => new(kind switch
    {
        FileKind.Heic => $"{name} is a HEIC photo, which can't be read. Export it as JPEG or PNG.",
        FileKind.Tiff => $"{name} is a TIFF picture, which can't be used here. Convert it to PNG.",
        _ => $"{name} is not a PNG, JPEG, WebP, BMP, GIF, PGM or PPM picture. Convert it to one of these.",
    });
}
