using System.Xml.Linq;
using OpenCvSharp;
using OpenCvSharp.Aruco;
using Overlens.Geometry;
using Overlens.Markers;
using Overlens.Media;
using Overlens.Media.Printing;
using Overlens.Peers;
using Overlens.Tracking;

namespace Overlens.Tests.Media.Printing;

public sealed class MarkerPrinterTests : IDisposable
{
    private static readonly MarkerFamily Aruco = MarkerFamily.FromName("DICT_6X6_250");

    private readonly ScratchFolder _folder = new();

    public static MatrixTheoryData<string, string> FamiliesAndFiles { get; } = new(
        [
            "DICT_4X4_50", "DICT_6X6_250", "DICT_APRILTAG_36h11", "tag16h5", "tag25h9", "tag36h11",
            "tagCircle21h7", "tagCircle49h12",
            "tagCustom48h12", "tagStandard41h12", "tagStandard52h13", "thick frame", "pattern",
        ],
        ["pdf", "svg", "png"]);

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(FamiliesAndFiles))]
    public void APrintIsTrackedAtItsTrueSize(string name, string extension)
    {
        MarkerFamily family = Family(name);
        int id = family.Count - 1;
        using Scan scan = Print(family, extension, new() { Ids = [id], Size = 0.083 });
        Marker marker = Assert.Single(scan.Track(family));
        Assert.Equal(id, marker.Id);
        scan.AssertUpright(marker, 0.083);
    }

    [Theory]
    [InlineData("DICT_6X6_250")]
    [InlineData("tagStandard41h12")]
    [InlineData("pattern")]
    public void AnInvertedPrintIsFoundOnlyAsWhiteOnBlack(string name)
    {
        MarkerFamily family = Family(name);
        using Scan scan = Print(family, "pdf", new() { Inverted = true });
        scan.AssertUpright(Assert.Single(scan.Track(family, inverted: true)), 0.1);
        Assert.Empty(scan.Track(family));
    }

    [Fact]
    public void MarkersFillPagesInOrderAndEachPageHasItsRuler()
    {
        string path = _folder["many.pdf"];
        Printout print = Save(Aruco, path, new() { Ids = [.. Enumerable.Range(3, 14)], Size = 0.05, Paper = "LETTER" });
        Assert.Equal(2, print.Pages);
        Assert.Matches(@"Pages:\s+2\n(.|\n)*612 x 792 pts", Scan.Run("pdfinfo", path));
        using Scan first = Scan.Of(path), second = Scan.Of(path, 2);
        Assert.Equal(
            Enumerable.Range(3, 14), first.Track(Aruco).Concat(second.Track(Aruco)).Select(marker => marker.Id));
        foreach (Scan page in (Scan[])[first, second])
        {
            // The row through the shortest ticks, 17 mm above the paper's lower edge.
            byte[] row = page.Picture.Row(page.Picture.Height - (int)(0.0167 * page.PixelsPerMetre)).ToArray();
            int[] ticks = [.. Enumerable.Range(1, row.Length - 1).Where(x => row[x] < 200 && row[x - 1] >= 200)];
            Assert.Equal(101, ticks.Length);
            Assert.Equal(0.1, (ticks[^1] - ticks[0]) / page.PixelsPerMetre, 0.0002);
        }
    }

    [Theory]
    [InlineData("a4")]
    [InlineData("letter")]
    public void TheDefaultSizeFitsOfficePaper(string paper) => Assert.All(
        MarkerFamily.Names.Except(["tagCircle49h12"]).Append("pattern"),
        name => Assert.NotNull(PageLayout.On(Paper.FromName(paper), MarkerPieces.Of(Family(name), new()).Pieces)));

    [Fact]
    public void WhatIsTooLargeForA4GetsALargerPage()
    {
        // Its eleven cells of 20 mm are wider than A4.
        Assert.Equal("A3", Save(Family("tagCircle49h12"), _folder["a.pdf"]).Paper);
        Printout poster = Save(Aruco, _folder["b.pdf"], new() { Size = 1, Ids = [1, 2] });
        Assert.Equal((2, null), (poster.Pages, poster.Paper));
        Assert.InRange(poster.Width, 1.25, 1.3);
    }

    [Theory]
    [InlineData("pdf", 0)]
    [InlineData("png", 0)]
    [InlineData("svg", 2)]
    public void AFlatBoardKeepsItsMarkersInPlace(string extension, double tilt)
    {
        var plane = new Pose(new Vec3(tilt, 0, 0), new(0.3, 0.1, 0.2));
        BoardMarker[] markers =
        [
            new(Aruco, 4, 0.06, plane),
            new(Aruco, 9, 0.04, plane * new Pose(new Vec3(0, 0, 0.5), new(0.11, 0.02, 0))),
            new(Family("pattern"), 0, 0.05, plane * new Pose(new Vec3(0, 0, Math.PI / 2), new(0.03, -0.1, 0))),
        ];
        var board = new Board("desk", markers);
        using Scan scan = Print(board, extension, new());
        Marker[] found = scan.Track(board);
        Assert.Contains(found, marker => marker.Family == "desk");
        Vec2 origin = found.Single(marker => marker.Id == 4).Corners.Center;
        foreach ((MarkerFamily family, int id, double size, Pose pose) in markers)
        {
            Quad corners = found.Single(marker => marker.Family == family.Name && marker.Id == id).Corners;
            for (int i = 0; i < 4; i++)
            {
                Vec3 truth = plane.Inverse() * pose * SquareView.CornerOfMarker(i, size);
                Assert.InRange(
                    ((corners[i] - origin) * (1 / scan.PixelsPerMetre) - new Vec2(truth.X, -truth.Y)).Length, 0,
                    0.0002);
            }
        }
    }

    [Theory]
    [InlineData(Math.PI / 2, 0)]
    [InlineData(Math.PI, 0)]
    [InlineData(0, 0.01)]
    public void ABoardThatIsNotFlatComesMarkerByMarker(double turn, double lift)
    {
        var board = new Board("box",
            [new(Aruco, 1, 0.07, Pose.Identity), new(Aruco, 2, 0.09, new(new Vec3(0, turn, 0), new(0.5, 0, lift)))]);
        using Scan scan = Print(board, "pdf", new() { Paper = "a4" });
        Assert.Collection(
            scan.Track(Aruco), one => scan.AssertUpright(one, 0.07), two => scan.AssertUpright(two, 0.09));
    }

    [Theory]
    [InlineData("DICT_6X6_250", 8)]
    [InlineData("thick frame", 20)]
    [InlineData("pattern", 32)]
    public void APngHasWholePixelsACell(string name, int parts)
    {
        MarkerFamily family = Family(name);
        using Scan scan = Print(family, "png", new() { Size = 0.047, Dpi = 200 });
        Assert.InRange(scan.PixelsPerMetre * 0.0254, 180, 220);
        Vec2 corner = Assert.Single(scan.Track(family)).Corners.TopLeft;
        int left = (int)Math.Round(corner.X + 0.5), top = (int)Math.Round(corner.Y + 0.5), side =
            (int)Math.Round(0.047 * scan.PixelsPerMetre);
        Assert.Equal(0, side % parts);
        int part = side / parts;
        for (int y = 0; y < side; y++)
        {
            byte[] row = scan.Picture.Row(top + y).ToArray(), first = scan.Picture.Row(top + y / part * part).ToArray();
            Assert.Equal(
                Enumerable.Range(0, side).Select(x => first[left + x / part * part]), row[left..(left + side)]);
            Assert.Equal([255, 0, 0, 255], new[] { row[left - 1], row[left], row[left + side - 1], row[left + side] });
        }
    }

    [Theory]
    [InlineData("DICT_4X4_50")]
    [InlineData("DICT_7X7_1000")]
    [InlineData("DICT_APRILTAG_36h11")]
    public void OpenCvReadsOurPng(string name)
    {
        Save(Family(name), _folder["m.png"], new() { Ids = [0, 7, 49], Size = 0.04, Dpi = 100 });
        using Mat picture = Cv2.ImRead(_folder["m.png"], ImreadModes.Grayscale);
        using var dictionary = OpenCv.Dictionary(name);
        using var detector = new ArucoDetector(dictionary, new DetectorParameters(), new RefineParameters());
        detector.DetectMarkers(picture, out _, out int[] ids, out _);
        Assert.Equal([0, 7, 49], ids.Order());
    }

    /// <summary>The three largest families are left out: libapriltag's tables for them take gigabytes.</summary>
    [Theory]
    [InlineData("tag16h5")]
    [InlineData("tag25h9")]
    [InlineData("tag36h11")]
    [InlineData("tagCircle21h7")]
    [InlineData("tagStandard41h12")]
    public void AprilTagReadsOurPng(string name)
    {
        using Scan scan = Print(Family(name), "png", new() { Ids = [0, 7, 29], Size = 0.04, Dpi = 100 });
        using var detector = new AprilTagDetector(name, 2);
        Assert.Equal(3, detector.Count(scan.Picture));
    }

    [Fact]
    public void AnSvgKeepsANameAsText()
    {
        Save(Pattern("<b>&\"\u0001é.patt"), _folder["m.svg"]);
        string[] texts =
            [.. XElement.Load(_folder["m.svg"]).Elements().Where(e => e.Name.LocalName == "text").Select(e => e.Value)];
        Assert.Contains("up · <b>&\" é.patt · 100 mm black square", texts);
        Assert.Contains(texts, text => text.StartsWith("Print at 100%", StringComparison.Ordinal));
    }

    [Fact]
    public void TouchingCellsHaveNoEdgeBetweenThem()
    {
        (int, int)[] ring = [(0, 0), (1, 0), (2, 0), (0, 1), (2, 1), (0, 2), (1, 2), (2, 2)];
        Assert.Equal([4, 4], CellOutlines.Trace(ring).Select(outline => outline.Length));
    }

    private static Printout Save(Trackable markers, string path, PrintOptions? options = null) =>
        MarkerPrinter.LayOut(markers, options ?? new()).Save(path);

    private static MarkerFamily Family(string name) => name switch
    {
        "pattern" => Pattern(name),
        "thick frame" => new CodeFamily(name, CellLayout.Grid(5, 0.25), [0x1B2C5E7, 0x0D73A19], 0),
        _ => MarkerFamily.FromName(name),
    };

    private static MarkerFamily Pattern(string name) => MarkerFamily.FromPattern(
        name, 16, [.. from y in Enumerable.Range(0, 16) from x in Enumerable.Range(0, 16)
                      select (byte)((x is > 2 and < 6 && y is > 1 and < 14) || (y is > 1 and < 5 && x is > 2 and < 13)
                          ? 0 : x > 8 && y > 8 ? 140 : 255)]);

    private Scan Print(Trackable markers, string extension, PrintOptions options)
    {
        Assert.Equal(1, Save(markers, _folder[$"print.{extension}"], options).Pages);
        return Scan.Of(_folder[$"print.{extension}"]);
    }
}
