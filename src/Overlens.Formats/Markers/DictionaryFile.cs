using Overlens.Markers;

namespace Overlens.Formats;

/// <summary>Reads what OpenCV's <c>Dictionary::writeDictionary</c> writes.</summary>
internal static class DictionaryFile
{
    /// <summary>Above the largest published family, AprilTag's 65,698.</summary>
    private const int MaxMarkers = 100_000;

    public static MarkerFamily Read(DataNode root, string name)
    {
        if (root.Kind != DataKind.Map || root.Find("nmarkers") is not { } count)
        {
            throw root.File.Error(
                "has no nmarkers, markers or grids. Use a dictionary that OpenCV wrote, a board file, "
                    + "an ARToolKit pattern, or a name like DICT_6X6_250.");
        }

        int side = root.Require("markersize").Integer(2, CodeFamily.MaxGridSide);
        var codes = new UInt128[count.Integer(1, MaxMarkers)];
        for (int id = 0; id < codes.Length; id++)
        {
            DataNode marker = root.Find($"marker_{id}") ?? throw root.File.Error(
                $"has no marker_{id}, though nmarkers is {codes.Length}. Check that the file isn't cut off.");
            codes[id] = ReadCode(marker, side * side);
        }

        int correctedBits = root.Find("maxCorrectionBits")?.Integer(0, side * side) ?? 0;
        return MarkerFamily.FromCodes(name, side, codes, correctedBits);
    }

    private static UInt128 ReadCode(DataNode marker, int bits)
    {
        string digits = marker.Text().Trim();
        return digits.Length == bits && !digits.AsSpan().ContainsAnyExcept('0', '1')
            ? digits.Aggregate(UInt128.Zero, (code, digit) => code << 1 | (uint)(digit - '0'))
            : throw marker.Expected($"{bits} digits, each 0 or 1");
    }
}
