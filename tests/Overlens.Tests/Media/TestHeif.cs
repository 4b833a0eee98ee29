using System.Text;
using Overlens.Media.Pictures;

namespace Overlens.Tests.Media;

/// <summary>Writes HEIC files as phones do: one picture or a row of tiles, with a turn and a mirror.</summary>
internal static class TestHeif
{
    /// <summary>The decoder's settings and the coded picture, from an MP4 of one HEVC frame.</summary>
    public static (byte[] Settings, byte[] Data) Tile(string mp4)
    {
        byte[] file = File.ReadAllBytes(mp4);
        return (Inside(file.AsSpan().LastIndexOf("hvcC"u8)), Inside(file.AsSpan().IndexOf("mdat"u8)));

        byte[] Inside(int type) => file[(type + 4)..(type - 4 + (file[type - 2] << 8 | file[type - 1]))];
    }

    /// <summary>Tiles of one size are items 1 and up, and their grid is the last.</summary>
    public static byte[] Of((byte[] Settings, byte[] Data)[] tiles, int width, int height, int quarters, int? mirror)
    {
        int count = tiles.Length, main = count == 1 ? 1 : count + 1;
        int[] ids = [.. Enumerable.Range(1, main)];
        byte[][] items =
            [.. tiles.Select(tile => tile.Data), [0, 0, 0, (byte)(count - 1), .. Two(count * width), .. Two(height)]];
        byte[] properties = Box(
            "ipco", Box("hvcC", tiles[0].Settings), Box("ispe", Four(0), Four(width), Four(height)),
            Box("ispe", Four(0), Four(count * width), Four(height)), Box("irot", [(byte)quarters]),
            Box("imir", [(byte)(mirror ?? 0)]));
        byte[] brand = Box("ftyp", [.. "heic\0\0\0\0mif1heic"u8]);
        return [.. brand, .. Meta(brand.Length + Meta(0).Length + 8), .. Box("mdat", items[..main])];

        byte[] Meta(int start) => Box(
            "meta", Four(0), Box("hdlr", new byte[8], [.. "pict"u8], new byte[13]), Box("pitm", Four(0), Two(main)),
            Box("iloc", Four(0), [0x44, 0], Two(main), Each(id => [
                .. Two(id), 0, 0, 0, 1, .. Four(start + items[..(id - 1)].Sum(item => item.Length)),
                .. Four(items[id - 1].Length)])),
            Box("iinf", Four(0), Two(main), Each(id => Box(
                "infe", [2, 0, 0, (byte)(id == main ? 0 : 1)], Two(id), Two(0),
                [.. id > count ? "grid\0"u8 : "hvc1\0"u8]))),
            count == 1 ? []
                : Box("iref", Four(0), Box("dimg", Two(main), Two(count), [.. ids[..count].SelectMany(Two)])),
            Box("iprp", properties, Box("ipma", Four(0), Four(main), Each(Owned))));

        byte[] Owned(int id)
        {
            byte[] picture = id > count ? [3] : [0x81, 2];
            byte[] turn = id != main ? [] : mirror is null ? [0x84] : [0x84, 0x85];
            return [.. Two(id), (byte)(picture.Length + turn.Length), .. picture, .. turn];
        }

        byte[] Each(Func<int, byte[]> entry) => [.. ids.SelectMany(entry)];
    }

    private static byte[] Box(string type, params byte[][] parts) =>
        [.. Four(8 + parts.Sum(part => part.Length)), .. Encoding.ASCII.GetBytes(type), .. parts.SelectMany(p => p)];

    private static byte[] Four(int value) => PngChunks.BigEndian((uint)value);

    private static byte[] Two(int value) => Four(value)[2..];
}
