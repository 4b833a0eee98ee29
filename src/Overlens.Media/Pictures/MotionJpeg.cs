using System.Buffers;
using System.Runtime.InteropServices;
using Overlens.Imaging;

namespace Overlens.Media.Pictures;

/// <summary>
/// Decodes a camera's JPEG frames. USB video lets them leave out the standard Huffman tables, which Skia's decoder
/// then supplies. Skia is called through its C functions, since its classes would allocate for each frame.
/// </summary>
internal static unsafe partial class MotionJpeg
{
    private const string Skia = "libSkiaSharp";

    /// <summary>Skia's numbers for a whole picture, for <see cref="PixelFormat.Bgra"/> and for no alpha.</summary>
    private const int Success = 0, Bgra = 6, Opaque = 1;

    /// <summary>Bytes that the decoder may read ahead of the last block, in a frame without an end marker.</summary>
    private const int Lookahead = 8;

    /// <summary>Fills a BGRA frame. False if the picture is cut off, damaged or of another size.</summary>
    public static bool TryDecode(ReadOnlySpan<byte> jpeg, Frame target)
    {
        if (jpeg is not [0xFF, 0xD8, ..])
            return false;
        byte[] padded = ArrayPool<byte>.Shared.Rent(jpeg.Length + Lookahead);
        jpeg.CopyTo(padded);
        padded.AsSpan(jpeg.Length, Lookahead).Clear();
        bool isWhole;
        fixed (byte* bytes = padded)
        {
            nint data = NewData(bytes, (nuint)(jpeg.Length + Lookahead), 0, 0), codec = NewCodec(data);
            isWhole = codec != 0 && TryFill(codec, target);
            DestroyCodec(codec);
            ReleaseData(data);
        }

        ArrayPool<byte>.Shared.Return(padded);
        return isWhole;
    }

    private static bool TryFill(nint codec, Frame target)
    {
        ImageInfo stored;
        GetInfo(codec, &stored);
        ReleaseColorSpace(stored.ColorSpace);
        if ((stored.Width, stored.Height) != (target.Width, target.Height))
            return false;

        // With no colour space to convert to, Skia leaves the numbers alone.
        var wanted = new ImageInfo(0, target.Width, target.Height, Bgra, Opaque);
        fixed (byte* pixels = target.Planes[0].Bytes.Span)
            return GetPixels(codec, &wanted, pixels, (nuint)target.Planes[0].Stride, 0) == Success;
    }

    [LibraryImport(Skia, EntryPoint = "sk_data_new_with_proc")]
    private static partial nint NewData(byte* bytes, nuint length, nint release, nint context);

    [LibraryImport(Skia, EntryPoint = "sk_data_unref")]
    private static partial void ReleaseData(nint data);

    [LibraryImport(Skia, EntryPoint = "sk_codec_new_from_data")]
    private static partial nint NewCodec(nint data);

    [LibraryImport(Skia, EntryPoint = "sk_codec_destroy")]
    private static partial void DestroyCodec(nint codec);

    [LibraryImport(Skia, EntryPoint = "sk_codec_get_info")]
    private static partial void GetInfo(nint codec, ImageInfo* info);

    [LibraryImport(Skia, EntryPoint = "sk_colorspace_unref")]
    private static partial void ReleaseColorSpace(nint colorSpace);

    [LibraryImport(Skia, EntryPoint = "sk_codec_get_pixels")]
    private static partial int GetPixels(nint codec, ImageInfo* info, byte* pixels, nuint stride, nint options);

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct ImageInfo(nint ColorSpace, int Width, int Height, int ColorType, int AlphaType);
}
