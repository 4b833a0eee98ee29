using System.IO.Compression;
using Overlens.Formats;
using Overlens.Markers;
using Overlens.Tests.Media.Printing;
using Overlens.Tracking;

namespace Overlens.Tests.Web;

public sealed class WebCommandTests : IDisposable
{
    private const string Triangle = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";

    private readonly ScratchFolder _folder = new();

    private string[] SiteFiles => Directory.GetFiles(_folder["site"], "*", SearchOption.AllDirectories);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void TheDownloadIsAtMostFourMegabytesCompressed()
    {
        Web("--markers", "DICT_6X6_250").Succeeded();
        using var packed = new MemoryStream();
        foreach (string file in SiteFiles)
        {
            using var brotli = new BrotliStream(packed, new BrotliCompressionOptions { Quality = 10 }, leaveOpen: true);
            brotli.Write(File.ReadAllBytes(file));
        }

        Assert.InRange(packed.Length, 1_000_000, 4_000_000);
    }

    [Fact]
    public void AMarkersPrintIsTrueToSizeAndCarriesNoneOfTheMachinesFonts()
    {
        Web("--markers", "DICT_6X6_250", "--size", "80mm").Succeeded();
        string print = _folder["site/scene/marker-0.pdf"];
        Assert.DoesNotContain("/FontFile", File.ReadAllText(print));
        using Scan scan = Scan.Of(print);
        scan.AssertUpright(Assert.Single(scan.Track(MarkerFamily.FromName("DICT_6X6_250"))), 0.08);
    }

    [Fact]
    public void EachPrintHasTheSizeAtWhichItsIdIsTracked()
    {
        Web("--markers", "tag36h11@0.2", "--size", "80mm", "--size", "0=5cm").Succeeded();
        foreach ((int print, int id, double size) in new[] { (0, 1, 0.08), (1, 0, 0.05) })
        {
            using Scan scan = Scan.Of(_folder[$"site/scene/marker-{print}.pdf"]);
            Marker found = Assert.Single(scan.Track(MarkerSpec.Load("tag36h11@0.2")));
            Assert.Equal(id, found.Id);
            scan.AssertUpright(found, size);
        }
    }

    [Fact]
    public void ASiteHasTheScenesFilesAndNoPathOfTheirs()
    {
        Web("--markers", "DICT_6X6_250", "--model", _folder.Write("part.obj", Triangle), "--set", "model.fit=3cm")
            .Succeeded();
        Assert.Equal(Triangle, File.ReadAllText(_folder["site/scene/file-0.bin"]));
        Assert.Contains("0.03", File.ReadAllText(_folder["site/scene/scene.json"]));
        Assert.All(SiteFiles, file => Assert.DoesNotContain(Path.GetFileName(_folder.Root), File.ReadAllText(file)));
    }

    [Fact]
    public void WritingAgainTakesAwayTheLastModelAndKeepsOtherFiles()
    {
        Web("--markers", "DICT_6X6_250", "--model", _folder.Write("part.obj", Triangle)).Succeeded();
        string own = _folder.Write("site/CNAME", "example.org");
        Web("--markers", "tag36h11").Succeeded();
        Assert.DoesNotContain(SiteFiles, file => File.ReadAllText(file) == Triangle);
        Assert.Contains(own, SiteFiles);
    }

    [Fact]
    public void AnotherSiteIsNotReplaced()
    {
        Directory.CreateDirectory(_folder["site"]);
        string page = _folder.Write("site/index.html", "mine");
        Outcome outcome = Web("--markers", "DICT_6X6_250");
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains("index.html", outcome.Errors);
        Assert.Equal("mine", File.ReadAllText(Assert.Single(SiteFiles, file => file == page)));
        Assert.Single(SiteFiles);
    }

    [Theory]
    [InlineData("--style", "pastel")]
    [InlineData("--camera", "missing.yml")]
    [InlineData("--model", "missing.glb")]
    public void BadInputLeavesNoSite(string option, string value)
    {
        Outcome outcome = Web("--markers", "DICT_6X6_250", option, value);
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(value, outcome.Errors);
        Assert.Empty(_folder.Entries);
    }

    private Outcome Web(params string[] arguments)
    {
        TestData.RequireWebPage();
        return Tool.Run(_folder, ["web", "-o", "site", .. arguments]);
    }
}
