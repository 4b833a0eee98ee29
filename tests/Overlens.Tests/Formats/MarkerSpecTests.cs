using OpenCvSharp;
using Overlens.Formats;
using Overlens.Markers;

namespace Overlens.Tests.Formats;

public sealed class MarkerSpecTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void NameMayHaveAnyCase() => Assert.Same(
        MarkerFamily.FromName("DICT_6X6_250"), Samples.InCulture("tr-TR", () => MarkerSpec.Load("dict_6x6_250")));

    [Fact]
    public void UnknownNameAndMissingFileAreToldApart()
    {
        Samples.AssertRefused(() => MarkerSpec.Load("DICT_6X6_25"), "not a marker family", "DICT_6X6_250");
        Samples.AssertRefused(() => MarkerSpec.Load(""), "not a marker family");
        Samples.AssertRefused(() => MarkerSpec.Load("mine.yml", _folder.Root), _folder["mine.yml"], "doesn't exist");
    }

    [Theory]
    [InlineData("mine.yml")]
    [InlineData("mine.xml")]
    [InlineData("mine.json")]
    public void ReadsWhatOpenCvWrites(string name)
    {
        using (var storage = new FileStorage(_folder[name], FileStorage.Modes.Write))
        {
            storage.Write("nmarkers", 2);
            storage.Write("markersize", 6);
            storage.Write("maxCorrectionBits", 3);
            storage.Write("marker_0", "000111100011110111011000001010100110");
            storage.Write("marker_1", "100000000000000000000000000000000011");
        }

        CodeFamily family = Assert.IsType<CodeFamily>(MarkerSpec.Load(name, _folder.Root));
        var builtIn = (CodeFamily)MarkerFamily.FromName("DICT_6X6_250");
        Assert.Equal((name, 8, 3), (family.Name, family.Layout.Span, family.CorrectedBits));
        Assert.Equal([builtIn.Codes[0], 0x8_0000_0003], family.Codes.ToArray());
    }

    [Fact]
    public void ReadsTheTestData()
    {
        var family = (CodeFamily)MarkerSpec.Load(TestData.Path("real/aruco-video/dictionary.yml"));
        Assert.Equal(("dictionary.yml", 100, 25), (family.Name, family.Count, family.Layout.Bits.Length));
    }

    [Theory]
    [InlineData("nmarkers: 2", "nmarkers: 3", "no marker_2")]
    [InlineData("nmarkers: 2", "nmarkers: 2000000000", "from 1 to")]
    [InlineData("markersize: 3", "markersize: 12", "from 2 to 11")]
    [InlineData("markersize: 3", "", "'markersize' is missing")]
    [InlineData("000010011", "00001001", "marker_1: expected 9 digits")]
    [InlineData("000010011", "000010012", "marker_1: expected 9 digits")]
    public void SaysWhatIsWrong(string good, string bad, string cause)
    {
        string path = _folder.Write("mine.yml", Samples.Dictionary.Replace(good, bad, StringComparison.Ordinal));
        Samples.AssertRefused(() => MarkerSpec.Load(path), path, cause);
    }
}
