using Overlens.Imaging;
using Overlens.Media.Pictures;

namespace Overlens.Media;

/// <summary>Still pictures. Their numbers are taken and written as they are, without colour management.</summary>
public static class ImageFile
{
    /// <summary>
    /// Reads a PNG, JPEG, TIFF, WebP, BMP, GIF, PGM or PPM file, whatever its name, and turns it upright. A grey
    /// picture gives <see cref="PixelFormat.Gray8"/>, any other <see cref="PixelFormat.Rgba"/> or
    /// <see cref="PixelFormat.Rgb24"/>. A 16-bit picture that uses only its low 10, 12 or 14 bits, as a lab camera's
    /// does, is brightened to fill the 8. HEIC and AVIF are read through libheif's converter or FFmpeg.
    /// </summary>
    /// <exception cref="FfmpegMissingException">It is HEIC or AVIF, and no installed program reads it.</exception>
    /// <exception cref="InputException">The file is missing, damaged, too large or no such picture.</exception>
    public static Frame Load(string path) => PictureDecoder.Load(path, WhiteLevel.Fitted);

    /// <summary>Decodes the bytes of a texture's file, as <see cref="Load"/> does, but never brightens it.</summary>
    /// <param name="bytes">The whole file.</param>
    /// <param name="name">What messages call it.</param>
    /// <exception cref="InputException">The picture is damaged, too large or of another kind.</exception>
    public static Frame Decode(ReadOnlyMemory<byte> bytes, string name) =>
        PictureDecoder.Decode(bytes.Span, name, WhiteLevel.AsStored);

    /// <summary>Writes a frame of any format as PNG, JPEG, WebP, PGM or PPM, by the path's extension.</summary>
    /// <exception cref="InputException">The extension is unknown, or the path can't be written.</exception>
    public static void Save(Frame frame, string path)
    {
        using var sink = new PictureSink(path, []);
        sink.Write(frame);
        sink.Complete();
    }
}
