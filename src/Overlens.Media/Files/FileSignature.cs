namespace Overlens.Media.Files;

internal enum FileKind
{
    /// <summary>Anything that only FFmpeg could tell, videos above all.</summary>
    Other,
    Png,
    Jpeg,
    WebP,
    Bmp,
    Gif,
    Netpbm,
    Tiff,

    /// <summary>A still in HEIF, which is HEIC or AVIF by its codec.</summary>
    Heif,
    Y4m,
}

/// <summary>Tells a file's kind from its first bytes.</summary>
internal static class FileSignature
{
    private const int HeadBytes = 18;

    extension(FileKind kind)
    {
        /// <summary>Whether this is a picture that is read without FFmpeg.</summary>
        public bool IsBuiltInPicture => kind is >= FileKind.Png and <= FileKind.Tiff;
    }

    /// <summary>Leaves the stream at its start.</summary>
    public static FileKind Of(Stream stream)
    {
        Span<byte> head = stackalloc byte[HeadBytes];
        int length = stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        return Of(head[..length]);
    }

    public static FileKind Of(ReadOnlySpan<byte> head) => head switch
    {
        [0x89, (byte)'P', (byte)'N', (byte)'G', ..] => FileKind.Png,
        [0xFF, 0xD8, 0xFF, ..] => FileKind.Jpeg,
        _ when Has(head, 0, "RIFF"u8) && Has(head, 8, "WEBP"u8) => FileKind.WebP,

        // Many a text starts with these letters; the high bytes of the header's length settle it.
        _ when Has(head, 0, "BM"u8) && Has(head, 15, "\0\0\0"u8) => FileKind.Bmp,
        _ when Has(head, 0, "GIF87a"u8) || Has(head, 0, "GIF89a"u8) => FileKind.Gif,
        _ when Has(head, 0, "II*\0"u8) || Has(head, 0, "MM\0*"u8) => FileKind.Tiff,
        _ when Has(head, 0, "II+\0"u8) || Has(head, 0, "MM\0+"u8) => FileKind.Tiff,
        _ when Has(head, 4, "ftyphei"u8) || Has(head, 4, "ftypmif1"u8) || Has(head, 4, "ftypavif"u8) => FileKind.Heif,
        _ when Has(head, 0, "YUV4MPEG2"u8) => FileKind.Y4m,
        _ when IsNetpbm(head) => FileKind.Netpbm,
        _ => FileKind.Other,
    };

    public static bool Has(ReadOnlySpan<byte> head, int offset, ReadOnlySpan<byte> text) =>
        head.Length >= offset && head[offset..].StartsWith(text);

    /// <summary>The text forms get typed in editors, which may add a byte-order mark or save UTF-16.</summary>
    private static bool IsNetpbm(ReadOnlySpan<byte> head) => head switch
    {
        [0xEF, 0xBB, 0xBF, .. var rest] => IsNetpbm(rest),
        [0xFF, 0xFE, (byte)'P', 0, (byte)'2' or (byte)'3', 0, ..] => true,
        [0xFE, 0xFF, 0, (byte)'P', 0, (byte)'2' or (byte)'3', ..] => true,
        [(byte)'P', (byte)'2' or (byte)'3' or (byte)'5' or (byte)'6', <= (byte)' ' or (byte)'#', ..] => true,
        _ => false,
    };
}
