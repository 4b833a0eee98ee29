using Overlens.Media.Files;

namespace Overlens.Media.Pictures;

/// <summary>
/// Looks over a TIFF's first directory before LibTiff does, which allocates whatever a file claims. A directory is a
/// count, entries of tag, type, count and value, and the place of the next one. BigTIFF has wider fields.
/// </summary>
internal sealed class TiffDirectory
{
    private const int SubfileType = 254, Width = 256, Height = 257, Samples = 277, TileWidth = 322, TileHeight = 323;
    private const int ImageDepth = 32997, TileDepth = 32998;

    /// <summary>CMYK with alpha has five; this leaves room for a few masks.</summary>
    private const int MostSamples = 8;

    /// <summary>The format asks for multiples of 16.</summary>
    private const int LeastTileSide = 16;

    /// <summary>A tile may be larger than the picture, but no writer makes it larger than this then.</summary>
    private const int LongestSpareTileSide = 1024;

    private readonly Stream _file;
    private readonly string _name;
    private readonly bool _littleEndian;
    private readonly Dictionary<long, long> _values = [];

    public TiffDirectory(Stream file, string name)
    {
        (_file, _name) = (file, name);
        _littleEndian = Number(0, 1) == 'I';
        (int word, int countBytes) = Number(2, 2) == '+' ? (8, 8) : (4, 2);
        long at = Number(word, word), entries = Number(at, countBytes);
        if (entries > ushort.MaxValue)
            throw InputFile.Damaged(name, "its TIFF directory is too long");
        for (at += countBytes; entries > 0; entries--, at += 4 + 2 * word)
        {
            (long tag, int bytes, long count) = (Number(at, 2), TypeBytes(Number(at + 2, 2)), Number(at + 4, word));
            if (count > file.Length / bytes)
                throw InputFile.CutOff(name);
            if (tag is not (SubfileType or Width or Height or Samples or TileWidth or TileHeight or ImageDepth
                or TileDepth))
                continue;
            if (count != 1 || bytes > word || !_values.TryAdd(tag, Number(at + 4 + word, bytes)))
                throw InputFile.Damaged(name, "its TIFF directory has no single value for a size");
        }

        HasMorePages = at + word <= file.Length && Number(at, word) != 0;
        file.Position = 0;
    }

    public bool HasMorePages { get; }

    public void CheckSizes()
    {
        // A camera's raw file is a TIFF whose first picture is a small preview.
        if (_values.GetValueOrDefault(SubfileType) == 1)
            throw new InputException(
                $"{_name} starts with a preview, as a raw photo does. Export it as JPEG, PNG or TIFF.");
        (long width, long height) = (_values.GetValueOrDefault(Width), _values.GetValueOrDefault(Height));
        InputFile.CheckSize(_name, width, height);
        if (_values.GetValueOrDefault(Samples) > MostSamples
            || _values.GetValueOrDefault(ImageDepth, 1) != 1 || _values.GetValueOrDefault(TileDepth, 1) != 1)
        {
            throw new InputException(
                $"{_name} is a volume or has over {MostSamples} channels. Save it as grey or RGB.");
        }

        if (!TileFits(TileWidth, width) || !TileFits(TileHeight, height))
            throw InputFile.Damaged(_name, "its tiles don't fit its picture");
    }

    private static int TypeBytes(long type) => type switch
    {
        3 or 8 => 2,
        4 or 9 or 11 or 13 => 4,
        5 or 10 or 12 or 16 or 17 or 18 => 8,
        _ => 1,
    };

    private bool TileFits(int tag, long side) => !_values.TryGetValue(tag, out long tile)
        || (tile >= Math.Min(side, LeastTileSide) && tile <= Math.Max(side + LeastTileSide, LongestSpareTileSide));

    private long Number(long at, int bytes)
    {
        if (at > _file.Length - bytes)
            throw InputFile.CutOff(_name);
        Span<byte> field = stackalloc byte[bytes];
        _file.Position = at;
        _file.ReadExactly(field);
        if (_littleEndian)
            field.Reverse();
        ulong value = 0;
        foreach (byte part in field)
            value = value << 8 | part;
        return long.CreateSaturating(value);
    }
}
