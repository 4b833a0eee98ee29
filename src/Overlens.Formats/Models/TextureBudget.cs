using Overlens.Imaging;
using Overlens.Scenes;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Overlens.Formats.Models;

/// <summary>Makes the textures of one model or scene, as long as their pixels are within the limits.</summary>
/// <param name="mostInOne">The limit for a single picture.</param>
internal sealed class TextureBudget(int mostInOne)
{
    private long _pixelsLeft = ModelLimits.AllTexturePixels;

    public Texture Decode(ReadOnlyMemory<byte> bytes, string name, Func<ReadOnlyMemory<byte>, string, Frame> decode)
    {
        using Frame picture = Picture(bytes, name, decode);
        CheckSize(name, (long)picture.Width * picture.Height);
        _pixelsLeft -= (long)picture.Width * picture.Height;
        return new(picture);
    }

    /// <summary>Decodes a file unless its header is past the limits.</summary>
    public Frame Picture(ReadOnlyMemory<byte> bytes, string name, Func<ReadOnlyMemory<byte>, string, Frame> decode)
    {
        CheckSize(name, StatedPixels(bytes.Span));
        return decode(bytes, name);
    }

    /// <summary>
    /// What the header of a PNG or JPEG says, so that a huge one is never decoded; 0 for anything else.
    /// </summary>
    private static double StatedPixels(ReadOnlySpan<byte> file)
    {
        if (file is [0x89, (byte)'P', (byte)'N', (byte)'G', ..] && file.Length >= 24)
            return (double)ReadUInt32BigEndian(file[16..]) * ReadUInt32BigEndian(file[20..]);
        if (file is not [0xFF, 0xD8, ..])
            return 0;
        for (int at = 2; at + 9 <= file.Length && file[at] == 0xFF; at += file[at + 1] == 0xFF
            ? 1
            : 2 + ReadUInt16BigEndian(file[(at + 2)..]))
        {
            // The segments that start a baseline, extended or progressive frame.
            if (file[at + 1] is >= 0xC0 and <= 0xC2)
                return (double)ReadUInt16BigEndian(file[(at + 5)..]) * ReadUInt16BigEndian(file[(at + 7)..]);
        }

        return 0;
    }

    private void CheckSize(string name, double pixels)
    {
        if (pixels > Math.Min(mostInOne, _pixelsLeft))
        {
            throw new InputException($"{name} is past the limit of {mostInOne >> 20} megapixels for one "
                + $"picture or {ModelLimits.AllTexturePixels >> 20} for all. Scale it down.");
        }
    }
}
