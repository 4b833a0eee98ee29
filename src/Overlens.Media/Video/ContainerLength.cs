using System.Buffers.Binary;
using System.Numerics;
using Overlens.Media.Files;

namespace Overlens.Media.Video;

/// <summary>
/// Compares the length that a video file states with the one it has. FFmpeg reads a cut-off file as far as it goes
/// and reports success; this finds out before the first frame.
/// </summary>
internal static class ContainerLength
{
    private const int HeadBytes = 16;

    private static ReadOnlySpan<byte> MatroskaMagic => [0x1A, 0x45, 0xDF, 0xA3];

    /// <summary>Whether the file is in one of the containers that are checked here.</summary>
    public static bool IsKnown(Stream file) => Check(file) is not null;

    public static bool IsCutOff(Stream file) => Check(file) == true;

    private static bool? Check(Stream file)
    {
        byte[] head = ReadAt(file, 0);
        if (FileSignature.Has(head, 4, "ftyp"u8))
            return IsCutOffMp4(file);
        if (FileSignature.Has(head, 0, MatroskaMagic))
            return IsCutOffMatroska(file);
        if (FileSignature.Has(head, 0, "RIFF"u8) && FileSignature.Has(head, 8, "AVI "u8))
        {
            // A file that was written to a pipe has all ones here.
            uint length = BinaryPrimitives.ReadUInt32LittleEndian(head.AsSpan(4));
            return length != uint.MaxValue && length + 8L > file.Length;
        }

        // A GIF ends in an empty block and a semicolon, which some writers pad.
        return FileSignature.Of(head) == FileKind.Gif
            ? ReadAt(file, Math.Max(0, file.Length - HeadBytes)).AsSpan().IndexOf("\0;"u8) < 0
            : null;
    }

    /// <summary>
    /// Boxes have a length and a type. Length 1 means that 64 bits follow, and 0 the rest of the file.
    /// </summary>
    private static bool IsCutOffMp4(Stream file)
    {
        long end = file.Length;
        bool indexed = false;
        for (long at = 0; at + 8 <= end;)
        {
            ReadOnlySpan<byte> box = ReadAt(file, at);
            long length = BinaryPrimitives.ReadUInt32BigEndian(box);
            indexed |= FileSignature.Has(box, 4, "moov"u8) || FileSignature.Has(box, 4, "meta"u8);
            if (length == 1)
                length = BinaryPrimitives.ReadInt64BigEndian(box[8..]);
            if (length < 8)
                break;

            // Some phones append data of their own that is no box.
            if (length > end - at)
                return FileSignature.Has(box, 4, "mdat"u8) || FileSignature.Has(box, 4, "moo"u8);
            at += length;
        }

        // A recording that was never closed has no index.
        return !indexed;
    }

    /// <summary>
    /// The file is a header and a segment, each a four-byte id and a length. The length's leading zeros count its
    /// further bytes, and all ones means unknown, as in a live recording.
    /// </summary>
    private static bool IsCutOffMatroska(Stream file)
    {
        long at = 0;
        for (int element = 0; element < 2 && at < file.Length; element++)
        {
            ulong bits = BinaryPrimitives.ReadUInt64BigEndian(ReadAt(file, at).AsSpan(4));
            int bytes = BitOperations.LeadingZeroCount(bits) + 1;
            if (bytes > sizeof(ulong))
                return false;
            ulong unknown = (1UL << (7 * bytes)) - 1, length = (bits >> (64 - 8 * bytes)) & unknown;
            if (length == unknown)
                return false;
            at += 4 + bytes + (long)length;
        }

        return at > file.Length;
    }

    /// <summary>Zeros stand for what lies past the end.</summary>
    private static byte[] ReadAt(Stream file, long position)
    {
        byte[] bytes = new byte[HeadBytes];
        file.Position = position;
        file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        return bytes;
    }
}
