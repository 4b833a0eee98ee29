using System.Buffers;
using Overlens.Imaging;
using Overlens.Media.Files;
using Overlens.Media.Video;

namespace Overlens.Media.Pictures;

/// <summary>Hands a picture's file to the decoder for its kind.</summary>
internal static class PictureDecoder
{
    /// <summary>The largest frame takes this much as an uncompressed 32-bit BMP, with room for headers.</summary>
    private const long MaxFileBytes = 4L * Frame.MaxPixels + (1 << 20);

    /// <summary>The pool would round a larger file up to a power of two, and keep that memory.</summary>
    private const int MostPooledBytes = 1 << 24;

    public static Frame Load(string path, WhiteRule white)
    {
        using FileStream stream = InputFile.Open(path);
        if (!stream.CanSeek)
            throw new InputException($"{path} is a pipe or a device. Save the picture as a file first.");
        FileKind kind = FileSignature.Of(stream);
        if (kind == FileKind.Heif)
            return HeifDecoder.Load(path, FfmpegInstallation.Default);
        if (!kind.IsBuiltInPicture)
            throw WrongKind(path, kind);
        if (stream.Length > MaxFileBytes)
            throw new InputException($"{path} is past the limit of 1 GB for a picture. Scale it down first.");
        if (kind == FileKind.Tiff)
            return TiffDecoder.Decode(stream, path, white);

        int length = (int)stream.Length;
        byte[] bytes = length > MostPooledBytes ? new byte[length] : ArrayPool<byte>.Shared.Rent(length);
        try
        {
            return Decode(bytes.AsSpan(0, stream.ReadAtLeast(bytes.AsSpan(0, length), length, false)), path, white);
        }
        finally
        {
            if (length <= MostPooledBytes)
                ArrayPool<byte>.Shared.Return(bytes);
        }
    }

    public static unsafe Frame Decode(ReadOnlySpan<byte> file, string name, WhiteRule white)
    {
        FileKind kind = FileSignature.Of(file);
        if (kind == FileKind.Tiff)
        {
            fixed (byte* start = file)
                return TiffDecoder.Decode(new UnmanagedMemoryStream(start, file.Length), name, white);
        }

        return kind == FileKind.Netpbm ? NetpbmDecoder.Decode(file, name, white)
            : kind.IsBuiltInPicture ? SkiaDecoder.Decode(file, name, white)
            : throw WrongKind(name, kind);
    }

    public static InputException WrongKind(string name, FileKind kind) => new(kind == FileKind.Heif
        ? $"{name} is HEIC or AVIF, which can't be a texture. Export it as JPEG or PNG."
        : $"{name} is not a PNG, JPEG, TIFF, WebP, BMP, GIF, PGM or PPM picture. Convert it to one of these.");
}
