using System.Text.Json;
using OpenCvSharp;
using OpenCvSharp.Aruco;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Media;
using Overlens.Peers;
using Overlens.Scenes;
using Overlens.Tests.Formats;
using Overlens.Tests.Media.Printing;
using Overlens.Tracking;
using Board = Overlens.Markers.Board;
using Tracker = Overlens.Tracking.Tracker;

namespace Overlens.Tests.Tracking;

/// <summary>ChArUco boards and AprilGrids as boards to track and to print.</summary>
public sealed class SheetBoardTests : IDisposable
{
    private const string Family = "DICT_5X5_100";

    private static readonly Pose Truth = Shot.At(Shot.Webcam, 320, 240, 150);

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(5, 7, false)]
    [InlineData(5, 6, false)]
    [InlineData(5, 6, true)]
    [InlineData(6, 4, false)]
    [InlineData(6, 4, true)]
    public void OpenCvsPrintGivesItsPoseWhicheverLayoutTheSpecNames(int columns, int rows, bool legacyPrint)
    {
        using Frame frame = Photograph(columns, rows, legacyPrint);
        foreach (bool legacySpec in (bool[])[false, true])
            AssertTrue(Find(frame, Shot.Webcam, Charuco(columns, rows, legacySpec)), 0.1, 0.3);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void RowsThatFitBothLayoutsAreAmbiguousUntilOthersHaveToldThem(bool legacyPrint)
    {
        Board board = Charuco(6, 4, legacy: false);
        using Frame whole = Photograph(6, 4, legacyPrint), part = Photograph(6, 4, legacyPrint, hiddenRows: [1, 3]);
        using var tracker = new Tracker(Shot.Webcam, [new(board)], new() { Threads = 1 });
        Marker assumed = tracker.Track(part)[^1];
        Assert.Equal((board.Name, true, 1), (assumed.Family, assumed.IsAmbiguous, tracker.Notes.AssumedLayouts[board]));
        if (!legacyPrint)
            AssertTrue(assumed, 0.2, 0.5);

        for (int i = 0; i < 6; i++)
            tracker.Track(whole);
        for (int i = 0; i < 6; i++)
        {
            Marker found = Assert.Single(tracker.Track(part).ToArray(), marker => marker.Family == board.Name);
            Assert.False(found.IsHeld || found.IsAmbiguous);
            AssertTrue(found, 0.2, 0.5);
        }
    }

    [Fact]
    public void OneRowIsEnoughWhereThereIsOneLayout()
    {
        using Frame frame = Photograph(7, 3, legacy: false, hiddenRows: [0, 2]);
        AssertTrue(Find(frame, Shot.Webcam, Charuco(7, 3, legacy: false)), 0.4, 0.7);
    }

    [Fact]
    public void TellingTheLayoutsApartAllocatesNothing()
    {
        using Frame frame = Photograph(6, 4, legacy: true);
        using var tracker =
            new Tracker(Shot.Webcam, [new(Charuco(6, 4, legacy: false))], new() { Independent = true, Threads = 1 });
        tracker.Track(frame);
        tracker.Track(frame);
        long before = GC.GetAllocatedBytesForCurrentThread();
        int found = tracker.Track(frame).Length;
        Assert.Equal((0, 13), (GC.GetAllocatedBytesForCurrentThread() - before, found));
    }

    [Theory]
    [InlineData(5, 7)]
    [InlineData(6, 4)]
    [InlineData(5, 6)]
    [InlineData(4, 6)]
    [InlineData(7, 5)]
    public void ASpecWithRowsAndColumnsSwappedGivesNoPose(int columns, int rows)
    {
        using Frame frame = Photograph(columns, rows, legacy: false);
        Marker[] found = PatternTests.Find(frame, Shot.Webcam, Charuco(rows, columns, legacy: false));
        Assert.Equal(Enumerable.Repeat(Family, columns * rows / 2), found.Select(marker => marker.Family));
    }

    [Theory]
    [InlineData("charuco-target", "choriginal.jpg", "charuco:5x7:40mm:20mm:DICT_6X6_250")]
    [InlineData("charuco-target", "chocclusion_original.jpg", "charuco:5x7:40mm:20mm:DICT_6X6_250")]
    [InlineData("two-cell-border", "real-aprilgrid-001.png", "aprilgrid:6x6:88mm:0.3")]
    [InlineData("two-cell-border", "real-aprilgrid-002.png", "aprilgrid:6x6:88mm:0.3")]
    public void RealPhotosGiveTheirMarkersAndOnePoseThatExplainsThem(string set, string file, string spec)
    {
        // The expected corners are a peer's, good to some pixels. The pose may miss by a share of a marker's side, as
        // the lens is assumed.
        const double PeerError = 3, LensError = 0.1;
        string folder = TestData.Path($"reports/tracking/{set}");
        Dictionary<int, Vec2[]> expected = File.ReadLines(Path.Combine(folder, "expected.jsonl"))
            .Select(line => JsonElement.Parse(line)).Single(line => line.GetProperty("file").GetString() == file)
            .GetProperty("expected").EnumerateArray().ToDictionary(
                marker => marker.GetProperty("id").GetInt32(),
                marker => marker.GetProperty("corners").EnumerateArray()
                    .Select(corner => new Vec2(corner[0].GetDouble(), corner[1].GetDouble())).ToArray());
        using Frame photo = ImageFile.Load(Path.Combine(folder, file));
        var board = (Board)MarkerSpec.Load(spec);
        Lens lens = Lens.ForFrame(null, photo);
        Marker[] found = PatternTests.Find(photo, lens, board);
        Assert.Equal(expected.Keys.Order(), found[..^1].Select(marker => marker.Id));
        Assert.Equal(spec, found[^1].Family);
        Assert.All(found[..^1], marker =>
        {
            BoardMarker place = board.Markers[marker.Id];
            Quad posed = Shot.Corners(lens, found[^1].CameraFromMarker * place.BoardFromMarker, place.Size);
            Assert.InRange(Shot.WorstCorner(marker.Corners, posed), 0, LensError * Math.Sqrt(posed.Area));
            double miss = Enumerable.Range(0, 4)
                .Average(i => expected[marker.Id].Min(corner => (corner - marker.Corners[i]).Length));
            Assert.InRange(miss, 0, PeerError);
        });
    }

    [Fact]
    public void ALegacyPrintIsToldThroughALensThatIsFarFromTheAssumedOne()
    {
        const string Spec = "charuco:19x26:5mm:4mm:DICT_4X4_250";
        Board[] boards = [(Board)MarkerSpec.Load(Spec), (Board)MarkerSpec.Load(Spec + ":legacy")];

        // These markers in a plain board have the one layout, and nothing checks it.
        var known = new Board("known", boards[1].Markers);
        (int told, int markers) = (0, 0);
        for (int view = 0; view < 10; view++)
        {
            using Frame photo = ImageFile.Load(TestData.Path($"real/laparoscope/views/{view}.jpg"));
            Marker[] found = PatternTests.Find(photo, null, [.. boards, known]);
            (Marker present, Marker legacy) = (found[^3], found[^2]);
            Assert.Equal((Spec, found[^1].CameraFromMarker), (present.Family, legacy.CameraFromMarker));
            Assert.Equal(present.IsAmbiguous, present.CameraFromMarker != legacy.CameraFromMarker);

            // Without the markers that change edges, one layout is the other moved by a square.
            Assert.True(present.IsAmbiguous || found.Any(marker => marker.Id % 19 == 9));
            (told, markers) = (told + (present.IsAmbiguous ? 0 : 1), markers + found.Length - 3);
        }

        Assert.InRange(told, 5, 10);

        // They are blurred and noisy, their margins are thin, and their code is short.
        Assert.InRange(markers, 1280, 2470);
    }

    [Fact]
    public void AnAprilGridWithRowsAndColumnsSwappedGivesNoPose()
    {
        MarkerPrinter.Save(MarkerSpec.Load("aprilgrid:4x3:30mm:0.3"), _folder["b.png"], new() { Dpi = 100 });
        using Scan scan = Scan.Of(_folder["b.png"]);
        Assert.Equal(13, scan.Track(MarkerSpec.Load("aprilgrid:4x3:30mm:0.3")).Length);
        Assert.Equal(12, scan.Track(MarkerSpec.Load("aprilgrid:3x4:30mm:0.3")).Length);
    }

    [Theory]
    [InlineData("aprilgrid:4x3:30mm:0.3", 0.3, "b.pdf")]
    [InlineData("aprilgrid:4x3:30mm:0.25", 0.25, "b.png")]
    public void AnAprilGridPrintsAsKalibrsDoes(string spec, double gap, string file)
    {
        const double Size = 0.03;
        MarkerPrinter.Save(MarkerSpec.Load(spec), _folder[file]);
        using Scan scan = Scan.Of(_folder[file]);
        using Frame gray = scan.Picture.ConvertTo(PixelFormat.Gray8);
        Marker[] tags = scan.Track(MarkerSpec.Load("tag36h11@0.2"));
        Assert.Equal(Enumerable.Range(0, 12), tags.Select(tag => tag.Id));
        double side = Size * scan.PixelsPerMetre;
        Assert.All(tags, tag =>
        {
            scan.AssertUpright(tag, Size);
            Vec2 fromFirst = new Vec2(tag.Id % 4, -(tag.Id / 4)) * (side * (1 + gap));
            Assert.InRange((tag.Corners[0] - tags[0].Corners[0] - fromFirst).Length, 0, 0.002 * side + 0.5);

            // All round a tag, the gap is black at the corners and white along the sides.
            double[] across = [-gap / 2, 0.5, 1 + gap / 2];
            foreach ((double x, double y) in from x in across from y in across where (x, y) != (0.5, 0.5) select (x, y))
            {
                Vec2 pixel = tag.Corners[0] + new Vec2(x, y) * side;
                Assert.Equal(x != 0.5 && y != 0.5, gray.Row((int)pixel.Y)[(int)pixel.X] < 128);
            }
        });
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ATrackedCharucoBoardPrintsWithItsSquares(bool legacy)
    {
        MarkerPrinter.Save(Charuco(5, 6, legacy), _folder["b.png"]);
        using Scan scan = Scan.Of(_folder["b.png"]);
        using Mat picture = OpenCv.ToMat(scan.Picture);
        using var dictionary = OpenCv.Dictionary(Family);
        using var theirs = new CharucoBoard(5, 6, 0.03f, 0.02f, dictionary) { LegacyPattern = legacy };
        using var detector = new CharucoDetector(theirs);
        detector.DetectBoard(picture, out Point2f[] corners, out int[] ids, out _, out _);
        Assert.Equal(Enumerable.Range(0, 20), ids);
        Assert.Equal(0.15, corners[0].DistanceTo(corners[^1]) / scan.PixelsPerMetre, 0.0002);
    }

    [Fact]
    public void SpellingsOfOneBoardAreOneAndASceneKeepsItsDictionarysFile()
    {
        Assert.Same(MarkerSpec.Load("aprilgrid:6x6:88mm:0.3"), MarkerSpec.Load(" AprilGrid:6X6:88MM:0.3"));
        Assert.Same(Charuco(5, 6, legacy: true), MarkerSpec.Load("ChArUco:5X6:30MM:20mm:dict_5x5_100:Legacy"));

        _folder.Write("own.yml", "nmarkers: 4\nmarkersize: 3\n"
            + string.Concat(Enumerable.Range(0, 4).Select(id => $"marker_{id}: \"{37 * id + 11:b9}\"\n")));
        Scene scene = SceneFile.Load(_folder.Write(
            "scene.json", """{"nodes": [{"type": "anchor", "markers": "charuco:3x3:3cm:2cm:own.yml@0.25:legacy"}]}"""));
        string saved = Path.Combine(Directory.CreateDirectory(_folder["saved"]).FullName, "scene.json");
        SceneFile.Save(scene, saved);
        Assert.Contains("charuco:3x3:3cm:2cm:../own.yml@0.25:legacy", File.ReadAllText(saved));
    }

    [Theory]
    [InlineData("charuco:5x7:40mm:20mm", "not a ChArUco board")]
    [InlineData("charuco:5x2:40mm:20mm:DICT_6X6_250", "from 3x3")]
    [InlineData("charuco:5x7:20mm:40mm:DICT_6X6_250", "the square's side first")]
    [InlineData("charuco:11x11:40mm:20mm:DICT_4X4_50", "needs 60 markers")]
    [InlineData("charuco:5x7:40mm:20mm:tagStandard41h12", "codes in a black border")]
    [InlineData("aprilgrid:6x6:88mm", "not an AprilGrid")]
    [InlineData("aprilgrid:0x6:88mm:0.3", "not an AprilGrid")]
    [InlineData("aprilgrid:6x6:88mm:26.4mm", "not a length")]
    [InlineData("aprilgrid:6x6:0.088:0.0264", "not a length")]
    [InlineData("aprilgrid:6x6:88mm:30", "from 0.05 to 1")]
    [InlineData("aprilgrid:25x25:88mm:0.3", "needs 625 tags")]
    public void SaysWhatIsWrongWithASpec(string spec, string cause) =>
        Samples.AssertRefused(() => MarkerSpec.Load(spec), spec, cause);

    [Fact]
    public void ABoardIsNoPartOfAnother() =>
        Samples.AssertRefused(() => MarkerSpec.Load("grid:2x2:3cm:1cm:aprilgrid:2x2:1cm:0.3"), "is a board");

    private static Board Charuco(int columns, int rows, bool legacy) =>
        (Board)MarkerSpec.Load($"charuco:{columns}x{rows}:30mm:20mm:{Family}{(legacy ? ":legacy" : "")}");

    /// <summary>OpenCV's print at the true pose. The markers of hidden rows are painted out.</summary>
    private static Frame Photograph(int columns, int rows, bool legacy, int[]? hiddenRows = null)
    {
        const int Square = 84, Whole = 8;
        using var dictionary = OpenCv.Dictionary(Family);
        using var board = new CharucoBoard(columns, rows, 3, 2, dictionary) { LegacyPattern = legacy };
        using var drawn = new Mat();
        board.GenerateImage(new(columns * Square, rows * Square), drawn, 0);
        foreach (int row in hiddenRows ?? [])
        {
            for (int x = (row + (legacy ? 0 : 1)) % 2; x < columns; x += 2)
                drawn.Rectangle(new Rect(x * Square, row * Square, Square, Square), Scalar.White, -1);
        }

        (int above, int beside) = ((Whole - rows) * Square / 2, (Whole - columns) * Square / 2);
        using Mat padded = drawn.CopyMakeBorder(above, above, beside, beside, BorderTypes.Constant, Scalar.White);
        using var shot = new Shot(Shot.Webcam);
        shot.Add(new(OpenCv.ToFrame(padded), 1), Truth, Whole * 0.03);
        return shot.Develop();
    }

    private static Marker Find(Frame frame, Lens lens, Board board) =>
        Assert.Single(PatternTests.Find(frame, lens, board), marker => marker.Family == board.Name);

    private static void AssertTrue(Marker found, double degrees, double millimetres)
    {
        Assert.InRange(double.RadiansToDegrees(found.CameraFromMarker.AngleTo(Truth)), 0, degrees);
        Assert.InRange(1000 * (found.CameraFromMarker.Translation - Truth.Translation).Length, 0, millimetres);
    }
}
