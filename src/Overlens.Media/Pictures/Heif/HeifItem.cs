using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using Overlens.Imaging;
using Overlens.Media.Files;
using Overlens.Media.Video;

namespace Overlens.Media.Pictures;

/// <summary>
/// What a HEIF file says about its main picture. The file is boxes, each a length and a type. In <c>meta</c>,
/// <c>pitm</c> names the main item, <c>ipco</c> lists properties, and <c>ipma</c> gives each item its own, in the order
/// in which they apply. They alone turn the picture; its EXIF only repeats them.
/// </summary>
/// <param name="Width">After cropping and before the turn.</param>
/// <param name="Height">After cropping and before the turn.</param>
/// <param name="Turn">What stands it upright.</param>
internal sealed record HeifItem(int Width, int Height, PictureTurn Turn)
{
    /// <summary>The index takes some tens of kilobytes in a photo of hundreds of tiles.</summary>
    private const int MostIndexBytes = 1 << 22;

    /// <summary>The version and flags that some boxes start with.</summary>
    private const int VersionBytes = 4;

    /// <summary>Where in the file the byte of each <c>irot</c> and <c>imir</c> lies, right after its type.</summary>
    private long[] TurnPlaces { get; init; } = [];

    public static HeifItem Read(Stream file, string name)
    {
        if (ContainerLength.IsCutOff(file))
            throw InputFile.CutOff(name);
        byte[] index = ReadIndex(file);
        try
        {
            return Parse(index, file.Position - index.Length, name);
        }
        catch (Exception e) when (e is ArgumentOutOfRangeException or IndexOutOfRangeException)
        {
            throw InputFile.Damaged(name, "its HEIF index can't be read");
        }
    }

    /// <summary>Makes a copy of the file show its pictures as they are stored.</summary>
    public void RemoveTurns(Stream copy)
    {
        foreach (long place in TurnPlaces)
        {
            copy.Position = place - 4;
            copy.Write("irot\0"u8);
        }
    }

    /// <summary>Most files have the index first, but some have it after the pictures.</summary>
    private static byte[] ReadIndex(Stream file)
    {
        Span<byte> box = stackalloc byte[16];
        for (long at = 0, length; at <= file.Length - box.Length; at += length)
        {
            file.Position = at;
            file.ReadExactly(box);
            length = Number(box, 0, 4) == 1 ? Number(box, 8, 8) : Number(box, 0, 4);
            if (length < 8 || length > file.Length - at)
                break;
            if (!FileSignature.Has(box, 4, "meta"u8) || length > MostIndexBytes)
                continue;
            byte[] index = new byte[length];
            file.Position = at;
            file.ReadExactly(index);
            return index;
        }

        return [];
    }

    private static HeifItem Parse(ReadOnlyMemory<byte> index, long start, string name)
    {
        ReadOnlyMemory<byte> meta = Box(index, "meta")[VersionBytes..], groups = Box(meta, "iprp");
        ReadOnlySpan<byte> main = Box(meta, "pitm").Span;
        long id = Number(main, VersionBytes, main[0] == 0 ? 2 : 4), width = 0, height = 0;
        List<(string Type, ReadOnlyMemory<byte> Data)> properties = Boxes(Box(groups, "ipco"));
        PictureTurn turn = PictureTurn.None;
        foreach (int number in Boxes(groups).Where(box => box.Type == "ipma").SelectMany(box => Owned(box.Data, id)))
        {
            ReadOnlySpan<byte> data = properties[number - 1].Data.Span;
            switch (properties[number - 1].Type)
            {
                case "ispe" when width == 0:
                    (width, height) = (Number(data, VersionBytes, 4), Number(data, VersionBytes + 4, 4));
                    break;
                case "clap":
                    (width, height) = turn.Swaps
                        ? (Fraction(data[8..]), Fraction(data))
                        : (Fraction(data), Fraction(data[8..]));
                    break;
                case "irot":
                    // Quarters, anticlockwise.
                    turn = turn.Then(PictureTurn.FromExif((data[0] & 3) switch { 1 => 8, 2 => 3, 3 => 6, _ => 1 }));
                    break;
                case "imir":
                    turn = turn.Then(new(false, FlipsX: (data[0] & 1) == 1, FlipsY: (data[0] & 1) == 0));
                    break;
            }
        }

        InputFile.CheckSize(name, width, height);
        return new((int)width, (int)height, turn)
        {
            TurnPlaces = [..
                from box in properties
                where box is { Type: "irot" or "imir", Data.IsEmpty: false }
                select start + (MemoryMarshal.TryGetArray(box.Data, out ArraySegment<byte> part) ? part.Offset : 0)],
        };
    }

    /// <summary>The numbers of an item's properties, from 1. The top bit of each says if it is essential.</summary>
    private static List<int> Owned(ReadOnlyMemory<byte> box, long id)
    {
        ReadOnlySpan<byte> map = box.Span;
        (int idBytes, int size, int at) = (map[0] == 0 ? 2 : 4, (map[3] & 1) + 1, VersionBytes + 4);
        List<int> numbers = [];
        for (long left = Number(map, VersionBytes, 4); left > 0; left--)
        {
            (bool own, int count) = (Number(map, at, idBytes) == id, map[at + idBytes]);
            for (at += idBytes + 1; count > 0; count--, at += size)
            {
                if (own && (Number(map, at, size) & ((1 << (8 * size - 1)) - 1)) is > 0 and var number)
                    numbers.Add((int)number);
            }
        }

        return numbers;
    }

    private static ReadOnlyMemory<byte> Box(ReadOnlyMemory<byte> bytes, string type) =>
        Boxes(bytes).Find(box => box.Type == type).Data;

    /// <summary>Up to the first that is not whole.</summary>
    private static List<(string Type, ReadOnlyMemory<byte> Data)> Boxes(ReadOnlyMemory<byte> bytes)
    {
        List<(string, ReadOnlyMemory<byte>)> boxes = [];
        while (bytes.Length >= 8 && BinaryPrimitives.ReadInt32BigEndian(bytes.Span) is >= 8 and var length
            && length <= bytes.Length)
        {
            boxes.Add((Encoding.ASCII.GetString(bytes.Span[4..8]), bytes[8..length]));
            bytes = bytes[length..];
        }

        return boxes;
    }

    private static long Fraction(ReadOnlySpan<byte> data) => Number(data, 0, 4) / Math.Max(1, Number(data, 4, 4));

    private static long Number(ReadOnlySpan<byte> data, int at, int bytes)
    {
        long number = 0;
        foreach (byte next in data.Slice(at, bytes))
            number = number << 8 | next;
        return number;
    }
}
