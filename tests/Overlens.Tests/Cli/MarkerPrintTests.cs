using System.Xml.Linq;
using Overlens.Markers;
using Overlens.Tests.Media.Printing;

namespace Overlens.Tests.Cli;

public class MarkerPrintTests
{
    [Fact]
    public void PrintsTheIdsThatAreListed()
    {
        using var folder = new ScratchFolder();
        Outcome outcome = Tool.Run(folder, "marker", "print", "tagstandard41h12", "--ids", "0-2, 9,9", "--size", "3cm",
            "-o", "m.svg").Succeeded();
        Assert.Contains("Wrote m.svg: 1 page", outcome.Errors);
        Assert.Contains("30 mm width at border", XElement.Load(folder["m.svg"]).Value);
        using Scan scan = Scan.Of(folder["m.svg"]);
        Assert.Equal(
            [0, 1, 2, 9, 9], scan.Track(MarkerFamily.FromName("tagStandard41h12")).Select(marker => marker.Id));
    }

    [Theory]
    [InlineData("--ids 50 -o m.pdf", "ids are 0 to 49")]
    [InlineData("--ids 0-2147483647 -o m.pdf", "ids are 0 to 49")]
    [InlineData("--ids 5-2 -o m.pdf", "rising ranges")]
    [InlineData("--ids -1 -o m.pdf", "rising ranges")]
    [InlineData("--ids 1,,x -o m.pdf", "rising ranges")]
    [InlineData("--size 0 -o m.pdf", "more than zero")]
    [InlineData("--size 80 -o m.pdf", "is in metres")]
    [InlineData("--size 0.1mm -o m.svg", "from 1mm")]
    [InlineData("--size 4.5 -o m.pdf", "more than a PDF")]
    [InlineData("--size 3 -o m.png", "too many pixels")]
    [InlineData("--size 20cm --paper a4 -o m.pdf", "A3 paper")]
    [InlineData("--ids 0-9 --paper a4 -o m.png", "Write a PDF")]
    [InlineData("--paper b9 -o m.pdf", "Letter")]
    [InlineData("--dpi NaN -o m.png", "from 30 to")]
    [InlineData("-o m.jpg", ".pdf, .svg or .png")]
    [InlineData("-o nowhere/m.pdf", "no folder")]
    public void AWrongCallIsExplainedAndWritesNothing(string arguments, string advice)
    {
        using var folder = new ScratchFolder();
        Outcome outcome = Tool.Run(folder, ["marker", "print", "DICT_4X4_50", .. arguments.Split(' ')]);
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(advice, outcome.Errors);
        Assert.Empty(folder.Entries);
    }
}
