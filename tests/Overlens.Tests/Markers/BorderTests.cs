using System.Xml.Linq;
using OpenCvSharp;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Markers;
using Overlens.Media;
using Overlens.Peers;
using Overlens.Scenes;
using Overlens.Tests.Formats;
using Overlens.Tests.Media.Printing;
using Overlens.Tests.Tracking;
using Overlens.Tracking;

namespace Overlens.Tests.Markers;

/// <summary>Families with another border than their usual one: <c>FAMILY@BORDER</c>.</summary>
public sealed class BorderTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public BorderTests()
    {
        _folder.Write(
            "own.yml", "nmarkers: 2\nmarkersize: 4\nmarker_0: \"1011010100110010\"\nmarker_1: \"0000111110011010\"\n");
        _folder.Write("board.json", """{"family": "own.yml@0.25", "size": "4cm", "markers": [{"id": 1}]}""");
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void EqualSpecsAreOneFamilyWhereverTheyAreNamed()
    {
        Assert.Same(Load("tag36h11@0.2"), Load("TAG36H11 @ .20"));
        Assert.Same(Load("tag36h11"), Load("tag36h11@0.125"));
        Assert.NotSame(Load("tag36h11"), Load("tag36h11@0.2"));
        Assert.Same(Load("tag36h11"), ((CodeFamily)Load("tag36h11@0.2")).WithBorder(0.125));
        Assert.Same(Load("tag36h11@0.2"), FirstFamily("grid:2x2:4cm:1cm:tag36h11@0.2:5"));
        Assert.Same(Load("tag36h11@0.2"), FirstFamily("aprilgrid:2x2:4cm:0.3"));

        MarkerFamily own = FirstFamily("board.json");
        GC.Collect();
        Assert.Equal(("own.yml", 0.25), (own.Name, own.Layout.Border));
        Assert.Same(own, Load("own.yml@0.25"));
        Assert.Same(own, FirstFamily("grid:2x1:4cm:1cm:own.yml@0.25"));
        Assert.NotSame(own, Load("own.yml"));
    }

    [Theory]
    [InlineData("tag36h11@0.2")]
    [InlineData("own.yml@0.25")]
    [InlineData("grid:2x1:4cm:1cm:own.yml@0.25")]
    public void ASavedSceneKeepsTheBorder(string spec)
    {
        Scene scene = SceneFile.Load(
            _folder.Write("scene.json", $$"""{"nodes": [{"type": "anchor", "markers": "{{spec}}"}]}"""));
        string saved = Path.Combine(Directory.CreateDirectory(_folder["saved"]).FullName, "scene.json");
        SceneFile.Save(scene, saved);
        Assert.Same(Load(spec), ((Anchor)SceneFile.Load(saved).Nodes[0]).Markers);
    }

    [Theory]
    [InlineData("DICT_6X6_250", 2, "0.2")]
    [InlineData("DICT_4X4_50", 2, "0.25")]
    [InlineData("DICT_APRILTAG_36h11", 3, "0.25")]
    public void FindsWhatOpenCvDrawsWithMoreBorderBits(string family, int borderBits, string share)
    {
        const int Cell = 20, Id = 7;
        using var dictionary = OpenCv.Dictionary(family);
        using Mat drawn = OpenCv.Draw(dictionary, Id, Cell, borderBits);
        using Mat padded = drawn.CopyMakeBorder(Cell, Cell, Cell, Cell, BorderTypes.Constant, Scalar.White);
        using var shot = new Shot(Shot.Webcam);
        Quad truth = shot.Add(
            new(OpenCv.ToFrame(padded), (double)drawn.Width / padded.Width), Shot.At(Shot.Webcam, 300, 220, 120));
        using Frame frame = shot.Develop();
        Marker found = Assert.Single(PatternTests.Find(frame, Shot.Webcam, Load($"{family}@{share}")));
        Assert.Equal((family, Id), (found.Family, found.Id));
        Assert.InRange(Shot.WorstCorner(found.Corners, truth), 0, 0.15);
    }

    [Theory]
    [InlineData("tag36h11@0.2", 0.2, "m.png")]
    [InlineData("DICT_5X5_50@0.1", 0.1, "m.pdf")]
    [InlineData("own.yml@0.3", 0.3, "m.svg")]
    public void APrintHasTheBorderAndTracksBack(string spec, double border, string file)
    {
        const double Size = 0.08;
        MarkerPrinter.Save(Load(spec), _folder[file], new() { Ids = [1], Size = Size });
        using Scan scan = Scan.Of(_folder[file]);
        Marker found = Assert.Single(scan.Track(Load(spec)));
        Assert.Equal(1, found.Id);
        scan.AssertUpright(found, Size);

        // Between the left side and the first white bit of any row lies the border.
        using Frame gray = scan.Picture.ConvertTo(PixelFormat.Gray8);
        int left = (int)Math.Round(found.Corners[0].X) + 2, top = (int)found.Corners[0].Y + 2;
        double side = Size * scan.PixelsPerMetre;
        int firstWhite = Enumerable.Range(top, (int)side - 4)
            .Min(y => left + gray.Row(y)[left..].IndexOfAnyInRange((byte)128, (byte)255));
        Assert.InRange(firstWhite - 0.5 - found.Corners[0].X - border * side, -1, 1);
    }

    [Theory]
    [InlineData("tag36h11@0.2", "tag36h11@0.2 · id 0")]
    [InlineData("tag36h11@0.125", "tag36h11 · id 0")]
    [InlineData("AR_MATRIX_CODE_3x3", "AR_MATRIX_CODE_3x3 · id 0")]
    public void ALabelSaysWhatToTrack(string spec, string label)
    {
        MarkerPrinter.Save(Load(spec), _folder["m.svg"]);
        Assert.Contains(label, XElement.Load(_folder["m.svg"]).Value);
    }

    [Theory]
    [InlineData("tagCircle21h7@0.2", "tagCircle21h7 has bits outside its border")]
    [InlineData("tagCustom48h12@0.2", "tagCustom48h12 has bits outside its border")]
    [InlineData("grid:2x2:4cm:3cm:tagStandard52h13@0.2", "tagStandard52h13 has bits outside its border")]
    [InlineData("tag36h11@2", "Two cells around six bits are 0.2")]
    [InlineData("tag36h11@20%", "the number after @")]
    [InlineData("own.yml@2/8", "the number after @")]
    [InlineData("me@home/own.yml", "me@home/own.yml' doesn't exist")]
    [InlineData("own.yml@0", "from 0.02 to 0.45")]
    [InlineData("tag36h11@0,2", "decimal comma")]
    [InlineData("tag36h12@0.2", "not a marker family")]
    [InlineData("board.json@0.2", "Put the @ after a family in it")]
    public void SaysWhatIsWrong(string spec, string cause) => Samples.AssertRefused(() => Load(spec), cause);

    private Trackable Load(string spec) => MarkerSpec.Load(spec, _folder.Root);

    private MarkerFamily FirstFamily(string board) => ((Board)Load(board)).Markers[0].Family;
}
