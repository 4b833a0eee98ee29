// Writes src/Overlens/Markers/Tables from OpenCV and libapriltag, in the form that CodeTable.cs describes.
using OpenCvSharp;
using Overlens.Peers;

string[] prefixesOfLargerOnes = ["_50", "_100", "_250"];
foreach (string name in OpenCv.DictionaryNames.Where(n => !prefixesOfLargerOnes.Any(n.EndsWith)))
{
    using var dictionary = OpenCv.Dictionary(name);
    int side = dictionary.MarkerSize;
    (int X, int Y)[] bits = [.. Enumerable.Range(0, side * side).Select(i => (1 + i % side, 1 + i / side))];
    Write(name, side + 2, 1, false, bits, Enumerable.Range(0, dictionary.BytesList.Rows).Select(id =>
    {
        using Mat cells = OpenCv.Draw(dictionary, id, 1);
        return bits.Aggregate(0UL, (code, cell) => code << 1 | (cells.At<byte>(cell.Y, cell.X) > 0 ? 1UL : 0));
    }));
}

string[] aprilTags =
    ["tag16h5", "tag25h9", "tag36h11", "tagCircle21h7", "tagCircle49h12", "tagCustom48h12", "tagStandard41h12",
        "tagStandard52h13"];
foreach (string name in aprilTags)
{
    var family = new AprilTagFamily(name);
    int margin = (family.TotalWidth - family.WidthAtBorder) / 2;
    Write(name, family.WidthAtBorder, margin, family.ReversedBorder, family.Bits, family.Codes.ToArray());
}

static void Write(
    string name, int span, int margin, bool lightInside, (int X, int Y)[] bits, IEnumerable<ulong> codes) =>
    File.WriteAllBytes(
        Path.Combine(SharedData.Repository, "src/Overlens/Markers/Tables", name + ".bin"),
        [
            (byte)span, (byte)margin, (byte)(lightInside ? 1 : 0), (byte)bits.Length,
            .. bits.SelectMany(cell => new[] { (byte)cell.X, (byte)cell.Y }),
            .. codes.SelectMany(code => BitConverter.GetBytes(code)[..((bits.Length + 7) / 8)]),
        ]);
