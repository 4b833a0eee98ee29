using OpenCvSharp;
using Overlens.Imaging;
using Overlens.Markers;
using Overlens.Peers;

namespace Overlens.Tests.Markers;

public class FamilyTests
{
    public static TheoryData<string> Dictionaries => [.. OpenCv.DictionaryNames];

    public static TheoryData<string> AprilTags =>
        [.. MarkerFamily.Names.Where(name => name.StartsWith("tag", StringComparison.Ordinal))];

    [Theory]
    [MemberData(nameof(Dictionaries))]
    public void EveryMarkerLooksAsOpenCvDrawsIt(string name)
    {
        MarkerFamily family = MarkerFamily.FromName(name.ToLowerInvariant());
        using var dictionary = OpenCv.Dictionary(name);
        Assert.Equal((name, dictionary.BytesList.Rows), (family.Name, family.Count));
        for (int id = 0; id < family.Count; id++)
        {
            using Mat marker = OpenCv.Draw(dictionary, id, 1),
                padded = marker.CopyMakeBorder(1, 1, 1, 1, BorderTypes.Constant, Scalar.White);
            Assert.Equal(padded.AsSpan<byte>().ToArray(), Cells(family, id));
        }
    }

    [Theory]
    [MemberData(nameof(AprilTags))]
    public void TagsLookAsAprilTagDrawsThem(string name)
    {
        MarkerFamily family = MarkerFamily.FromName(name);
        var theirs = new AprilTagFamily(name);
        Assert.Equal(theirs.Codes.Length, family.Count);
        for (int id = family.Count - 1; id >= 0; id -= 1 + family.Count / 600)
        {
            using Frame tag = theirs.Draw(id);
            Assert.Equal(tag.Packed.ToArray(), Cells(family, id));
        }
    }

    [Theory]
    [InlineData("6x6_250", "DICT_6X6_250")]
    [InlineData("tag36h1", "tag36h11")]
    public void AnUnknownNameGetsTheNearestOne(string typed, string meant) =>
        Assert.Contains(meant, Assert.Throws<InputException>(() => MarkerFamily.FromName(typed)).Message);

    private static byte[] Cells(MarkerFamily family, int id)
    {
        bool[] white = new bool[family.Layout.Blank.Length];
        family.Draw(id, white);
        return [.. white.Select(cell => (byte)(cell ? 255 : 0))];
    }
}
