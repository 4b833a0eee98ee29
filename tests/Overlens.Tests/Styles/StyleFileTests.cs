using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Styles;
using static Overlens.Tests.Support.BothRenderers;

namespace Overlens.Tests.Styles;

public sealed class StyleFileTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    [Fact]
    public void AFileSetsBothSides()
    {
        ImageFile.Save(Painted(8, 8, (_, _) => (250, 120, 10)), _folder["sheet.png"]);
        Style style = StyleFile.Load(_folder.Write("mine.json", """
            { "version": 1, "resolution": 720, "paper": "sheet.png",
              "before": ["snn:3,mean", { "Type": "EDGES", "ground": "paper", "threshold": 8 }],
              "paint": { "type": "toon", "colors": ["#f00", "#00f"] },
              "outline": { "silhouette": 3, "color": "#fff" } }
            """), ImageFile.Load);
        Assert.Equal([("snn", 3), ("mean", 1), ("edges", 1)], style.Before.Select(step => (step.Name, step.Count)));
        Assert.Equal((720, new Outline(3) { Color = new(1, 1, 1) }), (style.Resolution, style.Outline));
        Assert.Equal(new ToonBand(0.25f, new Color(0, 0, 1)), Assert.IsType<ToonPaint>(style.Paint).Bands[2]);
        Assert.All(Draw(Painted(50, 30, (_, _) => (9, 9, 9)), new(), style), frame =>
            Assert.Equal([250, 120, 10], frame.Rgb(40, 20)));
    }

    [Theory]
    [InlineData("""{ "version": 2 }""", "version 2")]
    [InlineData("""{ "before": ["snn", "sharpen"] }""", "before[1]")]
    [InlineData("""{ "after": [{ "type": "snn", "count": 9000 }] }""", "after[0].count")]
    [InlineData("""{ "after": [{ "type": "ink", "width": "2,5" }] }""", "decimal point")]
    [InlineData("""{ "paint": { "type": "oil" } }""", "toon or gooch")]
    [InlineData("""{ "outline": { "silhouette": -1 } }""", "outline.silhouette")]
    [InlineData("""{ "paper": "missing.png" }""", "missing.png")]
    [InlineData("""{ "filters": [] }""", "'filters'")]
    public void AMistakeIsNamedWithItsFileAndPlace(string text, string complaint)
    {
        string message = Assert.Throws<InputException>(
            () => StyleFile.Load(_folder.Write("bad.json", text), ImageFile.Load)).Message;
        Assert.Contains("bad.json", message);
        Assert.Contains(complaint, message);
    }

    [Fact]
    public void TheCommandsPrintAStyleAndApplyIt()
    {
        ImageFile.Save(Painted(90, 60, (x, y) => (3 * x, 4 * y, x > 40 ? 200 : 20)), _folder["in.png"]);
        _folder.Write("copy.json", Tool.Run(_folder, "style", "Cartoon").Succeeded().Output);
        Tool.Run(_folder, "stylize", "in.png", "--style", "cartoon", "-o", "a.ppm").Succeeded();
        Tool.Run(_folder, "stylize", "in.png", "--style", "copy.json", "-o", "b.ppm").Succeeded();
        Tool.Run(
            _folder, "stylize", "in.png", "--filters", "snn:2,edges:ground=white", "--renderer", "gl", "-o",
            "c.ppm").Succeeded();
        Assert.Equal(File.ReadAllBytes(_folder["a.ppm"]), File.ReadAllBytes(_folder["b.ppm"]));
        Assert.Equal(
            [0, 255], ImageFile.Load(_folder["c.ppm"]).Packed.ToArray().Distinct().Order().Select(value => (int)value));

        Outcome wrong = Tool.Run(_folder, "stylize", "in.png", "--style", "cartoony", "-o", "d.png");
        Assert.Equal(2, wrong.ExitCode);
        Assert.Contains("cartoon, toon", wrong.Errors);
    }

    public void Dispose() => _folder.Dispose();
}
